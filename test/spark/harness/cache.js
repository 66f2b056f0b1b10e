import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const CACHE_HOME = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"),
  "spark-ser-fix-tests",
);

export function hashOf(value) {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

/** What Spark has answered before, by key. Each is a line added to a file, so several runs can share it. */
export class Answers {
  #known = new Map();
  #file;

  /** With no file, answers last only as long as this object. */
  constructor(file) {
    this.#file = file;
    if (!file || !fs.existsSync(file)) return;
    for (const row of fs.readFileSync(file, "utf8").split("\n")) {
      try {
        this.#known.set(...JSON.parse(row));
      } catch {
        // An empty row, or one cut short by an interrupted run: Spark is asked again.
      }
    }
  }

  get(key) {
    return this.#known.get(key);
  }

  set(key, answer, { lasting = true } = {}) {
    this.#known.set(key, answer);
    if (this.#file && lasting) fs.appendFileSync(this.#file, `\n${JSON.stringify([key, answer])}`);
  }
}
