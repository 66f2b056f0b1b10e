/** Whether a lazy val or a var has been filled by the time that a site's value is written. */
import { type Decl, has, isStaticObject, ownerOf } from "../../model/declarations.js";
import { libraryAncestors } from "../../model/hierarchy.js";
import { memoized } from "../../model/memo.js";
import type { Project } from "../../model/project.js";
import { referencesTo } from "../../model/references.js";
import { ancestors, contains, enclosingMember, fileOf } from "../../model/tree.js";
import type { Node } from "../../syntax/ast.js";
import type { Analysis } from "../analysis.js";
import { isInside } from "../capture/closure.js";
import { isConditional, isFunctionLiteral, isRunAtOnce, routineOf } from "../execution.js";
import { isInShippedFunction } from "../shipping/operator-calls.js";
import { rawFaults, type Site } from "../shipping/sites.js";
import { isInTask, taskCodeOf } from "../task-code.js";
import { type Fault, type Link, pruned, uncertain, via, Weight } from "./faults.js";

export enum Timing {
  Never,
  Maybe,
  Before,
}

const MAX_CALLERS = 6;

/** The end of the statement that ships the value. All of it runs before any task does. */
function statementEnd(node: Node, routine: Node): number {
  const statement = [node, ...ancestors(node, routine)].find(
    ({ parent }) => parent.kind === "block" || parent === routine,
  );
  return (statement ?? node).end;
}

/** The places that the driver passes on its way to the site: the site's own call, its callers, and theirs. */
const approachesTo = memoized((project: Project, site: Site): Node[] => {
  const places: Node[] = [site.call];
  for (let index = 0; index < places.length && index < MAX_CALLERS; index++) {
    const routine = routineOf(places[index] as Node);
    if (routine && routine.kind !== "class")
      places.push(...referencesTo(project, routine).certain.filter((node) => !places.includes(node)));
  }
  return places;
}, []);

/** Code that a library calls, though nothing in the project does. Spark's own callbacks run in tasks. */
function isCalledFromOutside(project: Project, routine: Decl): boolean {
  const owner = ownerOf(routine);
  const parents = owner ? libraryAncestors(project, owner).filter((name) => !/^(java\.io|scala)\./.test(name)) : [];
  const isForeign = parents.some(
    (name) => !name.startsWith("org.apache.spark.") || name.startsWith("org.apache.spark.ml."),
  );
  return routine.name === "main" || (has(routine, "override") && isForeign);
}

function timingOf(project: Project, node: Node, site: Site, visited: Set<Decl>): Timing {
  if (
    (site.closure && isInside(site.closure, node) && !site.closure.computed.some((expr) => contains(expr, node))) ||
    isInShippedFunction(project, node)
  )
    return Timing.Never;
  const routine = routineOf(node);
  const code: Node = routine?.kind === "binding" ? routine.parent : (routine ?? fileOf(node));
  const functions = ancestors(node, code).filter(
    (at) => isFunctionLiteral(at) && !contains(at, site.call) && !isRunAtOnce(project, at),
  );
  if (functions.length > 0) return isInTask(taskCodeOf(project, site), node) ? Timing.Never : Timing.Maybe;
  const sharing = (place: Node): Node => ancestors(node).find((at) => contains(at, place)) ?? code;
  const approach = approachesTo(project, site).find(
    (place) => routineOf(place) === routine && fileOf(place) === fileOf(node),
  );
  if (approach)
    return node.start < statementEnd(approach, code) && !isConditional(project, node, sharing(approach))
      ? Timing.Before
      : Timing.Maybe;
  const cap = isConditional(project, node, code) ? Timing.Maybe : Timing.Before;
  if (!routine) return Timing.Maybe;
  if (routine.kind === "class") return isStaticObject(routine) && !contains(routine, site.call) ? Timing.Maybe : cap;
  if (visited.has(routine)) return Timing.Never;
  if (visited.size > 50 || isCalledFromOutside(project, routine)) return Timing.Maybe;
  visited.add(routine);
  const { certain, possible } = referencesTo(project, routine);
  const callers = [
    ...certain.map((one) => timingOf(project, one, site, visited)),
    ...possible.map((one) => Math.min(timingOf(project, one, site, visited), Timing.Maybe)),
  ];
  return Math.min(cap, Math.max(Timing.Never, ...callers));
}

/** When the earliest of these nodes runs on the driver, relative to the site. */
export function earliest(project: Project, nodes: Node[], site: Site): Timing {
  let timing = Timing.Never;
  for (const node of nodes.toSorted(
    (a, b) =>
      Number(enclosingMember(b) === enclosingMember(site.call)) -
      Number(enclosingMember(a) === enclosingMember(site.call)),
  )) {
    timing = Math.max(timing, timingOf(project, node, site, new Set()));
    if (timing === Timing.Before) break;
  }
  return timing;
}

export function settle(project: Project, faults: Fault[], site: Site, done = new Map<Fault, Fault[]>()): Fault[] {
  const settleOne = (fault: Fault): Fault[] => {
    const { step } = fault;
    const timing =
      step.kind === "filled" && fault.weight > Weight.Opaque ? earliest(project, step.by, site) : Timing.Before;
    const causes = timing === Timing.Never ? [] : via(step as Link, settle(project, fault.causes, site, done));
    if (timing !== Timing.Maybe || step.kind !== "filled") return causes;
    return uncertain(
      `it fails only if the driver has already ${has(step.decl, "lazy") || step.decl.kind === "class" ? "used" : "set"} \`${step.decl.name}\``,
      causes,
    );
  };
  return faults.flatMap((fault) => {
    if (!fault.timed) return [fault];
    if (!done.has(fault)) done.set(fault, settleOne(fault));
    return done.get(fault) ?? [];
  });
}

/** What is wrong with a site's value, at the time that Spark writes it. */
export const faultsAt = memoized((analysis: Analysis, site: Site): Fault[] => {
  const raw = rawFaults(analysis, site);
  // A checkpoint is the one place where a DStream lets itself be written.
  const relevant = site.operator.checkpoint
    ? pruned(raw, ({ step }) => !(step.kind === "library" && step.name.endsWith("DStream")))
    : raw;
  return settle(analysis.project, relevant, site);
}, []);
