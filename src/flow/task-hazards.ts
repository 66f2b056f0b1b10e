/** Which code a task can get to, and which of the driver's state it changes there. */

import { containerKind, isLazyContainer } from "../catalog/containers.js";
import { libraryMember } from "../catalog/library-parents.js";
import { SEQUENCE_SOURCES } from "../catalog/purity.js";
import { CALLED_UNSEEN, DRIVER_SIDE_CALLS } from "../catalog/state.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { taskWrites } from "../rules/lost-update.js";
import { callOf, callTaking, invocationOf, parameterFor, wholeCall } from "../semantic/calls.js";
import { type Decl, has, isObject, isStatic, isValue, ownerOf } from "../semantic/declarations.js";
import { findMember, libraryAncestors, linearization, subclassesOf } from "../semantic/hierarchy.js";
import { assignmentAt, constructionsOf } from "../semantic/references.js";
import { libraryName } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import type { ClassDef, Expr, Node, SourceFile } from "../syntax/ast.js";
import { ancestors, chainRoot, closest, contains, fileOf, isExpr, resultOf, withWrappers } from "../syntax/tree.js";
import { isMethodValue } from "./closure.js";
import { enclosingCallable, isFunctionLiteral } from "./execution.js";
import { allReferences, isUnobserved } from "./mutation.js";
import { sourceOfBinder } from "./non-null.js";
import { isInShippedFunction } from "./operator-calls.js";
import type { Site } from "./site.js";
import { originOf, type ReachableCallable, taskCodeOf } from "./task-code.js";
import { callsByConversion } from "./writes.js";

/** What changes once each task has state of its own, where the source reads as if they shared it. */
export const sharedStateRisk = memoized((project: Project, site: Site): string | undefined => {
  const write = taskWrites(project, site).find(
    ({ node, ref: { decl }, callable }) =>
      originOf(project, node, callable) === "shipped" && !(decl && isUnobserved(project, decl)),
  );
  if (write) return `each task would change its own copy of \`${write.node.name}\``;
  const random = taskCodeOf(project, site).accesses.find(({ node, ref: { decl }, callable }) => {
    return (
      decl &&
      isValue(decl) &&
      SEQUENCE_SOURCES.has(libraryName(typeOfDecl(project, decl))) &&
      originOf(project, node, callable) === "shipped"
    );
  });
  return random && `each task would draw the same numbers from its copy of \`${random.node.name}\``;
}, undefined);

/** The files that declare or name the class, its parents or its subclasses. */
export const filesAround = memoized((project: Project, cls: ClassDef): SourceFile[] => {
  const kinds = [cls, ...subclassesOf(project, cls)];
  const family = kinds.flatMap((one) => linearization(project, one));
  const named = kinds
    .filter(({ form }) => form !== "anonymous")
    .flatMap((kind) => project.dependentsThat("mentions", kind.name, kind));
  return [...new Set([...family.map(fileOf), ...named])];
}, []);

/** A function that is not run on the spot, by a collection or by one of Spark's driver-side calls, may end up anywhere. */
export function mayTravel(project: Project, node: Node): boolean {
  if (
    !isExpr(node) ||
    !(isFunctionLiteral(node) || (wholeCall(node) === node && isMethodValue(project, node))) ||
    node.parent.kind === "try"
  )
    return false;
  const taker = callTaking(withWrappers(node));
  const call = taker && taker.kind !== "parent" ? callOf(taker) : undefined;
  if (!call?.receiver || invocationOf(project, call.node)) return true;
  const receiver = libraryName(typeOf(project, call.receiver));
  const isLazy = isLazyContainer(receiver) || isLazyContainer(libraryName(typeOf(project, call.node)));
  return isLazy || !(containerKind(receiver) || DRIVER_SIDE_CALLS.has(call.name));
}

function isCalledUnseen(project: Project, routine: Decl): boolean {
  const owner = ownerOf(routine);
  const isCallback =
    owner !== undefined &&
    libraryAncestors(project, owner).some((parent) => {
      const offered = libraryMember(parent, routine.name);
      return offered === "yes" || (offered === "maybe" && (has(routine, "override") || owner.form === "anonymous"));
    });
  return isCallback || has(routine, "implicit") || CALLED_UNSEEN.has(routine.name);
}

const MAX_CALLERS = 2000;

/** A setter is called by assigning to its getter. */
function callsTo(project: Project, routine: Decl): Node[] {
  const owner = ownerOf(routine);
  const getters = owner && routine.name.endsWith("_=") ? findMember(project, owner, routine.name.slice(0, -2)) : [];
  const assignments = getters.flatMap((getter) => allReferences(project, getter)).filter(assignmentAt);
  return [...allReferences(project, routine), ...assignments, ...callsByConversion(project, routine)];
}

/** Whether some chain of calls leads from a node that `isStart` accepts to one of `nodes`. */
export function isReached(project: Project, nodes: Node[], isStart: (node: Node, routine?: Decl) => boolean): boolean {
  const pending = new Set(nodes);
  const routines = new Set<Decl>();
  for (const node of pending) {
    const routine = enclosingCallable(node);
    if (pending.size > MAX_CALLERS || isStart(node, routine)) return true;
    if (!routine || routines.has(routine)) continue;
    routines.add(routine);
    // The body of an inner class runs wherever one is built, and may read its outer instance.
    const isInner = routine.kind === "class" && !isStatic(routine);
    if (isInner) for (const use of constructionsOf(project, routine)) pending.add(use);
    if (routine.kind !== "class" || (isInner && isObject(routine)))
      for (const use of callsTo(project, routine)) pending.add(use);
  }
  return false;
}

function isReachedFromTasks(project: Project, nodes: Node[], sites: Site[], travels: (code: Node) => boolean): boolean {
  const roots = new Set(
    sites.flatMap((site) => taskCodeOf(project, site).callables.flatMap((callable) => callable.roots)),
  );
  return isReached(project, nodes, (node, routine) => {
    const isUnseen = routine !== undefined && routine.kind !== "class" && isCalledUnseen(project, routine);
    return (
      isUnseen ||
      isInShippedFunction(project, node) ||
      [node, ...ancestors(node)].some((at) => roots.has(at)) ||
      [node, ...ancestors(node, routine)].some(travels)
    );
  });
}

/** Whether a task could get to one of these nodes, by any chain of calls and any function that gets away. */
export function mayRunInTask(project: Project, nodes: Node[], sites: Site[]): boolean {
  return isReachedFromTasks(project, nodes, sites, (code) => mayTravel(project, code));
}

/** A function that is given to a library, or to a def that only calls it, as in `withSpark { spark => … }`. */
function isCallback(project: Project, code: Node): boolean {
  if (!isExpr(code) || !callTaking(withWrappers(code))) return false;
  const param = parameterFor(project, withWrappers(code));
  if (!param) return true;
  const isCalledThere = (use: Expr): boolean =>
    wholeCall(use) !== use && !ancestors(use, param.parent).some(isFunctionLiteral);
  return param.parent.kind === "def" && allReferences(project, param).every(isCalledThere);
}

/** Like `mayRunInTask`, but callbacks, such as those of an option parser, are taken to run on the driver. */
export function isRunByTasks(project: Project, nodes: Node[], sites: Site[]): boolean {
  return isReachedFromTasks(project, nodes, sites, (code) => mayTravel(project, code) && !isCallback(project, code));
}

/** Whether the value is the driver's, or is taken out of something that is, as `x` is in `shipped.foreach(x => …)`. */
function isFromDriver(project: Project, expr: Expr, callable: ReachableCallable): boolean {
  const root = chainRoot(resultOf(expr));
  if (originOf(project, root, callable) === "shipped") return true;
  const local = root.kind === "name" ? resolveReference(project, root).local : undefined;
  const binder = local && closest(local, "val", "lambda", "cases", "match", "enumerator", "def");
  if (!binder || binder.kind === "def" || binder === callable.closure?.node) return false;
  const source = sourceOfBinder(binder);
  return source !== undefined && source.end <= expr.start && isFromDriver(project, source, callable);
}

/** Whether this site calls its way to one of the nodes, on an object that comes from the driver. */
export function isRunBySite(project: Project, nodes: Node[], site: Site): boolean {
  const { callables } = taskCodeOf(project, site);
  return isReached(project, nodes, (node) =>
    callables.some(
      (callable) =>
        isExpr(node) && callable.roots.some((root) => contains(root, node)) && isFromDriver(project, node, callable),
    ),
  );
}
