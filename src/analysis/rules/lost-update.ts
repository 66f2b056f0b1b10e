/** A task changes its own copy of the driver's state. Nothing throws, and the driver never sees the change. */

import { wholeCall } from "../../model/calls.js";
import { isValue, isVar, ownerOf } from "../../model/declarations.js";
import { sparkKind } from "../../model/library-calls.js";
import type { Project } from "../../model/project.js";
import { assignmentAt, referencesTo } from "../../model/references.js";
import { isTestCode } from "../../model/test-code.js";
import { ancestors, contains, enclosingClass, selectionOn } from "../../model/tree.js";
import { libraryName } from "../../model/types.js";
import { instanceOf, typeOfDecl } from "../../model/typing.js";
import { isMutable, MUTATORS } from "../../spark/containers.js";
import type { Expr, Node } from "../../syntax/ast.js";
import { trailSteps } from "../describe.js";
import { routineOf } from "../execution.js";
import type { Rule } from "../finding.js";
import { isInShippedFunction } from "../shipping/operator-calls.js";
import type { Site } from "../shipping/sites.js";
import { isInTask, originOf, type Reach, type Touch, taskCodeOf, trailTo } from "../task-code.js";

/** Whether the reference is assigned, or is a mutable collection that is changed in place. */
export function isWrite(project: Project, { node, ref: { decl } }: Pick<Touch, "node" | "ref">): boolean {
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
export function taskWrites(project: Project, site: Site): Touch[] {
  return taskCodeOf(project, site).touches.filter((touch) => {
    if (!isWrite(project, touch)) return false;
    const { local } = touch.ref;
    // A var of the task's own may start out as a shipped value.
    const isOwnVar = local !== undefined && isVar(local) && touch.reach.roots.some((root) => contains(root, local));
    return !isOwnVar && originOf(project, touch.node, touch.reach) !== "task";
  });
}

function isOnlyCalledByTasks(project: Project, node: Node): boolean {
  const routine = routineOf(node);
  const calls = routine?.kind === "def" ? referencesTo(project, routine).certain : [];
  return calls.length > 0 && calls.every((call) => isInShippedFunction(project, call));
}

function isReadByDriver(project: Project, site: Site, { ref: { decl } }: Touch): boolean {
  if (!decl) return false;
  const task = taskCodeOf(project, site);
  const isRepeated = ancestors(site.call).some(
    (at) => ["while", "for", "lambda"].includes(at.kind) && !contains(at, decl),
  );
  // A shipped instance, such as a Receiver, reads its own fields wherever it runs.
  const isOwnState = (node: Node): boolean => !site.closure && enclosingClass(node) === ownerOf(decl);
  return referencesTo(project, decl).certain.some((node) => {
    const isLater = ownerOf(decl) !== undefined || isRepeated || node.start > site.value.start;
    return (
      isLater &&
      !isOwnState(node) &&
      !isInTask(task, node) &&
      !isWrite(project, { node, ref: { decl } }) &&
      !isInShippedFunction(project, node) &&
      !isOnlyCalledByTasks(project, node)
    );
  });
}

function trailStart(reach: Reach): Reach {
  return reach.from ? trailStart(reach.from.reach) : reach;
}

/** A helper that keeps a connection or a cache for its own use, or an accumulator's own bookkeeping. */
function isHousekeeping(project: Project, site: Site, { node, ref: { decl }, reach }: Touch): boolean {
  const depth = trailTo(reach).length;
  const owner = decl && ownerOf(decl);
  if (owner && sparkKind(project, instanceOf(owner)) === "Accumulator") return true;
  // Tests run in local mode, where tasks do share the driver's top-level objects.
  if (isTestCode(site.call) && originOf(project, node, reach) === "static") return true;
  if (depth === 0) return false;
  // The methods of a shipped instance, such as an RDD or a ForeachWriter, keep working state.
  if (!trailStart(reach).closure) return true;
  // Deeper down, a write is far more often a cache or a buffer than a result for the driver.
  if (originOf(project, node, reach) !== "static") return depth > 2;
  const statement = assignmentAt(node) ?? node;
  const isReadBack = taskCodeOf(project, site).touches.some(
    (other) => other.ref.decl === decl && !contains(statement, other.node) && !isWrite(project, other),
  );
  return depth > 1 || isReadBack;
}

export const lostUpdate: Rule = ({ project }, site) => {
  const touch = taskWrites(project, site).find(
    (write) => !isHousekeeping(project, site, write) && isReadByDriver(project, site, write),
  );
  if (!touch) return undefined;
  const { name } = touch.node;
  return {
    rule: "lost-update",
    level: "warning",
    message: `Each task changes its own copy of \`${name}\`, and the driver never sees it`,
    steps: [
      ...trailSteps(touch.reach, `changes \`${name}\``, touch.node),
      { text: "which belongs to the driver", node: touch.ref.decl },
    ],
    focus: trailTo(touch.reach)[0] ?? touch.node,
    touch,
  };
};
