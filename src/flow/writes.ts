/** Does this one use change the value? `isWrite` is sure that it does, and `isOnlyRead` that it does not. */

import { isMutable, MUTATORS } from "../catalog/containers.js";
import { ARGUMENT_CHANGERS, CHANGING_METHODS, isReader } from "../catalog/state.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, invocationOf, wholeCall } from "../semantic/calls.js";
import { isValue, isVar } from "../semantic/declarations.js";
import { sparkKind } from "../semantic/library-calls.js";
import { assignmentAt } from "../semantic/references.js";
import { libraryName } from "../semantic/types.js";
import { typeOf, typeOfDecl } from "../semantic/typing.js";
import type { Expr } from "../syntax/ast.js";
import { branchesOf, nextInChain, resultOf, selectionOn, withWrappers } from "../syntax/tree.js";
import type { Access } from "./task-code.js";

/** Whether the reference is assigned, or is a mutable collection that is changed in place. */
export function isWrite(project: Project, { node, ref: { decl } }: Pick<Access, "node" | "ref">): boolean {
  if (!decl || !isValue(decl)) return false;
  const assignment = isVar(decl) ? assignmentAt(node) : undefined;
  if (assignment)
    return assignment.kind === "assign" || sparkKind(project, typeOfDecl(project, decl)) !== "Accumulator";
  const isUpdated = wholeCall(node) !== node && assignmentAt(wholeCall(node)) !== undefined;
  return (isUpdated || MUTATORS.has(methodAt(node))) && isMutable(libraryName(typeOfDecl(project, decl)));
}

export function methodAt(use: Expr): string {
  return selectionOn(use)?.name ?? "";
}

/** `xs += x`, `xs(i) = x`, and the same further along a chain, as in `xs(i).add(x)`. */
export function isChangedInPlace(use: Expr): boolean {
  const { parent } = withWrappers(use);
  const choice = parent.kind === "case" ? parent.parent : parent;
  if (
    (choice.kind === "if" || choice.kind === "match") &&
    branchesOf(choice)?.some((branch) => resultOf(branch) === use) &&
    isChangedInPlace(choice)
  )
    return true;
  for (let part = nextInChain(withWrappers(use)); part; part = nextInChain(part)) {
    const isMutator = part.kind === "select" && (MUTATORS.has(part.name) || CHANGING_METHODS.test(part.name));
    if (isMutator || assignmentAt(part)) return true;
  }
  const taker = callTaking(withWrappers(use));
  if (!taker || taker.kind === "parent") return false;
  const { name } = callOf(taker);
  // A buffer or a list that is wrapped around an array writes to it.
  return (
    ARGUMENT_CHANGERS.has(name) || (/^(wrap|asList)$/.test(name) && /^(put|set)/.test(selectionOn(taker)?.name ?? ""))
  );
}

/** A call whose result is thrown away is made for what it changes. */
export function isCalledForEffect(use: Expr): boolean {
  const method = selectionOn(use);
  if (!method || /^(foreach|synchronized|log\w*|trace|debug|info|warn\w*|error|print\w*)$/.test(method.name))
    return false;
  const call = wholeCall(method);
  const { parent } = call;
  return parent.kind === "block" && parent.statements.at(-1) !== call;
}

/** A use that gives the value a name counts too: the uses of that name are followed by `mutationsOf`. */
export function isOnlyRead(project: Project, use: Expr): boolean {
  const method = selectionOn(use);
  if (method) return isReader(method.name, libraryName(typeOf(project, use)));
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

export { aliasesIn } from "../semantic/references.js"; // FORWARDER to aliasesIn
export { mayRepeat } from "./callers.js"; // FORWARDER to mayRepeat
export { changesToSetting } from "./settings.js"; // FORWARDER to changesToSetting
