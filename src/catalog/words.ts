/** Helpers that keep the tables in this folder short. */

export function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

export function wordSet(text: string): Set<string> {
  return new Set(words(text));
}

/** `{ "a.b": "C D" }` gives `a.b.C` and `a.b.D`. */
export function qualified(groups: Record<string, string>): string[] {
  return Object.entries(groups).flatMap(([prefix, names]) => words(names).map((name) => `${prefix}.${name}`));
}

/** `{ "a b": 1 }` maps both `a` and `b` to 1. */
export function byWord<V>(rows: Record<string, V>): Map<string, V> {
  return new Map(
    Object.entries(rows).flatMap(([names, value]) => words(names).map((name): [string, V] => [name, value])),
  );
}
