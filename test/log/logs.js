import fs from "node:fs";
import { fileURLToPath } from "node:url";

export const logPath = (name) => fileURLToPath(new URL(`../../fixtures/logs/spark-${name}.log`, import.meta.url));
export const logText = (name) => fs.readFileSync(logPath(name), "utf8");

/** The part of a log that one job of `Run.scala` wrote. */
export function logOf(name, job) {
  const parts = logText(name).split(/^(?=.*(?:Run: |"msg":")Starting \w+(?:$|"))/m);
  return parts.find((part) => new RegExp(`^.*Starting ${job}\\b`).test(part));
}
