/** Once a class serializes, tasks work on copies of the driver's instances. These are the ways in which a copy is not as good. */
import type { Analysis } from "../../src/analysis/analysis.js";
import { type Use, usesIn } from "../../src/analysis/capture/uses.js";
import { isLazy } from "../../src/analysis/execution.js";
import type { Site } from "../../src/analysis/shipping/sites.js";
import { originOf, type Touch, taskCodeOf } from "../../src/analysis/task-code.js";
import {
  type Decl,
  declarationsIn,
  displayName,
  initializerOf,
  isObject,
  isStaticObject,
  isValue,
} from "../../src/model/declarations.js";
import { linearization, subclassesOf } from "../../src/model/hierarchy.js";
import { memoized } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { constructionsOf } from "../../src/model/references.js";
import { isReference, nodesIn, selectionOn } from "../../src/model/tree.js";
import type { Type } from "../../src/model/types.js";
import { typeOf, typeOfDecl } from "../../src/model/typing.js";
import { UNREPEATABLE_CALLS } from "../../src/spark/state.js";
import type { ClassDef } from "../../src/syntax/ast.js";
import { allReferences, changesTo, isUnobserved } from "./changes.js";
import { readEffects } from "./effects.js";
import { comparisonsOf, patternsFor, survivesCopying } from "./identity.js";
import { mayRunInTask, sharedStateRisk, sitesShipping } from "./task-hazards.js";

function classesNamedBy(type: Type): ClassDef[] {
  return [...(type.is === "class" ? [type.decl] : []), ...("args" in type ? type.args.flatMap(classesNamedBy) : [])];
}

/** The classes that a value of this one can have at run time, with their parents. */
function familyOf(project: Project, cls: ClassDef): ClassDef[] {
  const copied = [cls, ...subclassesOf(project, cls)].filter((one) => !isStaticObject(one));
  return [...new Set(copied.flatMap((one) => linearization(project, one)))];
}

/** The vals and vars that are copied with an instance: its own, and those of the objects that it holds. */
export const stateOf = memoized((project: Project, cls: ClassDef): Decl[] => {
  const classes = new Set(familyOf(project, cls));
  const state: Decl[] = [];
  for (const one of classes) {
    const { all } = declarationsIn(one);
    const values = all.filter(isValue);
    state.push(...values);
    const held = [...values.flatMap((decl) => classesNamedBy(typeOfDecl(project, decl))), ...all.filter(isObject)];
    for (const next of held.flatMap((type) => familyOf(project, type))) classes.add(next);
  }
  return state;
}, []);

function isZeroValue({ role, method }: Site): boolean {
  return role === "value" && /^(aggregate|fold|treeAggregate)/.test(method);
}

function isRelated(project: Project, a: ClassDef, b: ClassDef): boolean {
  return linearization(project, a).includes(b) || linearization(project, b).includes(a);
}

/** A use of the value itself, or of a method that depends on all of it. */
function isWholeUse(method: string | undefined): boolean {
  return method === undefined || /^(copy|clone|eq|ne|==|!=|equals|hashCode|toString|->|\+|product\w+)$/.test(method);
}

/** Whether a task does more with a shipped instance than call its members: it may compare it, copy it or hand it back. */
export const isUsedAsValue = memoized((analysis: Analysis, cls: ClassDef): boolean => {
  const { project } = analysis;
  const isWholeThis = ({ how, self, decl, node }: Use): boolean => {
    if (!self || !isRelated(project, self, cls)) return false;
    return how === "this" ? !(node.kind === "this" && node.super) : !decl && isReference(node) && isWholeUse(node.name);
  };
  const isWholeValue = ({ node, ref: { decl }, reach }: Touch): boolean => {
    if (!decl || !isValue(decl) || !isWholeUse(selectionOn(node)?.name)) return false;
    const type = typeOf(project, node);
    return type.is === "class" && isRelated(project, type.decl, cls) && originOf(project, node, reach) === "shipped";
  };
  return sitesShipping(analysis, cls).some((site) => {
    if (site.role === "elements" || site.role === "result" || isZeroValue(site)) return true;
    const { reaches, touches } = taskCodeOf(project, site);
    const ownCode = reaches.filter(({ self }) => self === "shipped").flatMap(({ roots }) => roots);
    return ownCode.some((root) => usesIn(project, root).some(isWholeThis)) || touches.some(isWholeValue);
  });
}, false);

function mayDifferEachTime(project: Project, lazyVal: Decl): boolean {
  const value = initializerOf(lazyVal);
  const isUnrepeatable =
    value && nodesIn(value).some((node) => isReference(node) && UNREPEATABLE_CALLS.test(node.name));
  return isUnrepeatable || readEffects(project, lazyVal).reads.some((read) => changesTo(project, read).length > 0);
}

function stateRisk(project: Project, cls: ClassDef, sites: Site[]): string | undefined {
  for (const decl of stateOf(project, cls)) {
    if (mayRunInTask(project, changesTo(project, decl), sites) && !isUnobserved(project, decl))
      return `each task would change its own copy of \`${decl.name}\``;
    if (isLazy(decl) && mayDifferEachTime(project, decl) && mayRunInTask(project, allReferences(project, decl), sites))
      return `each task would compute its own \`${decl.name}\`, and they may differ`;
  }
  return undefined;
}

function identityRisk(project: Project, cls: ClassDef): string | undefined {
  const concrete = [cls, ...subclassesOf(project, cls)].filter(({ form }) => form !== "trait");
  const compared = concrete.find((one) => !survivesCopying(project, one) && comparisonsOf(project, one).length > 0);
  return (
    compared && `instances of ${displayName(compared)} are compared by identity, and a task's copy equals no other`
  );
}

/** An instance of an inner class equals, and matches, only those of the same outer instance. Each task has its own. */
function innerClassRisk(project: Project, cls: ClassDef, sites: Site[]): string | undefined {
  const inner = familyOf(project, cls)
    .flatMap((one) => declarationsIn(one).all.filter((decl) => decl.kind === "class"))
    .find((one) => {
      const isTested = comparisonsOf(project, one).length > 0 || patternsFor(project, one).length > 0;
      const makers = isObject(one) ? allReferences(project, one) : constructionsOf(project, one);
      return isTested && mayRunInTask(project, makers, sites);
    });
  return (
    inner && `a task's ${inner.name} belongs to its copy of the ${displayName(cls)}, and would not match any other`
  );
}

/** What could go quietly wrong in any closure that holds an instance, since all of them stop throwing together. */
export const copyRisk = memoized((analysis: Analysis, cls: ClassDef): string | undefined => {
  const { project } = analysis;
  const sites = sitesShipping(analysis, cls);
  // What a task makes is its own, and Spark promises each task a copy of a zero value.
  const isOnlyOwned = sites.length > 0 && sites.every((site) => site.role === "result" || isZeroValue(site));
  const shared = sites.map((site) => sharedStateRisk(project, site)).find(Boolean);
  if (shared || isOnlyOwned) return shared;
  return stateRisk(project, cls, sites) ?? identityRisk(project, cls) ?? innerClassRisk(project, cls, sites);
}, undefined);
