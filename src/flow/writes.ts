/** Does this one use change the value? `isWrite` is sure that it does, and `isOnlyRead` that it does not. */

import { isMutable, MUTATORS } from "../catalog/containers.js";
import {
  ARGUMENT_CHANGERS,
  ARRAY_WRAPPERS,
  CHANGES_NOTHING,
  CHANGING_METHODS,
  isReader,
  WRAPPER_WRITES,
} from "../catalog/state.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, invocationOf, wholeCall } from "../semantic/calls.js";
import { isValue, isVar } from "../semantic/declarations.js";
import { assignmentAt } from "../semantic/references.js";
import type { Expr } from "../syntax/ast.js";
import { nextInChain, selectionOn, withWrappers } from "../syntax/tree.js";
import { callReceiving, choiceOf, methodAt, sparkKindOf, typeNameOf } from "./lookups.js";
import type { Access } from "./task-code.js";

/** Whether the reference is assigned, or is a mutable collection that is changed in place. */
export function isWrite(project: Project, { node, ref: { decl } }: Pick<Access, "node" | "ref">): boolean {
  if (!decl || !isValue(decl)) return false;
  const assignment = isVar(decl) ? assignmentAt(node) : undefined;
  if (assignment) return assignment.kind === "assign" || sparkKindOf(project, decl) !== "Accumulator";
  const isUpdated = wholeCall(node) !== node && assignmentAt(wholeCall(node)) !== undefined;
  return (isUpdated || MUTATORS.has(methodAt(node))) && isMutable(typeNameOf(project, decl));
}

/** `xs += x`, `xs(i) = x`, and the same further along a chain, as in `xs(i).add(x)`. */
export function isChangedInPlace(use: Expr): boolean {
  const choice = choiceOf(withWrappers(use));
  if (choice && isChangedInPlace(choice)) return true;
  for (let part = nextInChain(withWrappers(use)); part; part = nextInChain(part)) {
    const isMutator = part.kind === "select" && (MUTATORS.has(part.name) || CHANGING_METHODS.test(part.name));
    if (isMutator || assignmentAt(part)) return true;
  }
  const call = callReceiving(use);
  if (!call) return false;
  return (
    ARGUMENT_CHANGERS.has(call.name) || (ARRAY_WRAPPERS.has(call.name) && WRAPPER_WRITES.test(methodAt(call.node)))
  );
}

/** A call whose result is thrown away is made for what it changes. */
export function isCalledForEffect(use: Expr): boolean {
  const method = selectionOn(use);
  if (!method || CHANGES_NOTHING.test(method.name)) return false;
  const call = wholeCall(method);
  const { parent } = call;
  return parent.kind === "block" && parent.statements.at(-1) !== call;
}

/** A use that gives the value a name counts too: the uses of that name are followed by `mutationsOf`. */
export function isOnlyRead(project: Project, use: Expr): boolean {
  const method = selectionOn(use);
  if (method) return isReader(method.name, typeNameOf(project, use));
  const placed = withWrappers(use);
  const taker = callTaking(placed);
  if (taker) {
    if (taker.kind === "parent" || invocationOf(project, taker)) return true;
    const { name } = callOf(taker);
    return isReader(name, "") && !name.startsWith("fold");
  }
  const isSpread = placed.kind === "ascription" && placed.spread;
  return isSpread || ["apply", "val", "enumerator", "interpolation", "def"].includes(placed.parent.kind);
}
