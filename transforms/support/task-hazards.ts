/** Which code a task can get to, and which of the driver's state it changes there. */
import type { Analysis } from "../../src/analysis/analysis.js";
import { isMethodValue } from "../../src/analysis/capture/closure.js";
import { isFunctionLiteral, routineOf } from "../../src/analysis/execution.js";
import { taskWrites } from "../../src/analysis/rules/lost-update.js";
import { allFaults } from "../../src/analysis/serialization/faults.js";
import { isInShippedFunction } from "../../src/analysis/shipping/operator-calls.js";
import { rawFaults, type Site, sitesIn } from "../../src/analysis/shipping/sites.js";
import { isInTask, originOf, taskCodeOf } from "../../src/analysis/task-code.js";
import { callOf, callTaking, invocationOf, wholeCall } from "../../src/model/calls.js";
import { type Decl, has, isObject, isStatic, isValue, ownerOf } from "../../src/model/declarations.js";
import { findMember, libraryAncestors, linearization, subclassesOf } from "../../src/model/hierarchy.js";
import { memoized } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { assignmentAt, constructionsOf } from "../../src/model/references.js";
import { ancestors, fileOf, isExpr, withWrappers } from "../../src/model/tree.js";
import { libraryName } from "../../src/model/types.js";
import { typeOf, typeOfDecl } from "../../src/model/typing.js";
import { containerKind, isLazyContainer } from "../../src/spark/containers.js";
import { libraryMember } from "../../src/spark/library-parents.js";
import { SEQUENCE_SOURCES } from "../../src/spark/purity.js";
import { CALLED_UNSEEN, DRIVER_SIDE_CALLS } from "../../src/spark/state.js";
import type { ClassDef, Node, SourceFile } from "../../src/syntax/ast.js";
import { allReferences, isUnobserved } from "./changes.js";

/** What changes once each task has state of its own, where the source reads as if they shared it. */
export const sharedStateRisk = memoized((project: Project, site: Site): string | undefined => {
  const write = taskWrites(project, site).find(
    ({ node, ref: { decl }, reach }) =>
      originOf(project, node, reach) === "shipped" && !(decl && isUnobserved(project, decl)),
  );
  if (write) return `each task would change its own copy of \`${write.node.name}\``;
  const random = taskCodeOf(project, site).touches.find(({ node, ref: { decl }, reach }) => {
    return (
      decl &&
      isValue(decl) &&
      SEQUENCE_SOURCES.has(libraryName(typeOfDecl(project, decl))) &&
      originOf(project, node, reach) === "shipped"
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

/** Every site that ships an instance of the class, or of one related to it. An edit to the class affects them all. */
export const sitesShipping = memoized((analysis: Analysis, cls: ClassDef): Site[] => {
  const { project } = analysis;
  const kinds = [cls, ...subclassesOf(project, cls)];
  const ships = (site: Site): boolean =>
    allFaults(rawFaults(analysis, site)).some(
      ({ step }) =>
        (step.kind === "field" && kinds.includes(step.instance)) ||
        (step.kind === "plain-class" && kinds.includes(step.cls)),
    );
  return filesAround(project, cls)
    .flatMap((file) => sitesIn(analysis, file))
    .filter(ships);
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

/** A setter is called by assigning to its getter. */
function callsTo(project: Project, routine: Decl): Node[] {
  const owner = ownerOf(routine);
  const getters = owner && routine.name.endsWith("_=") ? findMember(project, owner, routine.name.slice(0, -2)) : [];
  const assignments = getters.flatMap((getter) => allReferences(project, getter)).filter(assignmentAt);
  return [...allReferences(project, routine), ...assignments];
}

/** Whether a task can get to one of these nodes, by any chain of calls. */
export function mayRunInTask(project: Project, nodes: Node[], sites: Site[]): boolean {
  const pending = new Set(nodes);
  const routines = new Set<Decl>();
  for (const node of pending) {
    if (pending.size > 2000 || isInShippedFunction(project, node)) return true;
    if (sites.some((site) => isInTask(taskCodeOf(project, site), node))) return true;
    const routine = routineOf(node);
    if ([node, ...ancestors(node, routine)].some((at) => mayTravel(project, at))) return true;
    if (!routine || routines.has(routine)) continue;
    routines.add(routine);
    if (routine.kind !== "class" && isCalledUnseen(project, routine)) return true;
    // The body of an inner class runs wherever one is built, and may read its outer instance.
    const isInner = routine.kind === "class" && !isStatic(routine);
    if (isInner) for (const use of constructionsOf(project, routine)) pending.add(use);
    if (routine.kind === "class" && !(isInner && isObject(routine))) continue;
    for (const use of callsTo(project, routine)) pending.add(use);
  }
  return false;
}
