/** Short forms of the questions that every flow analysis asks of the tree. */

import type { SparkKind } from "../catalog/handles.js";
import { DRIVER_ONLY } from "../catalog/handles.js";
import type { Project } from "../project/project.js";
import { type Call, callOf, callTaking, wholeCall } from "../semantic/calls.js";
import type { Decl } from "../semantic/declarations.js";
import { declarationsIn, isValue } from "../semantic/declarations.js";
import { linearization, overridesOf } from "../semantic/hierarchy.js";
import { sparkKind } from "../semantic/spark-kinds.js";
import { libraryName } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import type { ClassDef, Expr, Node } from "../syntax/ast.js";
import { isExpr, isReference, selectionOn, withWrappers } from "../syntax/tree.js";

/** What the node refers to in the project, if it is a reference. */
export function declOf(project: Project, node: Node): Decl | undefined {
  return isReference(node) ? resolveReference(project, node).decl : undefined;
}

/** The full name of its type if that is a library's, and otherwise "". */
export function typeNameOf(project: Project, node: Expr | Decl): string {
  return libraryName(isExpr(node) ? typeOf(project, node) : typeOfDecl(project, node));
}

/** The method call that is given this value as an argument. */
export function callReceiving(node: Node): Call | undefined {
  const taker = isExpr(node) ? callTaking(withWrappers(node)) : undefined;
  return taker && taker.kind !== "parent" ? callOf(taker) : undefined;
}

export function methodAt(use: Expr): string {
  return selectionOn(use)?.name ?? "";
}

/** The name of a reference, or the simple name of a parent. */
export function nameAt(node: Node): string | undefined {
  if (node.kind === "parent") return node.type.path.at(-1);
  return isReference(node) ? node.name : undefined;
}

export function isRelated(project: Project, a: ClassDef, b: ClassDef): boolean {
  return linearization(project, a).includes(b) || linearization(project, b).includes(a);
}

/** The `if` or `match` that has this value when it takes this branch. */
export function choiceOf({ parent, start }: Expr): Expr | undefined {
  if (parent.kind === "if") return start > parent.condition.start ? parent : undefined;
  return parent.kind === "case" && parent.parent.kind === "match" && start > parent.arrow.start
    ? parent.parent
    : undefined;
}

export function sparkKindOf(project: Project, node: Expr | Decl): SparkKind | undefined {
  return sparkKind(project, isExpr(node) ? typeOf(project, node) : typeOfDecl(project, node));
}

export function isDriverOnly(project: Project, node: Expr | Decl): boolean {
  return DRIVER_ONLY.has(sparkKindOf(project, node));
}

export function isByName(decl: Decl): boolean {
  return decl.kind === "param" && decl.byName;
}

/** A val, a var, a parameter, or a def that is read like one. */
export function isParameterless(decl: Decl): boolean {
  return isValue(decl) || (decl.kind === "def" && decl.paramLists.length + decl.typeParams.length === 0);
}

/** The declaration, and those that may stand in for it at run time. */
export function suppliersOf(project: Project, decl: Decl): Decl[] {
  return [decl, ...overridesOf(project, decl)];
}

/** What the class and its parents in the project declare. */
export function allMembersOf(project: Project, cls: ClassDef): Decl[] {
  return linearization(project, cls).flatMap((one) => declarationsIn(one).all);
}

/** The call that is made on this value, or else with it. */
export function callInvolving(value: Expr): Expr | undefined {
  const method = selectionOn(value);
  return method ? wholeCall(method) : callReceiving(value)?.node;
}
