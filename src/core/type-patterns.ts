import { getOrAdd } from "./collections.js";

const patterns = new Map<string, RegExp>();

/**
 * Whether an entry of `serializableTypes` or `unserializableTypes` names the type with this dotted full name.
 * `*` stands for any part of one name. `**`, and a last name that is only `*`, also cross dots:
 * `com.acme.*` covers subpackages and nested classes.
 */
export function matchesType(entry: string, fullName: string): boolean {
  return getOrAdd(patterns, entry, () => patternOf(entry)).test(fullName);
}

function patternOf(entry: string): RegExp {
  // The JVM writes `a.B$C$` for `a.B.C`, and `a.B$1C` for a local class.
  const dotted = entry.replace(/[$.]+(\d+[$.]*)?/g, ".").replace(/\.$/, "");
  const source = dotted
    .replace(/(^|\.)\*$/, "$1**")
    .replace(/[\\^$.+?()[\]{}|]/g, "\\$&")
    .replace(/\*+/g, (stars) => (stars === "*" ? "[^.]*" : ".*"));
  return new RegExp(`^${source}$`);
}
