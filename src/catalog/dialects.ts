/** The pairs of Scala and Spark versions that a module may be built with. */
import type { Module } from "../core/source.js";

export type ScalaLine = "2.11" | "2.12" | "2.13" | "3";

export interface Dialect {
  scala: ScalaLine;
  /** 305 for Spark 3.5, so that versions compare as numbers. */
  spark: number;
}

/** The Spark releases between which some verdict changes, for each Scala line. */
const SPARK_RELEASES: Record<ScalaLine, number[]> = {
  "2.11": [200, 204],
  "2.12": [204, 305],
  "2.13": [305, 403],
  "3": [305, 403],
};

export function before213({ scala }: Dialect): boolean {
  return scala === "2.11" || scala === "2.12";
}

function scalaLine(version: string): ScalaLine {
  if (version.startsWith("3")) return "3";
  const minor = Number(version.split(".")[1]);
  if (minor <= 11) return "2.11";
  return minor === 12 ? "2.12" : "2.13";
}

function sparkNumber(version: string): number {
  const [major = 0, minor = 0] = version.split(".").map((part) => Number.parseInt(part, 10) || 0);
  return major * 100 + minor;
}

function scalaLinesFor(spark: number | undefined): ScalaLine[] {
  if (spark === undefined) return ["2.11", "2.12", "2.13"];
  if (spark < 204) return ["2.11"];
  if (spark < 300) return ["2.11", "2.12"];
  if (spark < 302) return ["2.12"];
  return spark < 400 ? ["2.12", "2.13"] : ["2.13"];
}

/** Oldest first. */
export function dialectsOf(module: Module): Dialect[] {
  const spark = module.sparkVersion === undefined ? undefined : sparkNumber(module.sparkVersion);
  const stated = [...new Set(module.scalaVersions.map(scalaLine))].sort();
  return (stated.length > 0 ? stated : scalaLinesFor(spark)).flatMap((scala) =>
    (spark === undefined ? SPARK_RELEASES[scala] : [spark]).map((release) => ({ scala, spark: release })),
  );
}

export function sparkName(spark: number): string {
  return `${Math.floor(spark / 100)}.${spark % 100}`;
}
