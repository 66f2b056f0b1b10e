/**
 * Has this code run on the driver by the time that a site's value is written?
 *
 * Bound: `MAX_STEPS` uses and callers. Where those settle nothing, the answer is `Maybe`.
 */

import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { wholeCall } from "../semantic/calls.js";
import { type Decl, initializerOf, isStaticObject } from "../semantic/declarations.js";
import { referencesTo } from "../semantic/references.js";
import { resolveReference } from "../semantic/typing.js";
import type { Expr, Node } from "../syntax/ast.js";
import { ancestors, contains, enclosingMember, fileOf, resultOf, selectionOn } from "../syntax/tree.js";
import { type Answer, constructedBy, implicitCallerOf, searchCallers, type Visit } from "./callers.js";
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

export const MAX_STEPS = 100;

/** Further from the site, one caller says too little about the order in all the others. */
const NEAREST_CALLERS = 6;

/** All of the statement that ships a value runs before any task does. */
function statementOf(node: Node, callable: Node): Node {
  return (
    [node, ...ancestors(node, callable)].find(({ parent }) => parent.kind === "block" || parent === callable) ?? node
  );
}

/** The places that the driver passes on its way to the site: the site's own call, its callers, and theirs. */
export const approachesTo = memoized((project: Project, site: Site): Node[] => {
  const places: Node[] = [];
  const visit = (place: Node, callable: Decl | undefined): Visit =>
    places.push(place) > NEAREST_CALLERS || (callable && constructedBy(callable)) ? "prune" : "follow";
  searchCallers(project, [site.call], visit, { certainOnly: true });
  return places;
}, []);

function isInTaskFunction(project: Project, node: Node, { closure, value }: Site): boolean {
  if (closure && isInside(closure, node)) return !closure.computed.some((expr) => contains(expr, node));
  return (
    isInShippedFunction(project, node) || (contains(value, node) && ancestors(node, value).some(isFunctionLiteral))
  );
}

/** Whether the node selects from an object that has nothing to do with the statement of `place`. */
function isOnAnotherObject(project: Project, node: Node, place: Node, callable: Node): boolean {
  if (node.kind !== "select") return false;
  const statement = statementOf(place, callable);
  const target = resultOf(node.target);
  if (target.kind === "new") return statementOf(node, callable) === wholeCall(node) && !contains(statement, node);
  const local = target.kind === "name" ? resolveReference(project, target).local : undefined;
  const made = local?.kind === "binding" ? initializerOf(local) : undefined;
  if (!local || made?.kind !== "new" || (made.of.kind === "parent" && made.of.argLists.flat().length > 0)) return false;
  const isBareCall = (use: Expr): boolean => statementOf(use, callable) === wholeCall(selectionOn(use) ?? use);
  return referencesTo(project, local).certain.every((use) => isBareCall(use) && !contains(statement, use));
}

function codeOf(node: Node, callable: Decl | undefined): Node {
  return callable?.kind === "binding" ? callable.parent : (callable ?? fileOf(node));
}

/** For a node in the same callable as a place on the way to the site. */
function timingBeside(project: Project, node: Node, approach: Node, code: Node): Timing {
  if (isOnAnotherObject(project, node, approach, code)) return Timing.Never;
  const shared = ancestors(node).find((at) => contains(at, approach)) ?? code;
  const isBefore = node.start < statementOf(approach, code).end && !isConditional(project, node, shared);
  return isBefore ? Timing.Before : Timing.Maybe;
}

/** `undefined` if it depends on the callers. */
function timingOf(project: Project, node: Node, callable: Decl | undefined, site: Site): Timing | undefined {
  if (isInTaskFunction(project, node, site)) return Timing.Never;
  const code = codeOf(node, callable);
  const isDeferred = ancestors(node, code).some(
    (at) => isFunctionLiteral(at) && !contains(at, site.call) && !isRunAtOnce(project, at),
  );
  if (isDeferred) return isInTask(taskCodeOf(project, site), node) ? Timing.Never : Timing.Maybe;
  const approach = approachesTo(project, site).find(
    (place) => enclosingCallable(place) === callable && fileOf(place) === fileOf(node),
  );
  if (approach) return timingBeside(project, node, approach, code);
  if (!callable) return Timing.Maybe;
  if (callable.kind === "class") {
    const mayStartLater = isStaticObject(callable) && !contains(callable, site.call);
    return mayStartLater || isConditional(project, node, code) ? Timing.Maybe : Timing.Before;
  }
  // The project does not show when an entry point runs, nor which constructor has built an instance.
  const caller = implicitCallerOf(project, callable);
  return caller === "launcher" || caller === "framework" || constructedBy(callable) ? Timing.Maybe : undefined;
}

/** When the earliest of these nodes runs on the driver, relative to the site. */
export function earliest(project: Project, nodes: Node[], site: Site): Timing {
  const member = enclosingMember(site.call);
  const nearestFirst = [...new Set([...nodes.filter((node) => contains(member, node)), ...nodes])];
  const search = (wanted: Timing): Answer => {
    const certainOnly = wanted === Timing.Before;
    const visit = (node: Node, callable: Decl | undefined): Visit => {
      const timing = timingOf(project, node, callable, site);
      if (timing !== undefined) return timing >= wanted ? "found" : "prune";
      return certainOnly && isConditional(project, node, codeOf(node, callable)) ? "prune" : "follow";
    };
    return searchCallers(project, nearestFirst, visit, { certainOnly, limit: MAX_STEPS });
  };
  if (search(Timing.Maybe) === "no") return Timing.Never;
  return search(Timing.Before) === "yes" ? Timing.Before : Timing.Maybe;
}
