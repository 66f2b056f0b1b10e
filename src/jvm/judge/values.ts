/** Abstract values: what a local, a field or a result may be. */

import type { FieldStep, LibraryVerdict } from "../../core/classpath.js";
import type { LambdaSite } from "../read/bytecode.js";
import { type JvmClass, type Member, OBJECT } from "../read/model.js";
import { INT, isPrimitive } from "../read/names.js";

/** Something that is not null, and of which no more than this is known. */
export interface Opaque {
  kind: "opaque";
  type: string;
  exact?: boolean;
  /** An int, a string or a class's name. */
  literal?: number | string;
  /** Overrules what the type says. */
  verdict?: LibraryVerdict;
  tag?: number;
  /** Nothing was seen to put it there, so its type can only speak for it. */
  isGuess?: boolean;
}

/** A place in an object that is not a field: an element, a captured value, or what a summary says that it holds. */
export interface Slot {
  /** From the object to the value. The last step's class is not used. */
  path: FieldStep[];
  isFinal: boolean;
}

export type Cell = Member | Slot;

/** An object whose making was seen. */
export interface Instance {
  kind: "instance";
  type: string;
  exact: boolean;
  cells: Map<Cell, Value>;
  /** The heap that may change it. To any other it is shared, and has escaped. */
  home: object;
  /** Code that was not followed may have changed whatever in it is not final. */
  escaped?: boolean;
  /** Its constructor was not followed, so a field that has no cell is unknown, and not null. */
  isOpen?: boolean;
  /** It is a summary's result, so its slots alone say how it serializes. It may be an object that is known otherwise. */
  isSummarized?: boolean;
  lambda?: LambdaSite;
  /** For the stream that a hook is given: the fields that `level` declares in `subject` are due to be written. */
  due?: { subject: Instance; level: JvmClass };
}

export interface Null {
  kind: "null";
}

export type Reference = Opaque | Instance;
export type Atom = Reference | Null;
/** The alternatives. There are none where the code always throws. */
export type Value = readonly Atom[];

/** A null that the code was seen to use. */
export const NULL: Null = { kind: "null" };
/** A null that is only not ruled out. */
export const MAYBE_NULL: Null = { kind: "null" };
/** Whatever was put in a place by code that was not followed. It absorbs the alternatives that a loop adds. */
export const CHANGED: Opaque = { kind: "opaque", type: OBJECT };

export const PRIMITIVE: Value = [{ kind: "opaque", type: INT }];
export const UNKNOWN: Value = [CHANGED, MAYBE_NULL];
const MAX_ALTERNATIVES = 8;

export function unknownOf(type: string): Value {
  return isPrimitive(type) ? PRIMITIVE : [{ kind: "opaque", type }, MAYBE_NULL];
}

export function literalOf(type: string, literal: number | string): Value {
  return [{ kind: "opaque", type, exact: true, literal }];
}

export function referencesIn(value: Value): Reference[] {
  return value.filter((atom) => atom.kind !== "null");
}

/** The one value that it surely has, if it is a literal. */
export function literalIn([atom, ...others]: Value): number | string | undefined {
  return atom?.kind === "opaque" && others.length === 0 ? atom.literal : undefined;
}

function isSame(a: Atom, b: Atom): boolean {
  if (a === b) return true;
  if (a.kind !== "opaque" || b.kind !== "opaque" || a === CHANGED || b === CHANGED) return false;
  return (
    a.type === b.type && a.exact === b.exact && a.literal === b.literal && a.verdict === b.verdict && a.tag === b.tag
  );
}

/** Gives `a` itself if `b` adds nothing. */
export function union(a: Value, b: Value): Value {
  if (a === b || a.length === 0) return b;
  const added = b.filter((atom) => !a.some((known) => isSame(known, atom)));
  if (added.length === 0) return a;
  if (a.length + added.length <= MAX_ALTERNATIVES) return [...a, ...added];
  return a.includes(CHANGED) ? a : [...[...a, ...added].slice(0, MAX_ALTERNATIVES), CHANGED];
}

/** A union that grows only once, so that a loop comes to rest. */
export function widen(before: Value, after: Value): Value {
  if (before.includes(CHANGED)) return before;
  const both = union(before, after);
  return both === before ? before : union(both, UNKNOWN);
}

export const isSlot = (cell: Cell): cell is Slot => "path" in cell;

export function slotFor(via: FieldStep["via"], isFinal: boolean, field?: string): Slot {
  return { path: [{ via, ...(field && { field }), class: "" }], isFinal };
}
