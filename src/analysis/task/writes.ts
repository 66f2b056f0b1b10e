/** Where a task changes state that it did not make. */

import { isMutable, MUTATORS } from "../../catalog/containers.js";
import type { Site } from "../../flow/site.js";
import type { Access } from "../../flow/task-code.js";
import { originOf, taskCodeOf } from "../../flow/task-code.js";
import type { Project } from "../../project/project.js";
import { wholeCall } from "../../semantic/calls.js";
import { isValue, isVar } from "../../semantic/declarations.js";
import { sparkKind } from "../../semantic/library-calls.js";
import { assignmentAt } from "../../semantic/references.js";
import { libraryName } from "../../semantic/types.js";
import { typeOfDecl } from "../../semantic/typing.js";
import type { Expr } from "../../syntax/ast.js";
import { contains, selectionOn } from "../../syntax/tree.js";

/** Whether the reference is assigned, or is a mutable collection that is changed in place. */
export function isWrite(project: Project, { node, ref: { decl } }: Pick<Access, "node" | "ref">): boolean {
  if (!decl || !isValue(decl)) return false;
  const assignment = isVar(decl) ? assignmentAt(node) : undefined;
  if (assignment?.kind === "assign") return true;
  const whole: Expr = wholeCall(node);
  const isUpdated = whole !== node && assignmentAt(whole) !== undefined;
  if (!assignment && !isUpdated && !MUTATORS.has(selectionOn(node)?.name ?? "")) return false;
  const type = typeOfDecl(project, decl);
  return assignment ? sparkKind(project, type) !== "Accumulator" : isMutable(libraryName(type));
}

/** The task's changes to state that it did not make itself. */
export function taskWrites(project: Project, site: Site): Access[] {
  return taskCodeOf(project, site).accesses.filter((access) => {
    if (!isWrite(project, access)) return false;
    const { local } = access.ref;
    // A var of the task's own may start out as a shipped value.
    const isOwnVar = local !== undefined && isVar(local) && access.callable.roots.some((root) => contains(root, local));
    return !isOwnVar && originOf(project, access.node, access.callable) !== "task";
  });
}
