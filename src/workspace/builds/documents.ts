import { isRecord } from "../../core/validation.js";

/** The values at a path such as `version/ref` in parsed TOML, whatever shape the file had. */
function select(from: unknown, path: string): unknown[] {
  const step = (values: unknown[], name: string): unknown[] =>
    values.flatMap((value) => (isRecord(value) && Object.hasOwn(value, name) ? value[name] : []));
  return path.split("/").reduce(step, [from].flat());
}

export function stringsAt(from: unknown, path: string): string[] {
  return select(from, path).filter((value) => typeof value === "string");
}
