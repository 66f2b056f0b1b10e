/** Rough types: enough to tell an RDD from a List, and what a field may hold. */

import { containerKind } from "../catalog/containers.js";
import type { Module } from "../core/source.js";
import type { ClassDef, TypeParam } from "../syntax/ast.js";

export type Type =
  | { is: "class"; decl: ClassDef; args: Type[] }
  /** An instance of a class from outside the project. `guessed` ones rest on a name alone. `home` is where it can be looked up. */
  | { is: "library"; name: string; args: Type[]; guessed?: boolean; home?: Module }
  /** A package, or the static side of a library class. */
  | { is: "static"; name: string }
  | { is: "parameter"; decl: TypeParam }
  /** `madeBy` is the call into an unknown library that gave the value. If `isIndirect`, its name says nothing of that. */
  | { is: "unknown"; madeBy?: string; isIndirect?: boolean };

export const UNKNOWN: Type = { is: "unknown" };
export const FUNCTION = "scala.Function";
export const TUPLE = "scala.Tuple";

export function library(name: string, ...args: Type[]): Type {
  return { is: "library", name, args };
}

export function libraryName(type: Type): string {
  return type.is === "library" ? type.name : "";
}

export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

export function qualifierOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf(".")));
}

export function nameOfType(type: Type): string | undefined {
  if (type.is === "unknown") return undefined;
  return "decl" in type ? type.decl.name : simpleName(type.name);
}

export function typeArg(type: Type, index: number): Type {
  return ("args" in type ? type.args.at(index) : undefined) ?? UNKNOWN;
}

/** What a function given to `map` on it receives. */
export function elementOf(type: Type): Type {
  if (type.is !== "library") return UNKNOWN;
  if (type.name === "scala.Either") return typeArg(type, 1);
  return containerKind(type.name) === "map" ? library(TUPLE, typeArg(type, 0), typeArg(type, 1)) : typeArg(type, 0);
}

export function substitute(type: Type, params: TypeParam[], args: Type[]): Type {
  if (type.is === "parameter") return args[params.indexOf(type.decl)] ?? type;
  if (!("args" in type) || type.args.length === 0 || params.length === 0) return type;
  return { ...type, args: type.args.map((arg) => substitute(arg, params, args)) };
}

/** The positions among type arguments that lead to a type parameter: `[0, 1]` for `V` in `RDD[(K, V)]`. */
export function pathTo(type: Type, param: TypeParam): number[] | undefined {
  if (type.is === "parameter") return type.decl === param ? [] : undefined;
  for (const [index, arg] of ("args" in type ? type.args : []).entries()) {
    const rest = pathTo(arg, param);
    if (rest) return [index, ...rest];
  }
  return undefined;
}

/** What stands at that path in `actual`, which is given where `wanted` is declared. */
export function partAt(wanted: Type, actual: Type, [index, ...rest]: number[]): Type {
  if (index === undefined) return actual;
  if (nameOfType(wanted) === nameOfType(actual)) return partAt(typeArg(wanted, index), typeArg(actual, index), rest);
  const isCollection = wanted.is === "library" && wanted.args.length === 1;
  return isCollection ? partAt(elementOf(wanted), elementOf(actual), rest) : UNKNOWN;
}

/** Whether two types are the same, or `undefined` when too little is known of them. */
export function sameType(a: Type, b: Type): boolean | undefined {
  if (a.is === "unknown" || b.is === "unknown") return undefined;
  if (a.is !== b.is || nameOfType(a) !== nameOfType(b)) return false;
  const parts = ("args" in a ? a.args : []).map((arg, index) => sameType(arg, typeArg(b, index)));
  if (parts.includes(false)) return false;
  return parts.includes(undefined) ? undefined : true;
}

/** The best description that fits every alternative, such as the branches of an `if`. */
export function commonType(types: Type[]): Type {
  const known = types.filter((type) => type.is !== "unknown" && libraryName(type) !== "scala.Null");
  const [first] = known;
  if (!first) return UNKNOWN;
  if (known.some((type) => nameOfType(type) !== nameOfType(first))) {
    const isOption = known.every((type) => /^scala\.(Option|Some|None)$/.test(libraryName(type)));
    return isOption ? library("scala.Option", commonType(known.map(elementOf))) : UNKNOWN;
  }
  if (!("args" in first)) return first;
  const widest = Math.max(...known.map((type) => ("args" in type ? type.args.length : 0)));
  const args = Array.from({ length: widest }, (_, index) => commonType(known.map((type) => typeArg(type, index))));
  return { ...first, args };
}
