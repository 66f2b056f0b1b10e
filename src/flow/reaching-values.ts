/**
 * Which values reach it? Each question here is built on `valuesOf`, which goes back one step.
 *
 * Bound: a constant is followed through `MAX_CONSTANT_HOPS` names, and is unknown beyond them.
 * `sourcesOf` needs none, since it visits each expression once.
 */

import { isMutable } from "../catalog/containers.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import {
  type Decl,
  declarationsIn,
  has,
  initializerOf,
  isAbstract,
  isValue,
  isVar,
  paramsOf,
} from "../semantic/declarations.js";
import { overridesOf } from "../semantic/hierarchy.js";
import { argumentsFor, assignmentsTo, filesNaming } from "../semantic/references.js";
import { resolveReference } from "../semantic/typing.js";
import type { ClassDef, Expr, Node, Param } from "../syntax/ast.js";
import { indexOf, isReference, nodesIn, resultOf, textOf } from "../syntax/tree.js";
import { callReceiving, declOf, sparkKindOf, typeNameOf } from "./lookups.js";

export const MAX_CONSTANT_HOPS = 4;

export interface Values {
  values: Expr[];
  /** It starts with no value that the source does not show. */
  complete: boolean;
}

export interface ValueOptions {
  /** Adds what is assigned to a var later. */
  assigned?: boolean;
  /** Adds the arguments of `this(…)` and `copy(…)`, which are matched by name and position alone. */
  indirect?: boolean;
}

/** The arguments of `this(…)` and of `copy(…)` that may be meant for a parameter of the class. */
function indirectArguments(project: Project, param: Param, cls: ClassDef): Expr[] {
  const selfCalls = (declarationsIn(cls).term.get("this") ?? [])
    .flatMap((def) => nodesIn(def))
    .flatMap((node) => (node.kind === "apply" && node.callee.kind === "this" ? [node] : []));
  const copies = (has(cls, "case") ? filesNaming(project, cls) : [])
    .flatMap((file) => indexOf(file).references.get("copy") ?? [])
    .map(wholeCall);
  const position = paramsOf(cls).indexOf(param);
  return [...selfCalls, ...copies].flatMap((call) =>
    (callOf(call).argLists[0] ?? []).filter((arg, index) =>
      arg.kind === "named-arg" ? arg.name === param.name : index === position,
    ),
  );
}

function initialValues(project: Project, decl: Decl, indirect: boolean): Values {
  if (decl.kind !== "param") {
    const value = initializerOf(decl);
    return { values: value ? [value] : [], complete: value !== undefined || isAbstract(decl) };
  }
  const { parent } = decl;
  const { args, complete } = argumentsFor(project, decl);
  if (!indirect || parent.kind !== "class") return { values: args, complete };
  const values = [...args, ...indirectArguments(project, decl, parent)];
  return { values, complete: complete || declarationsIn(parent).term.has("this") };
}

/** The initializer of a val or a def, or what the project's calls pass for a parameter. */
export function valuesOf(project: Project, decl: Decl, { assigned, indirect = false }: ValueOptions = {}): Values {
  const { values, complete } = initialValues(project, decl, indirect);
  const later = assigned ? assignmentsTo(project, decl) : [];
  return { values: [...values, ...later.flatMap((node) => (node.kind === "assign" ? node.value : []))], complete };
}

/** The expression, and those that it gets its value from through vals and parameters. */
export const sourcesOf = memoized((project: Project, expr: Expr): Expr[] => {
  const found = new Set([resultOf(expr)]);
  for (const source of found) {
    const { receiver, name } = callOf(source);
    if (receiver && name === "asInstanceOf") found.add(resultOf(receiver));
    const decl = declOf(project, source);
    if (decl && isValue(decl)) for (const value of valuesOf(project, decl).values) found.add(resultOf(value));
  }
  return [...found];
}, []);

/** The initializer if the expression names a val, or else the expression. `localOnly` asks for an earlier local. */
export function definedAs(project: Project, expr: Expr, { localOnly = false } = {}): Expr {
  const value = resultOf(expr);
  const decl = isReference(value) ? resolveReference(project, value)[localOnly ? "local" : "decl"] : undefined;
  const defined = decl?.kind === "binding" && !isVar(decl) ? initializerOf(decl) : undefined;
  return defined && (!localOnly || defined.end <= value.start) ? resultOf(defined) : value;
}

/** The arguments of the calls that the asker has come through. They take the place of every other call's. */
export interface CallContext {
  get(param: Param): { args: Expr[]; outer: CallContext } | undefined;
}

/** The text of the one String, Boolean or Int literal that the expression always is. */
export function literalOf(project: Project, expr: Expr, context?: CallContext, hops = 0): string | undefined {
  const value = resultOf(expr);
  if (value.kind === "literal") return ["String", "Boolean", "Int"].includes(value.type) ? textOf(value) : undefined;
  const decl = isReference(value) && hops < MAX_CONSTANT_HOPS ? declOf(project, value) : undefined;
  if (!decl || !isValue(decl) || isVar(decl) || overridesOf(project, decl).length > 0) return undefined;
  const bound = decl.kind === "param" && value.kind === "name" ? context?.get(decl) : undefined;
  const { values, complete } = bound ? { values: bound.args, complete: true } : valuesOf(project, decl);
  const outer = decl.kind === "param" ? bound?.outer : context;
  const [literal, ...others] = values.map((one) => literalOf(project, one, outer, hops + 1));
  return complete && others.every((other) => other === literal) ? literal : undefined;
}

/** The value whose parts a lambda, a pattern or a generator gives names to. */
export function sourceOfBinder(binder: Node): Expr | undefined {
  if (binder.kind === "val" || binder.kind === "enumerator") return binder.value;
  if (binder.kind === "match") return binder.subject;
  return callReceiving(binder)?.receiver;
}

/** A read-only type may stand for a mutable collection. What Spark collects is one too, but nobody can change it. */
export function mayBeMutable(project: Project, collection: Expr): boolean {
  return sourcesOf(project, collection).some((source) => {
    const { receiver } = callOf(source);
    const isCollected = receiver !== undefined && sparkKindOf(project, receiver) === "RDD";
    const isPassedOn = isReference(source) && sourcesOf(project, source).length > 1;
    return !isCollected && !isPassedOn && isMutable(typeNameOf(project, source));
  });
}
