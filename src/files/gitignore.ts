import { join } from "node:path";
import type { Ignore } from "ignore";
import { type Folders, upwards } from "./folders.js";
import { lazyPackage } from "./lazy.js";
import { isWithin, relativePath } from "./paths.js";

const ignorePackage = lazyPackage<(options: object) => Ignore>("ignore");

function noRules(): Ignore {
  return ignorePackage()({ ignorecase: false, allowRelativePaths: true });
}

interface Layer {
  folder: string;
  rules: Ignore;
}

/** The `.gitignore` files in force in one folder, innermost first. */
export class Gitignore {
  private constructor(
    private readonly folders: Folders,
    private readonly layers: Layer[],
  ) {}

  /** The rules that `start` inherits from `top` and the folders between. `start` itself is never ignored. */
  static above(start: string, top: string, folders: Folders): Gitignore {
    const chain = [...upwards(start)].filter((folder) => folder !== start && isWithin(top, folder));
    return chain.reduceRight((outer, folder) => outer.enter(folder), new Gitignore(folders, []));
  }

  /** The rules in force inside a folder that is to be searched. */
  enter(folder: string): Gitignore {
    const { folders } = this;
    const isRepository = folders.has(folder, ".git");
    const inherited = isRepository ? [] : this.layers.map((layer) => admit(layer, folder));
    const local = isRepository ? folders.read(join(folder, ".git", "info"), "exclude") : undefined;
    const text = `${local ?? ""}\n${folders.read(folder, ".gitignore") ?? ""}`;
    const hasRules = /^[^#\s]/m.test(text);
    return new Gitignore(folders, hasRules ? [{ folder, rules: noRules().add(text) }, ...inherited] : inherited);
  }

  ignores(path: string, isFolder: boolean): boolean {
    for (const { folder, rules } of this.layers) {
      const { ignored, unignored } = rules.test(relativePath(folder, path) + (isFolder ? "/" : ""));
      if (ignored || unignored) return ignored;
    }
    return false;
  }
}

/** A folder that was named, or let in again by an inner file, must not hide its contents through an outer rule. */
function admit(layer: Layer, folder: string): Layer {
  const path = `${relativePath(layer.folder, folder)}/`;
  if (!layer.rules.ignores(path)) return layer;
  const exception = `!/${path.replace(/[\\*?[\]]/g, "\\$&")}`;
  return { folder: layer.folder, rules: noRules().add(layer.rules).add(exception) };
}
