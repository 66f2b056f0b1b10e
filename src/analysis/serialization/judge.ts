/** The questions that the rest of the tool asks. Each gets a walk of its own, so no answer depends on an earlier one. */

import { type Decl, has, paramsOf } from "../../model/declarations.js";
import { findMember } from "../../model/hierarchy.js";
import { memoized } from "../../model/memo.js";
import type { Project } from "../../model/project.js";
import { referencesTo } from "../../model/references.js";
import { withoutTestCode } from "../../model/test-code.js";
import { enclosingMember, textOf } from "../../model/tree.js";
import type { ClassDef, DefDef, Expr, Node } from "../../syntax/ast.js";
import type { Analysis } from "../analysis.js";
import { capturesOf, type Held } from "../capture/captures.js";
import type { Closure } from "../capture/closure.js";
import { readFaults, slotFaults } from "./declarations.js";
import { type Fault, uncertain, via, Weight, weightOf, worstPath } from "./faults.js";
import { isInstantiated, runtimeClasses } from "./types.js";
import { enclosingFaults, thisFaults, valueFaults } from "./values.js";
import { UNBOUND, Walk } from "./walk.js";

export const faultsOfThis = memoized(
  (analysis: Analysis, cls: ClassDef): Fault[] => thisFaults(new Walk(analysis), cls, UNBOUND),
  [],
);

export const faultsOfValue = memoized(
  (analysis: Analysis, expr: Expr): Fault[] => valueFaults(new Walk(analysis), expr, UNBOUND),
  [],
);

export const faultsOfRead = memoized(
  (analysis: Analysis, decl: Decl): Fault[] => readFaults(new Walk(analysis), decl, UNBOUND),
  [],
);

const faultsOfSlot = memoized(
  (analysis: Analysis, decl: Decl): Fault[] => slotFaults(new Walk(analysis), decl, UNBOUND),
  [],
);

/** Whether the method runs on an instance of `cls`, rather than an override that does not call it. */
function runsOn(project: Project, method: DefDef, cls: ClassDef): boolean {
  const nearest = findMember(project, cls, method.name).find(
    (one) => one.kind === "def" && paramsOf(one).length === paramsOf(method).length,
  );
  const isOverload = nearest?.kind === "def" && !has(nearest, "override");
  return !nearest || nearest === method || isOverload || textOf(nearest).includes(`super.${method.name}`);
}

/** Leaves out the failing subclasses that cannot get to the closure, and doubts those that the project never builds. */
function amongSubclasses({ project }: Analysis, method: Node, cls: ClassDef, faults: Fault[]): Fault[] {
  const classOf = ({ step }: Fault): ClassDef => (step.kind === "subclass" ? step.cls : cls);
  const possible = faults.filter((fault) => method.kind !== "def" || runsOn(project, method, classOf(fault)));
  const failing = new Set(possible.filter(({ weight }) => weight === Weight.Sure).map(classOf));
  const passing = runtimeClasses(project, cls).filter((one) => !failing.has(one));
  const isBuilt = (one: ClassDef): boolean => isInstantiated(project, one);
  const isIdle = passing.length > 0 && ![...failing].some(isBuilt) && passing.some(isBuilt);
  return isIdle ? uncertain("nothing in the project builds that subclass", possible) : possible;
}

/** When only some instances of a class fail, the objects that the method is called on may settle it. */
function amongReceivers(analysis: Analysis, method: Node, faults: Fault[]): Fault[] {
  if (method.kind !== "def" || !worstPath(faults).some(({ kind }) => kind === "uncertain")) return faults;
  const calls = withoutTestCode(method, referencesTo(analysis.project, method).certain);
  const receivers = calls.map((call) => (call.kind === "select" ? faultsOfValue(analysis, call.target) : faults));
  return receivers.find((found) => weightOf(found) === Weight.Sure) ?? faults;
}

/** For the `this` that this very closure holds. */
function faultsOfCalledInstance(analysis: Analysis, closure: Closure, cls: ClassDef): Fault[] {
  const general = faultsOfThis(analysis, cls);
  const method = enclosingMember(closure.node);
  if (weightOf(general) === Weight.Sure) return amongSubclasses(analysis, method, cls, general);
  return weightOf(general) === Weight.Doubt ? amongReceivers(analysis, method, general) : general;
}

function faultsOfHeld(analysis: Analysis, closure: Closure, held: Held): Fault[] {
  if (held.is === "this") return faultsOfCalledInstance(analysis, closure, held.cls);
  return held.is === "local" ? faultsOfSlot(analysis, held.decl) : faultsOfValue(analysis, held.expr);
}

export function faultsOfClosure(analysis: Analysis, closure: Closure, isCleaned: boolean): Fault[] {
  const own = capturesOf(analysis, closure).held.flatMap((capture) =>
    via({ kind: "capture", closure, capture }, faultsOfHeld(analysis, closure, capture.held)),
  );
  return isCleaned ? own : [...own, ...enclosingFaults(new Walk(analysis), closure, UNBOUND)];
}
