/** Where the project's source gives null, expects it, or guards against it. */

import { containerKind } from "../catalog/containers.js";
import { ASSERTIONS, IDENTITY_TESTS, PASSES_ON_ARGUMENT } from "../catalog/purity.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, wholeCall } from "../semantic/calls.js";
import { type Decl, initializerOf } from "../semantic/declarations.js";
import { overridesOf } from "../semantic/hierarchy.js";
import { argumentsFor, assignmentsTo, referencesInOwnFile } from "../semantic/references.js";
import { libraryName } from "../semantic/types.js";
import { resolveReference, typeOf } from "../semantic/typing.js";
import type { Expr, Node } from "../syntax/ast.js";
import {
  ancestors,
  branchesOf,
  chainRoot,
  isExpr,
  isReference,
  nodesIn,
  resultOf,
  selectionOn,
  withWrappers,
} from "../syntax/tree.js";
import { isDefinitelyNonNull, sourceOfBinder } from "./non-null.js";
import { sourcesOf } from "./reaching-values.js";
import type { Site } from "./site.js";
import { earliest, Timing } from "./timing.js";

function isNullLiteral(expr: Expr): boolean {
  const value = resultOf(expr);
  return value.kind === "literal" && value.type === "Null";
}

function mayGiveNull(project: Project, expr: Expr): boolean {
  const value = resultOf(expr);
  const branches = branchesOf(value);
  if (branches) return branches.some((branch) => mayGiveNull(project, branch));
  const { head, name, argLists } = callOf(value);
  const decl = isReference(head) ? resolveReference(project, head).decl : undefined;
  if (decl) return mayBeNull(project, decl);
  if (PASSES_ON_ARGUMENT.has(name)) return argLists.flat().some((arg) => mayGiveNull(project, arg));
  return name === "orNull" || isNullLiteral(value);
}

/** For `x == null` or `null ne x`: what is tested, and the outcome that means null. */
function nullTest(expr: Expr): { subject: Expr; whenNull: boolean } | undefined {
  const { name, receiver, argLists } = callOf(expr);
  const [other] = argLists.flat();
  const whenNull = IDENTITY_TESTS.get(name);
  if (!receiver || !other || whenNull === undefined) return undefined;
  if (isNullLiteral(other)) return { subject: resultOf(receiver), whenNull };
  return isNullLiteral(receiver) ? { subject: resultOf(other), whenNull } : undefined;
}

export function isComparedWithNull(value: Expr): boolean {
  const method = selectionOn(value);
  return method !== undefined && nullTest(wholeCall(method)) !== undefined;
}

/** Its author expects null here. An assertion says the opposite. */
function isTestedForNull(use: Expr): boolean {
  const placed = withWrappers(use);
  const call = placed.parent.kind === "select" ? wholeCall(placed.parent) : callTaking(placed);
  if (!call || call.kind === "parent") return false;
  const isAsserted = ancestors(call).some((at) => at.kind === "apply" && ASSERTIONS.has(callOf(at).name));
  return !isAsserted && (nullTest(call) !== undefined || callOf(call).name === "Option");
}

function valuesOf(project: Project, decl: Decl): Expr[] {
  const first = decl.kind === "param" ? argumentsFor(project, decl).args : (initializerOf(decl) ?? []);
  const later = assignmentsTo(project, decl).flatMap((node) => (node.kind === "assign" ? node.value : []));
  return later.concat(first);
}

/** Whether the project ever gives it null, or looks whether it is. */
export const mayBeNull = memoized((project: Project, decl: Decl): boolean => {
  if (decl.kind === "class") return false;
  if (referencesInOwnFile(project, decl).certain.some(isTestedForNull)) return true;
  const values = [decl, ...overridesOf(project, decl)].flatMap((one) => valuesOf(project, one));
  return values.some((value) => mayGiveNull(project, value));
}, false);

/** A var that starts as null, and is given a value on the way to the site, such as a test's fixture. */
export function isFilledBefore(project: Project, decl: Decl, site: Site): boolean {
  const assignments = assignmentsTo(project, decl);
  const isEmptied = assignments.some((node) => node.kind === "assign" && !isDefinitelyNonNull(project, node.value));
  return !isEmptied && earliest(project, assignments, site) === Timing.Before;
}

/** Whether the condition can have this outcome only when `decl` is not null. */
function rulesOutNull(project: Project, condition: Expr, outcome: boolean, decl: Decl): boolean {
  const value = resultOf(condition);
  const test = nullTest(value);
  if (test) {
    const isOfDecl = isReference(test.subject) && resolveReference(project, test.subject).decl === decl;
    return isOfDecl && test.whenNull !== outcome;
  }
  const { name, receiver, argLists } = callOf(value);
  if (!receiver || name !== (outcome ? "&&" : "||")) return false;
  return [receiver, ...argLists.flat()].some((part) => rulesOutNull(project, part, outcome, decl));
}

/** `if (x == null) throw …`, or `return`. */
function leavesOnNull(project: Project, statement: Node, decl: Decl): boolean {
  if (statement.kind !== "if") return false;
  const { kind } = resultOf(statement.whenTrue);
  return (kind === "throw" || kind === "return") && rulesOutNull(project, statement.condition, false, decl);
}

/** Whether the code at `place` runs only when `decl` is not null. */
export function isGuardedAgainstNull(project: Project, place: Node, decl: Decl): boolean {
  return [place, ...ancestors(place)].some((node) => {
    const { parent } = node;
    if (parent.kind === "block")
      return parent.statements.some((earlier) => earlier.end <= node.start && leavesOnNull(project, earlier, decl));
    if (parent.kind === "if")
      return node !== parent.condition && rulesOutNull(project, parent.condition, node === parent.whenTrue, decl);
    if (parent.kind !== "apply" || node === parent.callee) return false;
    const { name, receiver } = callOf(parent);
    return (
      receiver !== undefined && (name === "&&" || name === "||") && rulesOutNull(project, receiver, name === "&&", decl)
    );
  });
}

/** What a function is given by a collection, or a field of that, unless the collection is written with a null. */
function isElement(project: Project, expr: Expr): boolean {
  const root = chainRoot(expr);
  const decl = root.kind === "name" ? resolveReference(project, root).decl : undefined;
  if (decl?.parent.kind !== "lambda" || mayBeNull(project, decl)) return false;
  const collection = sourceOfBinder(decl.parent);
  const parts = (collection ? sourcesOf(project, chainRoot(collection)).concat(collection) : []).flatMap((source) =>
    nodesIn(source),
  );
  return !parts.some((part) => isExpr(part) && (isNullLiteral(part) || callOf(part).name === "orNull"));
}

/** Whether selecting a member of the value cannot fail, for all that the code around it shows. */
export function isSafeReceiver(project: Project, receiver: Expr, at: Node = receiver): boolean {
  const value = resultOf(receiver);
  const { head } = callOf(value);
  const decl = isReference(head) ? resolveReference(project, head).decl : undefined;
  if (decl && value === head && isGuardedAgainstNull(project, at, decl)) return true;
  if (decl && mayBeNull(project, decl)) return false;
  // A collection is null only where it has been looked up in another one.
  const isMissing = (source: Expr): boolean =>
    /^(get|apply)$/.test(callOf(source).name) && !isDefinitelyNonNull(project, source);
  const isCollection =
    containerKind(libraryName(typeOf(project, value))) !== undefined && !sourcesOf(project, value).some(isMissing);
  return isCollection || isElement(project, value) || isDefinitelyNonNull(project, value);
}
