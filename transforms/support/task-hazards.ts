/** A cure lets a task run on a copy of the driver's objects. These are the ways in which a copy is not as good. */
import type { Analysis } from "../../src/analysis/analysis.js";
import { usesIn } from "../../src/analysis/capture/uses.js";
import { routineOf } from "../../src/analysis/execution.js";
import { taskWrites } from "../../src/analysis/rules/lost-update.js";
import { allFaults } from "../../src/analysis/serialization/faults.js";
import { isInShippedFunction } from "../../src/analysis/shipping/operator-calls.js";
import { rawFaults, type Site, sitesAt } from "../../src/analysis/shipping/sites.js";
import { isInTask, originOf, taskCodeOf } from "../../src/analysis/task-code.js";
import { type Decl, has, isValue } from "../../src/model/declarations.js";
import { linearization, subclassesOf } from "../../src/model/hierarchy.js";
import { memoized } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { referencesTo } from "../../src/model/references.js";
import { ancestors, fileOf, indexOf, isReference, selectionOn } from "../../src/model/tree.js";
import { libraryName } from "../../src/model/types.js";
import { typeOf, typeOfDecl } from "../../src/model/typing.js";
import { SEQUENCE_SOURCES } from "../../src/spark/purity.js";
import type { ClassDef, Node } from "../../src/syntax/ast.js";

/** What changes once each task has state of its own, where the source reads as if they shared it. */
export const sharedStateRisk = memoized((project: Project, site: Site): string | undefined => {
  const write = taskWrites(project, site).find(({ node, reach }) => originOf(project, node, reach) === "shipped");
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

/** Every site that ships an instance of the class, or of one related to it. An edit to the class affects them all. */
export const sitesShipping = memoized((analysis: Analysis, cls: ClassDef): Site[] => {
  const { project } = analysis;
  const kinds = [cls, ...subclassesOf(project, cls)];
  const family = new Set(kinds.flatMap((one) => linearization(project, one)));
  const named = kinds
    .filter(({ form }) => form !== "anonymous")
    .flatMap(({ name }) => project.filesThat("mentions", name));
  const files = new Set([...[...family].map(fileOf), ...named]);
  const ships = (site: Site): boolean =>
    allFaults(rawFaults(analysis, site)).some(
      ({ step }) =>
        (step.kind === "field" && kinds.includes(step.instance)) ||
        (step.kind === "plain-class" && kinds.includes(step.cls)),
    );
  return [...files].flatMap((file) => indexOf(file).nodes.flatMap((node) => sitesAt(analysis, node))).filter(ships);
}, []);

function isInstanceOf(project: Project, node: Node, cls: ClassDef): boolean {
  const type = isReference(node) || node.kind === "this" ? typeOf(project, node) : undefined;
  return (
    type?.is === "class" &&
    (linearization(project, type.decl).includes(cls) || linearization(project, cls).includes(type.decl))
  );
}

/** Whether a task does more with a shipped instance than call its members: it may compare it, copy it or hand it back. */
export const isUsedAsValue = memoized((analysis: Analysis, cls: ClassDef): boolean => {
  const { project } = analysis;
  const isWholeUse = (name: string | undefined): boolean =>
    name === undefined || /^(copy|clone|eq|ne|==|!=|equals|hashCode|toString|->|\+|product\w+)$/.test(name);
  return sitesShipping(analysis, cls).some((site) => {
    if (site.role === "elements" || site.role === "result" || /^(aggregate|fold|treeAggregate)/.test(site.method))
      return site.role !== "function";
    const { reaches, touches } = taskCodeOf(project, site);
    const own = reaches
      .filter(({ self }) => self === "shipped")
      .flatMap(({ roots }) => roots.flatMap((root) => usesIn(project, root)));
    if (
      own.some(
        ({ how, self, decl, node }) =>
          self &&
          (linearization(project, cls).includes(self) || linearization(project, self).includes(cls)) &&
          (how === "this" ? node.kind !== "this" || !node.super : !decl && isReference(node) && isWholeUse(node.name)),
      )
    )
      return true;
    return touches.some(
      ({ node, ref, reach }) =>
        ref.decl &&
        isValue(ref.decl) &&
        isInstanceOf(project, node, cls) &&
        isWholeUse(selectionOn(node)?.name) &&
        originOf(project, node, reach) === "shipped",
    );
  });
}, false);

/** Whether a task can get to one of these nodes, by any chain of calls. */
export function mayRunInTask(project: Project, nodes: Node[], sites: Site[]): boolean {
  const pending = new Set(nodes);
  const routines = new Set<Decl>();
  for (const node of pending) {
    if (
      pending.size > 2000 ||
      isInShippedFunction(project, node) ||
      sites.some((site) => isInTask(taskCodeOf(project, site), node))
    )
      return true;
    const routine = routineOf(node);
    if (
      ancestors(node, routine).some(
        ({ kind, parent }) =>
          (kind === "lambda" || kind === "cases") && (parent.kind === "val" || parent.kind === "def"),
      )
    )
      return true;
    if (!routine || routine.kind === "class" || routines.has(routine)) continue;
    if (
      has(routine, "implicit") ||
      /^(toString|hashCode|equals|compare|compareTo|apply|unapply|readObject|readResolve)$/.test(routine.name)
    )
      return true;
    routines.add(routine);
    const { certain, possible } = referencesTo(project, routine);
    for (const use of [...certain, ...possible]) pending.add(use);
  }
  return false;
}
