/** Decides branches and casts where the values allow it. Undefined means that either way is possible. */
import type { Comparison } from "../read/bytecode.js";
import type { Loader } from "../read/loader.js";
import { is } from "../read/model.js";
import { INT, isPrimitive } from "../read/names.js";
import { type Atom, CHANGED, literalIn, type Reference, referencesIn, unknownOf, type Value } from "./values.js";

const HOLDS: Record<Comparison, (a: number, b: number) => boolean> = {
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">=": (a, b) => a >= b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
};

function agreed(answers: (boolean | undefined)[]): boolean | undefined {
  return answers.every((answer) => answer === answers[0]) ? answers[0] : undefined;
}

function areIdentical(a: Atom, b: Atom): boolean | undefined {
  if (a === CHANGED || b === CHANGED) return undefined;
  if (a.kind === "null" || b.kind === "null") return a.kind === b.kind;
  if (a.kind !== "instance" || b.kind !== "instance") return undefined;
  // Two heaps may each have run the same static initializer.
  return a === b || (a.home === b.home && !a.isSummarized && !b.isSummarized ? false : undefined);
}

export function compare(a: Value, comparison: Comparison, b: Value): boolean | undefined {
  const [left, right] = [literalIn(a), literalIn(b)];
  if (typeof left === "number" && typeof right === "number") return HOLDS[comparison](left, right);
  const same = agreed(a.flatMap((one) => b.map((other) => areIdentical(one, other))));
  return same === undefined ? undefined : same === (comparison === "==");
}

function isA(loader: Loader, atom: Reference, type: string): boolean | undefined {
  // The Scala side's literals are not boxed.
  if (atom === CHANGED || atom.type === INT) return undefined;
  return loader.isSubtype(atom.type, type) || (atom.exact ? loader.isSubtype(atom.type, type) : undefined);
}

export function isInstance(loader: Loader, value: Value, type: string): boolean | undefined {
  return agreed(value.map((atom) => atom.kind !== "null" && isA(loader, atom, type)));
}

/** What is left of a value that is known to have a type. */
export function narrow(loader: Loader, value: Value, type: string): Value {
  if (value.every((atom) => atom.kind === "null" || isA(loader, atom, type))) return value;
  const narrowed = value.flatMap((atom): Value => {
    if (atom.kind === "null") return [atom];
    if (atom === CHANGED) return unknownOf(type);
    const fits = isA(loader, atom, type);
    if (fits === undefined && atom.kind === "opaque" && !atom.exact) return [{ ...atom, type }];
    return fits === false ? [] : [atom];
  });
  return referencesIn(narrowed).length > 0 ? narrowed : unknownOf(type);
}

/** The class of a value, if all its alternatives have the same one. */
export function exactTypeOf(loader: Loader, value: Value): string | undefined {
  const types = new Set(
    referencesIn(value).map(({ type, exact }) => {
      const loaded = exact ? undefined : loader.load(type);
      return !isPrimitive(type) && (exact || (loaded && is(loaded, "final"))) ? type : undefined;
    }),
  );
  return types.size === 1 ? [...types][0] : undefined;
}
