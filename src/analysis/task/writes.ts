/** Where a task changes state that it did not make. */

import type { Site } from "../../flow/site.js";
import { type Access, originOf, taskCodeOf } from "../../flow/task-code.js";
import { isWrite } from "../../flow/writes.js";
import type { Project } from "../../project/project.js";
import { isVar } from "../../semantic/declarations.js";
import { contains } from "../../syntax/tree.js";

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
