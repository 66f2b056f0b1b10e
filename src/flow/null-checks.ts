/** Where the source tests for null, and which code those tests guard. */

import { ASSERTIONS, IDENTITY_TESTS } from "../catalog/nulls.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import type { Decl } from "../semantic/declarations.js";
import type { Expr, Node } from "../syntax/ast.js";
import { ancestors, resultOf, selectionOn, withWrappers } from "../syntax/tree.js";
import { callInvolving, declOf } from "./lookups.js";

export function isNullLiteral(expr: Expr): boolean {
  const value = resultOf(expr);
  return value.kind === "literal" && value.type === "Null";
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

/**
 * Whether its author expects null at this use. An assertion says the opposite.
 * With `anyComparison`, whatever compares or matches the value counts, since none of that throws on null.
 */
export function isTestedForNull(use: Expr, { anyComparison = false } = {}): boolean {
  const call = callInvolving(use);
  if (!call) return anyComparison && withWrappers(use).parent.kind === "match";
  const { name } = callOf(call);
  if (anyComparison) return IDENTITY_TESTS.has(name) || name === "Option";
  const isAsserted = ancestors(call).some((at) => at.kind === "apply" && ASSERTIONS.has(callOf(at).name));
  return !isAsserted && (nullTest(call) !== undefined || name === "Option");
}

/** Whether the condition can have this outcome only when `decl` is not null. */
function rulesOutNull(project: Project, condition: Expr, outcome: boolean, decl: Decl): boolean {
  const value = resultOf(condition);
  const test = nullTest(value);
  if (test) return declOf(project, test.subject) === decl && test.whenNull !== outcome;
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
