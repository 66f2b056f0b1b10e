import { readFileSync } from "node:fs";
import { InputError, reasonOf } from "../core/errors.js";
import { type Check, isRecord } from "../core/validation.js";
import { relativePath } from "../workspace/files/paths.js";

/** Reads a config or baseline file. A mistake in it is an `InputError` that names the file. */
export function readJsonFile(path: string, cwd: string, check: Check): unknown {
  try {
    const bytes = readFileSync(path);
    // Windows PowerShell writes UTF-16. The decoder drops the byte-order mark.
    const value: unknown = JSON.parse(new TextDecoder(bytes[0] === 0xff ? "utf-16le" : "utf-8").decode(bytes));
    if (isRecord(value) && typeof value.version === "number" && value.version > 1) {
      throw new InputError(`version ${value.version} needs a newer spark-ser-fix`);
    }
    check(value, "");
    return value;
  } catch (error) {
    const reason = error instanceof SyntaxError ? `not valid JSON: ${error.message}` : reasonOf(error);
    throw new InputError(`${relativePath(cwd, path)}: ${reason}`);
  }
}
