/**
 * The code that one site's tasks run: the closure, and what it calls in the project.
 *
 * Bound: `MAX_CALL_DEPTH` calls. Deeper code is left out, so only `mayRunInTask` can rule a task out.
 */

import { HAS_CALLBACKS, OCCASIONAL_CALLBACKS, TASK_CALLBACKS } from "../catalog/callbacks.js";
import { DRIVER_ONLY } from "../catalog/handles.js";
import { DATASET_CONVERSIONS } from "../catalog/state.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { argumentsOf, callOf, type Invocation, invocationOf, parameterFor, wholeCall } from "../semantic/calls.js";
import {
  type Decl,
  has,
  initializerOf,
  isAbstract,
  isStaticObject,
  isValue,
  ownerOf,
} from "../semantic/declarations.js";
import { libraryAncestors, linearization, overridesOf } from "../semantic/hierarchy.js";
import { implicitsInScope } from "../semantic/implicits.js";
import { classOfThis, type Ref } from "../semantic/scope.js";
import { sparkKind } from "../semantic/spark-kinds.js";
import { elementOf, FUNCTION, libraryName, nameOfType } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import type { ClassDef, Expr, Name, Node, Param, Select } from "../syntax/ast.js";
import { chainRoot, contains, isReference, nodesIn, resultOf, withWrappers } from "../syntax/tree.js";
import { type Closure, closureOf, isInside } from "./closure.js";
import { isConditional, isLazy, isOnDemand } from "./execution.js";
import { allMembersOf, declOf, typeNameOf } from "./lookups.js";
import { isCalledOnDriver } from "./operator-calls.js";
import type { Site } from "./site.js";

/** `shipped`: a copy of the driver's. `static`: the executor's own, in a top-level object. `task`: made in the task. */
export type Origin = "shipped" | "static" | "task";

/** One def, lazy val or function, as the task gets there. */
export interface ReachableCallable {
  roots: Node[];
  closure?: Closure;
  decl?: Decl;
  /** The reference that leads here, and the code that it is in. */
  from?: { node: Name | Select; callable: ReachableCallable };
  /** Every run of the task gets here. */
  certain: boolean;
  self: Origin;
  /** The class of `this`, when the site ships an instance of it. */
  instance?: ClassDef;
  args?: Map<Param, Expr[]>;
}

export interface Access {
  node: Name | Select;
  ref: Ref;
  callable: ReachableCallable;
}

const MAX_CALL_DEPTH = 5;

const referencesIn = memoized(
  (_: Project, root: Node): (Name | Select)[] =>
    nodesIn(root, (node) => node === root || !isOnDemand(node)).filter(isReference),
  [],
);

function isDeclaredIn(callable: ReachableCallable, decl: Decl): boolean {
  return callable.closure
    ? isInside(callable.closure, decl)
    : callable.roots.some((root) => contains(root, decl) || (decl.kind === "param" && root.parent === decl.parent));
}

/** Where the implicit argument for this parameter comes from. */
function implicitOrigin(project: Project, param: Param, node: Node, callable: ReachableCallable): Origin {
  const wanted = nameOfType(typeOfDecl(project, param));
  const { local, self } = implicitsInScope(project, node).find(({ type }) => nameOfType(type) === wanted) ?? {};
  if (local) return localOrigin(project, local, callable);
  return self && !isStaticObject(self) ? callable.self : "task";
}

function passedOrigin(project: Project, param: Param, { args, from, decl }: ReachableCallable): Origin {
  const [arg] = args?.get(param) ?? [];
  if (from && arg) return originOf(project, arg, from.callable);
  const isSupplied = from && has(param, "implicit") && param.parent === decl;
  return isSupplied ? implicitOrigin(project, param, from.node, from.callable) : "task";
}

export function localOrigin(project: Project, decl: Decl, callable: ReachableCallable): Origin {
  if (!isDeclaredIn(callable, decl)) {
    const isLocalCode = !ownerOf(callable.decl ?? decl);
    if (callable.from && isLocalCode) return localOrigin(project, decl, callable.from.callable);
    return callable.self === "task" ? "task" : "shipped";
  }
  if (decl.kind === "param") return passedOrigin(project, decl, callable);
  const value = isValue(decl) ? initializerOf(decl) : undefined;
  return value && isReference(resultOf(value)) && !contains(value, decl) ? originOf(project, value, callable) : "task";
}

function thisOrigin(cls: ClassDef | undefined, callable: ReachableCallable): Origin {
  return cls && isStaticObject(cls) ? "static" : callable.self;
}

function selfOrigin(self: ClassDef, callable: ReachableCallable): Origin {
  return isDeclaredIn(callable, self) ? "task" : thisOrigin(self, callable);
}

/** Whether reading or calling the declaration gives a value that is made there and then. */
function makesValue(decl: Decl, use: Expr): boolean {
  if (decl.kind === "class") return use.kind === "apply";
  return decl.kind === "def" || (isLazy(decl) && has(decl, "@transient"));
}

/** A name in lower case that nothing declares is taken for a value of the driver's. */
function undeclaredOrigin(value: Expr): Origin {
  return value.kind === "name" && /^[a-z]/.test(value.name) ? "shipped" : "task";
}

/** Whose object an expression is, in a task. */
export function originOf(project: Project, expr: Expr, callable: ReachableCallable): Origin {
  const value = resultOf(expr);
  if (value.kind === "this") return thisOrigin(classOfThis(value), callable);
  const { head, receiver } = callOf(value);
  if (!isReference(head)) return "task";
  const { decl, self, local } = resolveReference(project, head);
  if (decl && makesValue(decl, value)) return "task";
  if (self) return selfOrigin(self, callable);
  if (local) return localOrigin(project, local, callable);
  if (decl && (!receiver || isStaticObject(decl) || isStaticObject(ownerOf(decl) ?? decl))) return "static";
  return receiver ? originOf(project, receiver, callable) : undeclaredOrigin(value);
}

/** Methods called on records are not followed: they are many, and have nothing of the driver's unless given a handle. */
function isOnRecord(project: Project, node: Name | Select, callable: ReachableCallable): boolean {
  if (DATASET_CONVERSIONS.has(node.name)) return false;
  const root = chainRoot(node);
  const local = node.kind === "select" && root.kind === "name" ? resolveReference(project, root).local : undefined;
  if (!local || !isValue(local) || localOrigin(project, local, callable) !== "task") return false;
  const args = callOf(wholeCall(node))
    .argLists.flat()
    .map((arg) => (arg.kind === "named-arg" ? arg.value : arg));
  return !args.some((arg) => isReference(arg) && DRIVER_ONLY.has(sparkKind(project, typeOf(project, arg))));
}

function functionIn(project: Project, decl: Decl): Closure | undefined {
  const value = isValue(decl) ? initializerOf(decl) : undefined;
  return value && closureOf(project, value, false);
}

/** Whose object a member is reached on. */
function receiverOrigin(project: Project, { node, ref, callable }: Access, owner: ClassDef | undefined): Origin {
  if (owner && isStaticObject(owner)) return "static";
  if (node.kind === "select") return originOf(project, node.target, callable);
  if (ref.self) return selfOrigin(ref.self, callable);
  return ref.local ? callable.self : "static";
}

type Entry = Required<Pick<ReachableCallable, "from" | "certain" | "self">>;

function enter(
  project: Project,
  decl: Decl,
  call: Invocation | undefined,
  entry: Entry,
): ReachableCallable | undefined {
  const closure = functionIn(project, decl);
  const outer = entry.from.callable.closure;
  if (closure) return outer && isInside(outer, decl) ? undefined : { ...entry, decl, roots: closure.parts, closure };
  const code = initializerOf(decl);
  if (!code) return undefined;
  if (decl.kind === "def")
    return { ...entry, decl, roots: [code], args: call && argumentsOf({ ...call, target: decl }) };
  // The driver may have computed a lazy val already, unless it is transient.
  return isLazy(decl)
    ? { ...entry, decl, roots: [code], certain: entry.certain && has(decl, "@transient") }
    : undefined;
}

function reachedFrom(project: Project, { node, ref, callable }: Access): ReachableCallable[] {
  const call = wholeCall(node);
  const invocation = ref.decl?.kind === "def" || ref.decl?.kind === "class" ? invocationOf(project, call) : undefined;
  const decl = invocation?.target ?? ref.decl;
  if (!decl || decl.kind === "class") return [];
  const self = receiverOrigin(project, { node, ref, callable }, ownerOf(decl));
  const known = callable.instance;
  const instance = ref.self && known && linearization(project, known).includes(ref.self) ? known : undefined;
  const overrides = self === "static" ? [] : overridesOf(project, decl, instance);
  const options = [decl, ...overrides].filter((one) => !isAbstract(one));
  const isSure = options.length === 1 && isCertain(project, node, callable);
  const common = { from: { node, callable }, certain: isSure, self, instance };
  return options.flatMap((option) => enter(project, option, invocation, common) ?? []);
}

/** The `f` of `Ordering.by(f).reverse`. It is not called where there is nothing to compare. */
function comparingFunctions(project: Project, ordering: Expr): ReachableCallable[] {
  const { receiver, argLists } = callOf(resultOf(ordering));
  const own = argLists.flat().flatMap((arg): ReachableCallable[] => {
    const closure = closureOf(project, resultOf(arg), false);
    return closure ? [{ roots: closure.parts, closure, certain: false, self: "shipped" }] : [];
  });
  return receiver ? [...comparingFunctions(project, receiver), ...own] : own;
}

function entryPoints(project: Project, site: Site): ReachableCallable[] {
  if (site.closure) return [{ roots: site.closure.parts, closure: site.closure, certain: true, self: "shipped" }];
  if (site.role === "elements" || site.role === "result" || site.implicit || site.operator.purpose === "broadcast")
    return [];
  const value = site.value as Expr;
  const named = declOf(project, value);
  const closure = named && functionIn(project, named);
  if (closure) return [{ roots: closure.parts, closure, certain: true, self: "shipped" }];
  const given = typeOf(project, value);
  const type = /^scala\.(Option|Some)$/.test(libraryName(given)) ? elementOf(given) : given;
  if (libraryName(type) === "scala.Ordering")
    return comparingFunctions(project, (named && initializerOf(named)) ?? value);
  // Spark calls nothing on a zero value, which has no parent of its to implement.
  if (type.is !== "class" || !libraryAncestors(project, type.decl).some((name) => HAS_CALLBACKS.test(name))) return [];
  return allMembersOf(project, type.decl).flatMap((decl): ReachableCallable[] => {
    const certain = TASK_CALLBACKS.has(decl.name);
    if (decl.kind !== "def" || !decl.body || !(certain || OCCASIONAL_CALLBACKS.has(decl.name))) return [];
    const self = isStaticObject(type.decl) ? "static" : "shipped";
    return [{ roots: [decl.body], decl, certain, self, instance: type.decl }];
  });
}

/** Some functions, such as a checkpointed one and the second of `aggregate`, are written but called only by the driver. */
function runsOnDriver({ operator, parameter }: Site): boolean {
  return isCalledOnDriver(operator) || parameter?.calledByDriver === true;
}

/** A helper's argument may travel in a field of something that the helper ships, and be called only by the driver. */
function isOnlyCarried(project: Project, { inner, value }: Site): boolean {
  if (!inner?.closure) return inner !== undefined && isOnlyCarried(project, inner);
  const param = parameterFor(project, withWrappers(value as Expr));
  const mayBeIt = ({ ref: { decl } }: Access): boolean =>
    decl !== undefined &&
    isValue(decl) &&
    (decl.name === param?.name || (decl.kind === "binding" && typeNameOf(project, decl) === FUNCTION));
  return param !== undefined && ownerOf(param) !== undefined && !taskCodeOf(project, inner).accesses.some(mayBeIt);
}

export interface TaskCode {
  callables: ReachableCallable[];
  accesses: Access[];
}

export const taskCodeOf = memoized(
  (project: Project, site: Site): TaskCode => {
    const callables = runsOnDriver(site) || isOnlyCarried(project, site) ? [] : entryPoints(project, site);
    const accesses: Access[] = [];
    const seen = new Map<Node | undefined, boolean>();
    const add = (next: ReachableCallable): void => {
      if (seen.get(next.decl) === true || seen.get(next.decl) === next.certain) return;
      seen.set(next.decl, next.certain);
      callables.push(next);
    };
    for (const callable of callables) {
      const nodes = callable.roots.flatMap((root) => referencesIn(project, root));
      for (const node of nodes.filter((one) => !isOnRecord(project, one, callable))) {
        const access = { node, ref: resolveReference(project, node), callable };
        accesses.push(access);
        if (trailTo(callable).length < MAX_CALL_DEPTH) reachedFrom(project, access).forEach(add);
      }
    }
    return { callables, accesses };
  },
  { callables: [], accesses: [] },
);

/** Whether every run of the task gets to the node. */
export function isCertain(project: Project, node: Node, callable: ReachableCallable): boolean {
  return callable.certain && !callable.roots.some((root) => contains(root, node) && isConditional(project, node, root));
}

export function isInTask({ callables }: TaskCode, node: Node): boolean {
  return callables.some(({ roots }) => roots.some((root) => contains(root, node)));
}

/** The references from the closure down to this code, outermost first. */
export function trailTo(callable: ReachableCallable): (Name | Select)[] {
  return callable.from ? [...trailTo(callable.from.callable), callable.from.node] : [];
}
