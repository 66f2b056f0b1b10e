/** The code that runs in a task: the closure, and what it calls in the project. */

import { argumentsOf, callOf, invocationOf, parameterFor, wholeCall } from "../model/calls.js";
import {
  type Decl,
  declarationsIn,
  has,
  initializerOf,
  isAbstract,
  isStaticObject,
  isValue,
  ownerOf,
} from "../model/declarations.js";
import { libraryAncestors, linearization, overridesOf } from "../model/hierarchy.js";
import { memoized } from "../model/memo.js";
import type { Project } from "../model/project.js";
import { classOfThis, type Ref } from "../model/scope.js";
import { chainRoot, contains, isReference, nodesIn, resultOf, withWrappers } from "../model/tree.js";
import { FUNCTION, libraryName, nameOfType } from "../model/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../model/typing.js";
import { OCCASIONAL_CALLBACKS, TASK_CALLBACKS } from "../spark/callbacks.js";
import type { ClassDef, Expr, Name, Node, Param, Select } from "../syntax/ast.js";
import { type Closure, closureOf, isInside } from "./capture/closure.js";
import { implicitsInScope } from "./capture/implicits.js";
import { isConditional, isLazy, isOnDemand } from "./execution.js";
import type { Site } from "./shipping/sites.js";

/** `shipped`: a copy of the driver's. `static`: the executor's own, in a top-level object. `task`: made in the task. */
export type Origin = "shipped" | "static" | "task";

/** One def, lazy val or function, as the task gets there. */
export interface Reach {
  roots: Node[];
  closure?: Closure;
  decl?: Decl;
  /** The reference that leads here, and the code that it is in. */
  from?: { node: Name | Select; reach: Reach };
  /** Every run of the task gets here. */
  certain: boolean;
  self: Origin;
  /** The class of `this`, when the site ships an instance of it. */
  instance?: ClassDef;
  args?: Map<Param, Expr[]>;
}

export interface Touch {
  node: Name | Select;
  ref: Ref;
  reach: Reach;
}

const MAX_CALL_DEPTH = 5;

const referencesIn = memoized(
  (_: Project, root: Node): (Name | Select)[] =>
    nodesIn(root, (node) => node === root || !isOnDemand(node)).filter(isReference),
  [],
);

function isDeclaredIn(reach: Reach, decl: Decl): boolean {
  return reach.closure
    ? isInside(reach.closure, decl)
    : reach.roots.some((root) => contains(root, decl) || (decl.kind === "param" && root.parent === decl.parent));
}

/** Where the implicit argument for this parameter comes from. */
function implicitOrigin(project: Project, param: Param, { node, reach }: NonNullable<Reach["from"]>): Origin {
  const wanted = nameOfType(typeOfDecl(project, param));
  const { local, self } = implicitsInScope(project, node).find(({ type }) => nameOfType(type) === wanted) ?? {};
  if (local) return localOrigin(project, local, reach);
  return self && !isStaticObject(self) ? reach.self : "task";
}

export function localOrigin(project: Project, decl: Decl, reach: Reach): Origin {
  if (!isDeclaredIn(reach, decl)) {
    const isLocalCode = !ownerOf(reach.decl ?? decl);
    if (reach.from && isLocalCode) return localOrigin(project, decl, reach.from.reach);
    return reach.self === "task" ? "task" : "shipped";
  }
  if (decl.kind === "param" && reach.from) {
    const [arg] = reach.args?.get(decl) ?? [];
    if (arg) return originOf(project, arg, reach.from.reach);
    if (has(decl, "implicit") && decl.parent === reach.decl) return implicitOrigin(project, decl, reach.from);
  }
  const value = isValue(decl) ? initializerOf(decl) : undefined;
  return value && isReference(resultOf(value)) && !contains(value, decl) ? originOf(project, value, reach) : "task";
}

/** Whose object an expression is, in a task. */
export function originOf(project: Project, expr: Expr, reach: Reach): Origin {
  const value = resultOf(expr);
  if (value.kind === "this") {
    const cls = classOfThis(value);
    return cls && isStaticObject(cls) ? "static" : reach.self;
  }
  const { head, receiver } = callOf(value);
  if (!isReference(head)) return "task";
  const { decl, self, local } = resolveReference(project, head);
  const owner = decl && ownerOf(decl);
  const isRebuilt = decl && isLazy(decl) && has(decl, "@transient");
  if (decl?.kind === "def" || isRebuilt || (decl?.kind === "class" && value.kind === "apply")) return "task";
  if (self) return isStaticObject(self) ? "static" : isDeclaredIn(reach, self) ? "task" : reach.self;
  if (local) return localOrigin(project, local, reach);
  if ((decl && isStaticObject(decl)) || (owner && isStaticObject(owner))) return "static";
  if (!receiver) return decl ? "static" : /^[a-z]/.test(head.name) && value.kind === "name" ? "shipped" : "task";
  return originOf(project, receiver, reach);
}

/** Methods called on records are not followed: they are many, and have nothing of the driver's. */
function isOnRecord(project: Project, node: Name | Select, reach: Reach): boolean {
  if (/^toD[FS]$/.test(node.name)) return false;
  const root = chainRoot(node);
  const local = node.kind === "select" && root.kind === "name" ? resolveReference(project, root).local : undefined;
  return local !== undefined && isValue(local) && localOrigin(project, local, reach) === "task";
}

function functionIn(project: Project, decl: Decl): Closure | undefined {
  const value = isValue(decl) ? initializerOf(decl) : undefined;
  return value && closureOf(project, value, false);
}

/** Whose object a member is reached on. */
function receiverOrigin(project: Project, { node, ref, reach }: Touch, owner: ClassDef | undefined): Origin {
  if (owner && isStaticObject(owner)) return "static";
  if (node.kind === "select") return originOf(project, node.target, reach);
  if (ref.self) return isStaticObject(ref.self) ? "static" : isDeclaredIn(reach, ref.self) ? "task" : reach.self;
  return ref.local ? reach.self : "static";
}

function reachedFrom(project: Project, { node, ref, reach }: Touch): Reach[] {
  const call = wholeCall(node);
  const invocation = ref.decl?.kind === "def" || ref.decl?.kind === "class" ? invocationOf(project, call) : undefined;
  const decl = invocation?.target ?? ref.decl;
  if (!decl || decl.kind === "class") return [];
  const self = receiverOrigin(project, { node, ref, reach }, ownerOf(decl));
  const instance =
    ref.self && reach.instance && linearization(project, reach.instance).includes(ref.self)
      ? reach.instance
      : undefined;
  const overrides = self === "static" ? [] : overridesOf(project, decl, instance);
  const options = [decl, ...overrides].filter((one) => !isAbstract(one));
  const isSure = options.length === 1 && isCertain(project, node, reach);
  return options.flatMap((option): Reach[] => {
    const common = { decl: option, from: { node, reach }, certain: isSure, self, instance } as const;
    const closure = functionIn(project, option);
    if (closure)
      return reach.closure && isInside(reach.closure, option) ? [] : [{ ...common, roots: closure.parts, closure }];
    const code = option.kind === "def" || isLazy(option) ? initializerOf(option) : undefined;
    const args = invocation && option.kind === "def" ? argumentsOf({ ...invocation, target: option }) : undefined;
    // The driver may have computed a lazy val already, unless it is transient.
    return code
      ? [{ ...common, roots: [code], args, certain: isSure && (option.kind === "def" || has(option, "@transient")) }]
      : [];
  });
}

/** The `f` of `Ordering.by(f).reverse`. It is not called where there is nothing to compare. */
function comparingFunctions(project: Project, ordering: Expr): Reach[] {
  const { receiver, argLists } = callOf(resultOf(ordering));
  const own = argLists.flat().flatMap((arg): Reach[] => {
    const closure = closureOf(project, resultOf(arg), false);
    return closure ? [{ roots: closure.parts, closure, certain: false, self: "shipped" }] : [];
  });
  return receiver ? [...comparingFunctions(project, receiver), ...own] : own;
}

function entryPoints(project: Project, site: Site): Reach[] {
  if (site.closure) return [{ roots: site.closure.parts, closure: site.closure, certain: true, self: "shipped" }];
  if (site.role === "elements" || site.role === "result" || site.implicit || site.method === "broadcast") return [];
  const value = site.value as Expr;
  const named = isReference(value) ? resolveReference(project, value).decl : undefined;
  const closure = named && functionIn(project, named);
  if (closure) return [{ roots: closure.parts, closure, certain: true, self: "shipped" }];
  const type = typeOf(project, value);
  if (libraryName(type) === "scala.Ordering")
    return comparingFunctions(project, (named && initializerOf(named)) ?? value);
  // Spark calls nothing on a zero value, which has no parent of its to implement.
  if (
    type.is !== "class" ||
    !libraryAncestors(project, type.decl).some((name) => /^(org|scala\.(?!Product)|java\.util)/.test(name))
  )
    return [];
  const methods = linearization(project, type.decl).flatMap((cls) => declarationsIn(cls).all);
  return methods.flatMap((decl): Reach[] => {
    const certain = TASK_CALLBACKS.has(decl.name);
    if (decl.kind !== "def" || !decl.body || !(certain || OCCASIONAL_CALLBACKS.has(decl.name))) return [];
    const self = isStaticObject(type.decl) ? "static" : "shipped";
    return [{ roots: [decl.body], decl, certain, self, instance: type.decl }];
  });
}

/** A checkpointed function, and the second function of `aggregate`, are written but called only by the driver. */
function runsOnDriver({ operator, label, call, value }: Site): boolean {
  const combiner = label === "RDD.aggregate" && call.kind === "apply" ? call.args[1] : undefined;
  return operator.checkpoint === true || (combiner !== undefined && resultOf(combiner) === value);
}

/** A helper's argument may travel in a field of something that the helper ships, and be called only by the driver. */
function isOnlyCarried(project: Project, { inner, value }: Site): boolean {
  if (!inner?.closure) return inner !== undefined && isOnlyCarried(project, inner);
  const param = parameterFor(project, withWrappers(value as Expr));
  const mayBeIt = ({ ref: { decl } }: Touch): boolean =>
    decl !== undefined &&
    isValue(decl) &&
    (decl.name === param?.name || (decl.kind === "binding" && libraryName(typeOfDecl(project, decl)) === FUNCTION));
  return param !== undefined && ownerOf(param) !== undefined && !taskCodeOf(project, inner).touches.some(mayBeIt);
}

function depthOf(reach: Reach): number {
  return reach.from ? 1 + depthOf(reach.from.reach) : 0;
}

export interface TaskCode {
  reaches: Reach[];
  touches: Touch[];
}

export const taskCodeOf = memoized(
  (project: Project, site: Site): TaskCode => {
    const reaches = runsOnDriver(site) || isOnlyCarried(project, site) ? [] : entryPoints(project, site);
    const touches: Touch[] = [];
    const seen = new Map<Node | undefined, boolean>();
    for (const reach of reaches) {
      for (const node of reach.roots.flatMap((root) => referencesIn(project, root))) {
        if (isOnRecord(project, node, reach)) continue;
        const touch = { node, ref: resolveReference(project, node), reach };
        touches.push(touch);
        for (const next of depthOf(reach) < MAX_CALL_DEPTH ? reachedFrom(project, touch) : []) {
          if (seen.get(next.decl) === true || seen.get(next.decl) === next.certain) continue;
          seen.set(next.decl, next.certain);
          reaches.push(next);
        }
      }
    }
    return { reaches, touches };
  },
  { reaches: [], touches: [] },
);

/** Whether every run of the task gets to the node. */
export function isCertain(project: Project, node: Node, reach: Reach): boolean {
  return reach.certain && !reach.roots.some((root) => contains(root, node) && isConditional(project, node, root));
}

export function isInTask({ reaches }: TaskCode, node: Node): boolean {
  return reaches.some(({ roots }) => roots.some((root) => contains(root, node)));
}

/** The references from the closure down to this code, outermost first. */
export function trailTo(reach: Reach): (Name | Select)[] {
  return reach.from ? [...trailTo(reach.from.reach), reach.from.node] : [];
}
