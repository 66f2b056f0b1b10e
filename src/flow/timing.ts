/** Whether a lazy val or a var has been filled by the time that a site's value is written. */

import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { wholeCall } from "../semantic/calls.js";
import { type Decl, has, initializerOf, isStaticObject, ownerOf } from "../semantic/declarations.js";
import { libraryAncestors } from "../semantic/hierarchy.js";
import { referencesTo } from "../semantic/references.js";
import { resolveReference } from "../semantic/typing.js";
import type { Expr, Node } from "../syntax/ast.js";
import { ancestors, contains, enclosingMember, fileOf, resultOf, selectionOn } from "../syntax/tree.js";
import { isInside } from "./closure.js";
import { enclosingCallable, isConditional, isFunctionLiteral, isRunAtOnce } from "./execution.js";
import { isInShippedFunction } from "./operator-calls.js";
import type { Site } from "./site.js";
import { isInTask, taskCodeOf } from "./task-code.js";

export enum Timing {
  Never,
  Maybe,
  Before,
}

const MAX_CALLERS = 6;
/** Where this many uses and callers settle nothing, the answer is "maybe". */
const MAX_STEPS = 100;

interface Search {
  visited: Set<Decl>;
  steps: number;
}

/** All of the statement that ships a value runs before any task does. */
function statementOf(node: Node, routine: Node): Node {
  return (
    [node, ...ancestors(node, routine)].find(({ parent }) => parent.kind === "block" || parent === routine) ?? node
  );
}

/** The places that the driver passes on its way to the site: the site's own call, its callers, and theirs. */
export const approachesTo = memoized((project: Project, site: Site): Node[] => {
  const places: Node[] = [site.call];
  for (let index = 0; index < places.length && index < MAX_CALLERS; index++) {
    const routine = enclosingCallable(places[index] as Node);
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

function runsInTask(project: Project, node: Node, { closure, value }: Site): boolean {
  if (closure && isInside(closure, node)) return !closure.computed.some((expr) => contains(expr, node));
  return (
    isInShippedFunction(project, node) || (contains(value, node) && ancestors(node, value).some(isFunctionLiteral))
  );
}

/** Whether the node selects from an object that has nothing to do with the statement of `place`. */
function isOnAnotherObject(project: Project, node: Node, place: Node, routine: Node): boolean {
  if (node.kind !== "select") return false;
  const statement = statementOf(place, routine);
  const target = resultOf(node.target);
  if (target.kind === "new") return statementOf(node, routine) === wholeCall(node) && !contains(statement, node);
  const local = target.kind === "name" ? resolveReference(project, target).local : undefined;
  const made = local?.kind === "binding" ? initializerOf(local) : undefined;
  if (!local || made?.kind !== "new" || (made.of.kind === "parent" && made.of.argLists.flat().length > 0)) return false;
  const isBareCall = (use: Expr): boolean => statementOf(use, routine) === wholeCall(selectionOn(use) ?? use);
  return referencesTo(project, local).certain.every((use) => isBareCall(use) && !contains(statement, use));
}

/** Callers are not followed where they could give nothing earlier than `known`. */
function timingOf(project: Project, node: Node, site: Site, search: Search, known: Timing): Timing {
  if (++search.steps > MAX_STEPS) return Timing.Maybe;
  const { visited } = search;
  if (runsInTask(project, node, site)) return Timing.Never;
  const routine = enclosingCallable(node);
  const code: Node = routine?.kind === "binding" ? routine.parent : (routine ?? fileOf(node));
  const functions = ancestors(node, code).filter(
    (at) => isFunctionLiteral(at) && !contains(at, site.call) && !isRunAtOnce(project, at),
  );
  if (functions.length > 0) return isInTask(taskCodeOf(project, site), node) ? Timing.Never : Timing.Maybe;
  const sharing = (place: Node): Node => ancestors(node).find((at) => contains(at, place)) ?? code;
  const approach = approachesTo(project, site).find(
    (place) => enclosingCallable(place) === routine && fileOf(place) === fileOf(node),
  );
  if (approach && isOnAnotherObject(project, node, approach, code)) return Timing.Never;
  if (approach)
    return node.start < statementOf(approach, code).end && !isConditional(project, node, sharing(approach))
      ? Timing.Before
      : Timing.Maybe;
  const cap = isConditional(project, node, code) ? Timing.Maybe : Timing.Before;
  if (!routine) return Timing.Maybe;
  if (routine.kind === "class") return isStaticObject(routine) && !contains(routine, site.call) ? Timing.Maybe : cap;
  if (visited.has(routine) || cap <= known) return Timing.Never;
  if (visited.size > 50 || isCalledFromOutside(project, routine)) return Timing.Maybe;
  visited.add(routine);
  const { certain, possible } = referencesTo(project, routine);
  let timing = known;
  for (const one of certain) if (timing < cap) timing = Math.max(timing, timingOf(project, one, site, search, timing));
  for (const one of possible) {
    if (timing === Timing.Never) timing = Math.min(timingOf(project, one, site, search, timing), Timing.Maybe);
  }
  return Math.min(cap, timing);
}

/** When the earliest of these nodes runs on the driver, relative to the site. */
export function earliest(project: Project, nodes: Node[], site: Site): Timing {
  const search: Search = { visited: new Set(), steps: 0 };
  let timing = Timing.Never;
  const member = enclosingMember(site.call);
  const own = new Set(nodes.filter((node) => member.start <= node.start && enclosingMember(node) === member));
  for (const node of [...own, ...nodes.filter((other) => !own.has(other))]) {
    search.visited.clear();
    timing = Math.max(timing, timingOf(project, node, site, search, timing));
    if (timing === Timing.Before) break;
  }
  return timing;
}
