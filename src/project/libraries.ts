/** The class path of each module: its jars, and behind them the catalog for its versions. */

import type { Dialect } from "../catalog/dialects.js";
import { dialectsOf } from "../catalog/dialects.js";
import type { Classpath, ClasspathNotice } from "../core/classpath.js";
import { getOrAdd } from "../core/collections.js";
import type { Dependencies } from "../core/dependencies.js";
import { perObject } from "../core/memo.js";
import type { Module, Settings } from "../core/source.js";
import { openClasspath } from "../jvm/classpath.js";
import type { ClassSource } from "../jvm/read/model.js";

const NO_DEPENDENCIES: Dependencies = { entries: [], versions: new Map(), missing: [] };

/** The catalog never changes, so what a project with no build reads from it serves the next one too. */
const CATALOG_ONLY = new Map<string, Classpath>();

function hadoopLine(versions: Dependencies["versions"]): 2 | 3 | undefined {
  const version = versions.get("hadoop-client-api") ?? versions.get("hadoop-common") ?? versions.get("hadoop-client");
  return ([2, 3] as const).find((line) => version?.startsWith(`${line}.`));
}

export class Libraries {
  private readonly opened = new Map<string, ClassSource>();
  private readonly byDependencies = perObject((_: Dependencies) => new Map<string, Classpath>());

  constructor(private readonly settings: Settings) {}

  /** For names and types, which seldom differ between the versions that a module is built with. */
  readonly newestOf = perObject((module: Module): Classpath => this.of(module, dialectsOf(module).at(-1) as Dialect));

  of(module: Module, { scala, spark }: Dialect): Classpath {
    const dependencies = module.dependencies?.() ?? NO_DEPENDENCIES;
    const { entries, versions } = dependencies;
    const known = entries.length + versions.size === 0 ? CATALOG_ONLY : this.byDependencies(dependencies);
    const onNotice = ({ path, message }: ClasspathNotice): void => this.settings.onNotice?.({ file: path, message });
    const catalog = { scala, spark, versions, hadoop: hadoopLine(versions) };
    return getOrAdd(known, `${scala} ${spark}`, () => openClasspath({ entries, catalog, onNotice }, this.opened));
  }
}
