/** A job that a constructor runs ships an instance whose later fields are still null. */

import { ACTIONS } from "../../catalog/operators.js";
import { isLazy, runsInConstructor } from "../../flow/execution.js";
import type { Site } from "../../flow/site.js";
import type { Project } from "../../project/project.js";
import { wholeCall } from "../../semantic/calls.js";
import { type Decl, ownerOf } from "../../semantic/declarations.js";
import { linearization } from "../../semantic/hierarchy.js";
import type { ClassDef, Expr } from "../../syntax/ast.js";
import { enclosingClass, isExpr, selectionOn } from "../../syntax/tree.js";
import { type Fault, type Link, uncertain, via } from "./faults.js";

function endsInAction(value: Expr): boolean {
  const next = selectionOn(value);
  return next !== undefined && (ACTIONS.has(next.name) || endsInAction(wholeCall(next)));
}

function isSetAfter(project: Project, field: Decl, { call }: Site, cls: ClassDef): boolean {
  const owner = field.kind === "binding" && !isLazy(field) ? ownerOf(field) : undefined;
  if (!owner || field.parent.start < (owner.body?.start ?? 0)) return false;
  return owner === cls ? field.start > call.end : linearization(project, owner).includes(cls);
}

/** The faults in such fields are only possible. They are kept, since the instance may be another, or be shipped again later. */
export function duringConstruction(project: Project, faults: Fault[], site: Site): Fault[] {
  const { call, operator } = site;
  const cls = faults.length > 0 ? enclosingClass(call) : undefined;
  if (!cls || !runsInConstructor(project, call, cls) || !(operator.action || (isExpr(call) && endsInAction(call))))
    return faults;
  const done = new Map<Fault, Fault[]>();
  const weakened = (fault: Fault): Fault[] => {
    const { step, causes } = fault;
    if (step.kind === "field" && isSetAfter(project, step.decl, site, cls))
      return uncertain(`\`${step.decl.name}\` is not yet set when the constructor runs this job`, [fault]);
    if (step.kind === "field" || causes.length === 0) return [fault];
    if (!done.has(fault)) done.set(fault, via(step as Link, causes.flatMap(weakened)));
    return done.get(fault) ?? [];
  };
  return faults.flatMap(weakened);
}
