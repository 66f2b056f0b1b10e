/** Small validators for what users write. Each throws `InputError`, naming the key or flag at fault. */
import { InputError } from "./errors.js";

export type Check = (value: unknown, key: string) => void;

export function reject(key: string, expected: string, value: unknown): never {
  throw new InputError(`${key} must be ${expected}, not ${JSON.stringify(value)?.slice(0, 80)}`);
}

export function matching(pattern: RegExp, expected: string): Check {
  return (value, key) => {
    if (typeof value !== "string" || !pattern.test(value)) reject(key, expected, value);
  };
}

export const text = matching(/\S/, "a string that is not empty");
export const scalaVersion = matching(
  /^(2\.1[0-3](\.\d+)?|3(\.\d+){0,2})(-[\w.-]+)?$/,
  'a version such as "2.12" or "2.12.20"',
);
export const sparkVersion = matching(/^[1-9](\.\d+)*(-[\w.-]+)?$/, 'a version such as "3.5" or "3.5.10"');

export function oneOf(choices: readonly (string | number)[]): Check {
  return (value, key) => {
    if (!choices.includes(value as string))
      reject(key, `${choices.length > 1 ? "one of " : ""}${choices.join(", ")}`, value);
  };
}

export function listOf(check: Check): Check {
  return (value, key) => {
    if (!Array.isArray(value)) reject(key, "a list", value);
    for (const [index, item] of value.entries()) check(item, `${key}[${index}]`);
  };
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** An object with no other keys than these. */
export function shape(fields: Record<string, Check>, required: string[] = []): Check {
  return (value, key) => {
    if (!isRecord(value)) reject(key || "the top level", "an object", value);
    const keyOf = (name: string): string => (key ? `${key}.${name}` : name);
    const unknown = Object.keys(value).find((name) => !Object.hasOwn(fields, name));
    if (unknown !== undefined) {
      throw new InputError(`${keyOf(unknown)} is not a known key${suggestion(unknown, Object.keys(fields))}`);
    }
    for (const [name, field] of Object.entries(value)) if (field !== undefined) fields[name]?.(field, keyOf(name));
    const missing = required.find((name) => value[name] === undefined);
    if (missing) throw new InputError(`${keyOf(missing)} is missing`);
  };
}

/** Such as `; did you mean "exclude"?`, or nothing when no choice is near. */
export function suggestion(word: string, choices: readonly string[]): string {
  const distances = choices.map((choice) => distance(word.slice(0, 60).toLowerCase(), choice.toLowerCase()));
  const least = Math.min(...distances);
  return least <= Math.min(word.length / 3, 3) ? `; did you mean ${choices[distances.indexOf(least)]}?` : "";
}

function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replaced = (row[j] as number) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(replaced, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}
