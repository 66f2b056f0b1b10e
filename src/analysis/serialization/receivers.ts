/** Which instances a closure's own `this` can be: not every subclass, and not every object of a class, gets to it. */

import type { Closure } from "../../flow/closure.js";
import type { Project } from "../../project/project.js";
import { declarationsIn, has, isStaticObject, paramsOf } from "../../semantic/declarations.js";
import { findMember, linearization } from "../../semantic/hierarchy.js";
import { referencesTo } from "../../semantic/references.js";
import { withoutTestCode } from "../../semantic/test-code.js";
import type { ClassDef, DefDef, Node } from "../../syntax/ast.js";
import { enclosingClass, enclosingMember, nodesIn, selectionOn } from "../../syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { type Use, usesIn } from "../capture/uses.js";
import { allFaults, Confidence, confidenceOf, type Fault, uncertain, worstPath } from "./faults.js";
import { faultsOfThis, faultsOfValue } from "./judge.js";
import { isInstantiated, runtimeClasses } from "./types.js";

/** Whether the method runs on an instance of `cls`, rather than an override that does not call it. */
function runsOn(project: Project, method: DefDef, cls: ClassDef): boolean {
  const nearest = findMember(project, cls, method.name).find(
    (one) => one.kind === "def" && paramsOf(one).length === paramsOf(method).length,
  );
  const isOverload = nearest?.kind === "def" && !has(nearest, "override");
  const callsSuper = (node: Node): boolean =>
    node.kind === "this" && node.super && selectionOn(node)?.name === method.name;
  return !nearest || nearest === method || isOverload || nodesIn(nearest).some(callsSuper);
}

/** Whether the project calls the method only on objects that serialize. One that nothing calls is there for anyone to call. */
function isCalledOnlyOnSound(analysis: Analysis, method: Node, passing: ClassDef[], seen = new Set<Node>()): boolean {
  if (seen.has(method)) return true;
  seen.add(method);
  if (method.kind !== "def") return false;
  const { certain, possible } = referencesTo(analysis.project, method);
  const isSound = (call: (typeof certain)[number]): boolean => {
    if (call.kind === "select" && call.target.kind !== "this")
      return allFaults(faultsOfValue(analysis, call.target)).every(({ confidence }) => confidence < Confidence.Certain);
    const caller = enclosingClass(call);
    const isShared = caller && passing.some((one) => linearization(analysis.project, one).includes(caller));
    return Boolean(isShared) && isCalledOnlyOnSound(analysis, enclosingMember(call), passing, seen);
  };
  return certain.length > 0 && possible.length === 0 && certain.every(isSound);
}

/** An object that extends a trait, but that the project only takes vals of its own from. */
function isOnlyConstants(project: Project, cls: ClassDef): boolean {
  if (!isStaticObject(cls) || findMember(project, cls, "main").length > 0) return false;
  const { all, term } = declarationsIn(cls);
  const callsInherited = ({ node, self, decl }: Use): boolean =>
    self === cls && (node.kind === "this" || decl?.kind === "def");
  if (all.length === 0 || usesIn(project, cls).some(callsInherited)) return false;
  const { certain } = referencesTo(project, cls);
  return certain.length > 0 && certain.every((use) => term.get(selectionOn(use)?.name ?? "")?.[0]?.kind === "binding");
}

/** Leaves out the failing subclasses that cannot get to the closure, and weakens those that the project never builds. */
function amongSubclasses(analysis: Analysis, method: Node, cls: ClassDef, faults: Fault[]): Fault[] {
  const { project } = analysis;
  const classOf = ({ step }: Fault): ClassDef => (step.kind === "subclass" ? step.cls : cls);
  const possible = faults.filter((fault) => method.kind !== "def" || runsOn(project, method, classOf(fault)));
  const failing = new Set(possible.filter(({ confidence }) => confidence === Confidence.Certain).map(classOf));
  const passing = runtimeClasses(project, cls).filter((one) => !failing.has(one));
  const isBuilt = (one: ClassDef): boolean => isInstantiated(project, one) && !isOnlyConstants(project, one);
  if (passing.length === 0) return possible;
  if (![...failing].some(isBuilt) && passing.some(isBuilt))
    return uncertain("nothing in the project creates that subclass", possible);
  const isSpared = isCalledOnlyOnSound(analysis, method, passing);
  return isSpared ? uncertain("nothing in the project calls the method on that subclass", possible) : possible;
}

/** When only some instances of a class fail, the objects that the method is called on may settle it. */
function amongReceivers(analysis: Analysis, method: Node, faults: Fault[]): Fault[] {
  if (method.kind !== "def" || !worstPath(faults).some(({ kind }) => kind === "uncertain")) return faults;
  const calls = withoutTestCode(method, referencesTo(analysis.project, method).certain);
  const receivers = calls.map((call) => (call.kind === "select" ? faultsOfValue(analysis, call.target) : faults));
  return receivers.find((found) => confidenceOf(found) === Confidence.Certain) ?? faults;
}

/** For the `this` that this very closure holds. */
export function faultsOfCalledInstance(analysis: Analysis, closure: Closure, cls: ClassDef): Fault[] {
  const general = faultsOfThis(analysis, cls);
  const method = enclosingMember(closure.node);
  if (confidenceOf(general) === Confidence.Certain) return amongSubclasses(analysis, method, cls, general);
  return confidenceOf(general) === Confidence.Possible ? amongReceivers(analysis, method, general) : general;
}
