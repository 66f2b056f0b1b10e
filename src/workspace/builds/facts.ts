import type { Library } from "./library.js";
import type { Pom } from "./pom.js";

/** What is needed to tell a module's libraries, should anyone ask. */
export type Build = {
  folder: string;
  /** Where the tool is run. */
  root: string;
} & (
  | { tool: "sbt" | "gradle"; libraries(scalaSuffix: string): Library[] }
  | {
      tool: "maven";
      /** Its POM, and the parents that are in the project. Empty if the POM cannot be read. */
      lineage: Pom[];
      /** The lineage of the module that builds an artifact. */
      sibling(artifact: string): Pom[] | undefined;
      hasModules: boolean;
    }
);

/** What a build says about one module. */
export interface Facts {
  /** The default first. */
  scalaVersions: string[];
  sparkVersion?: string;
  /** Absolute folders. */
  dependsOn: string[];
  build?: Build;
}

/** Each list holds the candidates from one place, and the first place that has a real version wins. */
export function pickScala(...places: string[][]): string[] {
  for (const place of places) {
    const byBinary = new Map<string, string>();
    for (const candidate of place) {
      const [version, binary] = /^(2\.(?:9|1[0-3])(?!\d)|3(?=\.|$))(?:\.\d+){0,2}/.exec(candidate.trim()) ?? [];
      if (version && binary && !byBinary.has(binary)) byBinary.set(binary, version);
    }
    if (byBinary.size > 0) return [...byBinary.values()];
  }
  return [];
}

/** As `pickScala`. A place that names several releases of Spark leaves the version unknown. */
export function pickSpark(...places: string[][]): string | undefined {
  for (const place of places) {
    // Vendors add suffixes, as in 2.4.0-cdh6.3.2, and Maven allows ranges.
    const versions = place.flatMap((candidate) => /^\[?([1-9]\.\d{1,2}(?:\.\d+)?)/.exec(candidate.trim())?.[1] ?? []);
    const releases = new Set(versions.map((version) => version.split(".", 2).join(".")));
    if (releases.size > 0) return releases.size === 1 ? versions[0] : undefined;
  }
  return undefined;
}

/** Artifacts that are released with Spark. Others in its group, such as connectors, have versions of their own. */
export function isSparkArtifact(artifact: string): boolean {
  return /^spark-(?:core|sql|sql-api|catalyst|hive|mllib|streaming|graphx|avro|repl|yarn|parent|connect.*|\$.*)(?:_|$)/.test(
    artifact,
  );
}

export type Dependency = Record<"artifact" | "version", string>;

/** The `2.12` of `spark-core_2.12`. */
export function suffixesOf(dependencies: Dependency[]): string[] {
  return dependencies.flatMap(({ artifact }) => /_(2\.\d+)$/.exec(artifact)?.[1] ?? []);
}

/** Spark's suffix is the Scala that really runs: builds also name that of their tools. Scala 3 uses 2.13's artifacts. */
export function agreeing(scalaVersions: string[], spark: Dependency[]): string[] {
  const [suffix = ""] = pickScala(suffixesOf(spark));
  return scalaVersions.filter((version) => version.startsWith(suffix) || version.startsWith("3."));
}

export const SCALA_LIBRARY = /^scala3?-library(?:_3)?$/;
