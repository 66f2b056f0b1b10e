import type { parse } from "smol-toml";
import { lazyPackage } from "../../core/lazy.js";
import { stringsAt } from "./documents.js";
import type { Dependency } from "./facts.js";

const toml = lazyPackage<{ parse: typeof parse }>("smol-toml");

/** Where a version may stand: by itself, or in a table of constraints. */
const VERSION_PATHS = ["version", "version/prefer", "version/strictly", "version/require"];

/** The versions of Gradle's `libs.versions.toml`, and its Spark and Scala libraries. A malformed one has none. */
export function parseCatalog(text: string | undefined): { versions: Map<string, string>; libraries: Dependency[] } {
  let tables: Record<string, unknown> = {};
  try {
    if (text) tables = toml().parse(text);
  } catch {
    // The scripts may still name the versions.
  }
  const versionOf = (entry: unknown): string => VERSION_PATHS.flatMap((path) => stringsAt(entry, path))[0] ?? "";
  const versions = new Map(Object.entries(tables.versions ?? {}).map(([id, version]) => [id, versionOf({ version })]));
  const libraries = Object.values(tables.libraries ?? {}).flatMap((entry) => {
    const parts =
      typeof entry === "string" ? [entry] : ["module", "group", "name"].flatMap((key) => stringsAt(entry, key));
    const [group, artifact = "", inline] = parts.join(":").split(":");
    const version = inline ?? versions.get(stringsAt(entry, "version/ref").join()) ?? versionOf(entry);
    return group === "org.apache.spark" || group === "org.scala-lang" ? { artifact, version } : [];
  });
  return { versions, libraries };
}
