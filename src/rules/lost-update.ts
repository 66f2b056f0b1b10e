/** A task changes its own copy of the driver's state. Nothing throws, and the driver never sees the change. */

import { isWrite, taskWrites } from "../analysis/task/writes.js";
import { enclosingCallable } from "../flow/execution.js";
import { isInShippedFunction } from "../flow/operator-calls.js";
import type { Site } from "../flow/site.js";
import { type Access, isInTask, originOf, type ReachableCallable, taskCodeOf, trailTo } from "../flow/task-code.js";
import type { Project } from "../project/project.js";
import { ownerOf } from "../semantic/declarations.js";
import { sparkKind } from "../semantic/library-calls.js";
import { assignmentAt, referencesTo } from "../semantic/references.js";
import { isTestCode } from "../semantic/test-code.js";
import { instanceOf } from "../semantic/typing.js";
import type { Node } from "../syntax/ast.js";
import { ancestors, contains, enclosingClass } from "../syntax/tree.js";
import { trailSteps } from "./describe.js";
import type { Rule } from "./finding.js";

function isOnlyCalledByTasks(project: Project, node: Node): boolean {
  const routine = enclosingCallable(node);
  const calls = routine?.kind === "def" ? referencesTo(project, routine).certain : [];
  return calls.length > 0 && calls.every((call) => isInShippedFunction(project, call));
}

function isReadByDriver(project: Project, site: Site, { ref: { decl } }: Access): boolean {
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

function trailStart(callable: ReachableCallable): ReachableCallable {
  return callable.from ? trailStart(callable.from.callable) : callable;
}

/** A helper that keeps a connection or a cache for its own use, or an accumulator's own bookkeeping. */
function isHousekeeping(project: Project, site: Site, { node, ref: { decl }, callable }: Access): boolean {
  const depth = trailTo(callable).length;
  const owner = decl && ownerOf(decl);
  if (owner && sparkKind(project, instanceOf(owner)) === "Accumulator") return true;
  // Tests run in local mode, where tasks do share the driver's top-level objects.
  if (isTestCode(site.call) && originOf(project, node, callable) === "static") return true;
  if (depth === 0) return false;
  // The methods of a shipped instance, such as an RDD or a ForeachWriter, keep working state.
  if (!trailStart(callable).closure) return true;
  // Deeper down, a write is far more often a cache or a buffer than a result for the driver.
  if (originOf(project, node, callable) !== "static") return depth > 2;
  const statement = assignmentAt(node) ?? node;
  const isReadBack = taskCodeOf(project, site).accesses.some(
    (other) => other.ref.decl === decl && !contains(statement, other.node) && !isWrite(project, other),
  );
  return depth > 1 || isReadBack;
}

export const lostUpdate: Rule = ({ project }, site) => {
  const access = taskWrites(project, site).find(
    (write) => !isHousekeeping(project, site, write) && isReadByDriver(project, site, write),
  );
  if (!access) return undefined;
  const { name } = access.node;
  return {
    rule: "lost-update",
    level: "warning",
    message: `Each task changes its own copy of \`${name}\`, and the driver never sees it`,
    steps: [
      ...trailSteps(access.callable, `changes \`${name}\``, access.node),
      { text: "which belongs to the driver", node: access.ref.decl },
    ],
    focus: trailTo(access.callable)[0] ?? access.node,
    access,
  };
};
export { taskWrites } from "../analysis/task/writes.js"; // FORWARDER to src/analysis/task/writes.ts
