/** The code that a function value is made of, in every spelling. */

import { containerKind, GIVES_FUNCTION } from "../catalog/containers.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, explicitLists, invocationOf } from "../semantic/calls.js";
import { isValue, isVar } from "../semantic/declarations.js";
import { libraryAncestors } from "../semantic/hierarchy.js";
import { libraryName } from "../semantic/types.js";
import { resolveReference, typeOf } from "../semantic/typing.js";
import type { ClassDef, Expr, Jump, Node } from "../syntax/ast.js";
import { contains, isExpr, isReference, nodesIn, resultOf } from "../syntax/tree.js";
import { isByNameArgument, isFunctionLiteral } from "./execution.js";
import { declOf, isByName, typeNameOf } from "./lookups.js";

export interface Closure {
  /** A function literal, a method used as a function, a by-name argument, or the generator of a `for`. */
  node: Node;
  /** What runs when it is called. */
  parts: Node[];
  /** What is computed when it is made, and kept: the unstable receiver and arguments of a method used as a function. */
  computed: Expr[];
}

/** A path of vals, which the compiler leaves inside a function that it makes from a method. */
export function isStablePath(project: Project, expr: Expr): boolean {
  if (expr.kind === "this" || expr.kind === "literal") return true;
  if (expr.kind === "parens") return isStablePath(project, expr.expr);
  if (!isReference(expr)) return false;
  const { decl, self, library } = resolveReference(project, expr);
  if (!decl) return self ? expr.kind === "name" && expr.name === self.selfName : library !== undefined;
  const isStable = decl.kind === "class" || (isValue(decl) && !isVar(decl) && !isByName(decl));
  return isStable && (expr.kind === "name" || isStablePath(project, expr.target));
}

function fromMethod(project: Project, node: Expr): Closure {
  const { head, receiver, argLists } = callOf(node.kind === "eta" ? node.target : node);
  const staysInside = (arg: Expr): boolean => isStablePath(project, resultOf(arg)) || isByNameArgument(project, arg);
  const args = argLists.flat();
  const isBound = receiver !== undefined && !isStablePath(project, receiver);
  return {
    node,
    parts: [...(isBound ? [] : [head]), ...args.filter(staysInside)],
    computed: [...(isBound ? [receiver] : []), ...args.filter((arg) => !staysInside(arg))],
  };
}

/** A by-name parameter given as a by-name argument. The compiler passes its function on, and makes no new one. */
export function isForwardedByName(project: Project, node: Node): boolean {
  const decl = node.kind === "name" ? declOf(project, node) : undefined;
  return decl?.kind === "param" && decl.byName && isByNameArgument(project, node);
}

export const closureAt = memoized((project: Project, node: Node): Closure | undefined => {
  const { parent } = node;
  if (node.kind === "enumerator" && parent.kind === "for") {
    const later = parent.enumerators.slice(parent.enumerators.indexOf(node) + 1);
    return { node, parts: [...(node.pattern ? [node.pattern] : []), ...later, parent.body], computed: [] };
  }
  if (isForwardedByName(project, node)) return { node, parts: [], computed: [node as Expr] };
  if (!isExpr(node) || isFunctionLiteral(node) || isByNameArgument(project, node))
    return { node, parts: [node], computed: [] };
  return fromMethod(project, node);
}, undefined) as (project: Project, node: Node) => Closure;

/** Whether the expression names one of the project's methods, with arguments still to come. */
export function isMethodValue(project: Project, expr: Expr): boolean {
  if (expr.kind === "eta") return true;
  const invocation = isReference(callOf(expr).head) ? invocationOf(project, expr) : undefined;
  if (!invocation || (invocation.target.kind === "class" && callOf(expr).name !== "apply")) return false;
  const missing = explicitLists(invocation.target).slice(invocation.argLists.length);
  return missing.some((list) => list.params.length > 0);
}

const FUNCTION_TYPE = /^(scala\.(Partial)?Function$|org\.apache\.spark\.(api\.java\.function\.|sql\.api\.java\.UDF))/;

/** A def with an empty parameter list, given without it where a function is wanted: `connect` for `() => connect()`. */
function isThunk(project: Project, expr: Expr): boolean {
  const target = isReference(expr) ? invocationOf(project, expr)?.target : undefined;
  if (target?.kind !== "def" || explicitLists(target).length === 0) return false;
  const result = typeOf(project, expr);
  return result.is === "library"
    ? !FUNCTION_TYPE.test(result.name) && !containerKind(result.name)
    : result.is === "class" && !isFunctionClass(project, result.decl);
}

function isFunctionClass(project: Project, cls: ClassDef): boolean {
  return libraryAncestors(project, cls).some((name) => name.includes("Function"));
}

/** The same for a library's method, in a place that is known to want a function. */
function isLibraryMethodValue(project: Project, expr: Expr): boolean {
  const { head, argLists } = callOf(expr);
  if (!isReference(head) || argLists.length > 0 || declOf(project, head)) return false;
  if (head.kind === "name") return resolveReference(project, head).self !== undefined;
  const isConversion = head.name.startsWith("to") && containerKind(typeNameOf(project, expr)) !== undefined;
  const holder = typeOf(project, head.target);
  const isForeign = holder.is === "library" && !/^(scala|java\.util|org\.apache\.spark)\./.test(holder.name);
  const isLookUp = head.name === "get" && containerKind(libraryName(holder)) === "map";
  return (isForeign || isLookUp || !GIVES_FUNCTION.has(head.name)) && !isConversion;
}

/** The closure that an expression makes. A function that was made elsewhere, such as one in a val, gives none. */
export function closureOf(project: Project, expr: Expr, wantsFunction: boolean): Closure | undefined {
  if (isByNameArgument(project, expr) && !wantsFunction) return undefined;
  const value = resultOf(expr);
  const makesOne =
    isFunctionLiteral(value) ||
    isMethodValue(project, value) ||
    (wantsFunction && (isThunk(project, value) || isLibraryMethodValue(project, value)));
  return makesOne ? closureAt(project, value) : undefined;
}

export function isInside({ node, parts }: Closure, inner: Node): boolean {
  return node.kind === "enumerator" ? parts.some((part) => contains(part, inner)) : contains(node, inner);
}

/** A `return` that leaves the method around the closure. */
export function nonLocalReturnIn({ parts }: Closure): Jump | undefined {
  const code = parts.flatMap((part) => nodesIn(part, ({ kind }) => kind !== "def" && kind !== "class"));
  return code.find((node): node is Jump => node.kind === "return");
}
