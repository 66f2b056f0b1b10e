/**
 * A task sees a member as it is when the job runs. A copy has the value from when the closure was made.
 * This module says when the two can differ.
 */

import type { Refusal } from "../core/diagnostic.js";
import { refuse } from "../core/diagnostic.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callTaking, invocationOf } from "../semantic/calls.js";
import { type Decl, declarationsIn, declaredBy, definitionOf, isAbstract, ownerOf } from "../semantic/declarations.js";
import { libraryAncestors, linearization, subclassesOf } from "../semantic/hierarchy.js";
import { assignmentAt } from "../semantic/references.js";
import { resolveReference } from "../semantic/typing.js";
import type { ClassDef, Node, Statement } from "../syntax/ast.js";
import { ancestors, contains, nodesIn, withWrappers } from "../syntax/tree.js";
import { callersOf, mayRepeat } from "./callers.js";
import { enclosingCallable, isEager, isFunctionLiteral, isLazy, isOnDemand } from "./execution.js";
import { codeUntilLastRun, mayRun } from "./intervening-code.js";
import { nameAt, suppliersOf } from "./lookups.js";
import { reassignmentsOf } from "./mutation.js";
import type { Site } from "./site.js";

/** The statements that an instance's constructors run, each with its place in the order. */
const constructionOf = memoized((project: Project, cls: ClassDef): Map<Node, number> => {
  const classes = linearization(project, cls).toReversed();
  return new Map(classes.flatMap((one) => one.statements.filter(isEager)).map((node, index) => [node, index]));
}, new Map());

/** The project's def or class that is handed the instance, if the node is a `this` in an argument. */
function receiverOfThis(project: Project, node: Node): Node | undefined {
  const call = node.kind === "this" ? callTaking(withWrappers(node)) : undefined;
  return call && invocationOf(project, call)?.target;
}

/**
 * The first constructor statement that can lead to each member, by name,
 * and to each def or class that is handed the unfinished instance.
 */
const firstReached = memoized((project: Project, cls: ClassDef): Map<string | Node, number> => {
  const reached = new Map<string | Node, number>();
  const scopes = linearization(project, cls).map(declarationsIn);
  const codeNamed = (name: string): Node[] =>
    scopes
      .flatMap(({ term, type }) => [...(term.get(name) ?? []), ...(type.get(name) ?? [])])
      .map(definitionOf)
      .filter(isOnDemand);
  const enter = (root: Node, index: number): void => {
    for (const node of nodesIn(root)) {
      const target = nameAt(node) ?? receiverOfThis(project, node);
      if (target === undefined || reached.has(target)) continue;
      reached.set(target, index);
      for (const code of typeof target === "string" ? codeNamed(target) : [target]) enter(code, index);
    }
  };
  for (const [statement, index] of constructionOf(project, cls)) enter(statement, index);
  return reached;
}, new Map());

/** The first of the class's constructor statements that can get to `at`. */
function reachedAt(project: Project, cls: ClassDef, at: Node): number | undefined {
  const classes = linearization(project, cls);
  const enclosing = [at, ...ancestors(at)];
  const member = enclosing.find(({ parent }) => parent.kind === "class" && classes.includes(parent));
  if (member && !isOnDemand(member)) return constructionOf(project, cls).get(member);
  const keys = member ? declaredBy(member as Statement).map(({ name }) => name) : enclosing;
  return keys.map((key) => firstReached(project, cls).get(key)).find((index) => index !== undefined);
}

/** Whether some constructor can get to `at` before it has run `setter`. */
function mayPrecede(project: Project, at: Node, setter: Node, owner: ClassDef): boolean {
  const statement = [setter, ...ancestors(setter)].find(({ parent }) => parent === owner);
  return [owner, ...subclassesOf(project, owner)].some((cls) => {
    const setAt = statement && constructionOf(project, cls).get(statement);
    return setAt !== undefined && (reachedAt(project, cls, at) ?? Number.POSITIVE_INFINITY) <= setAt;
  });
}

/** The vals of an `App` are set by its `main`, and other code may call its methods before that. */
function mayPrecedeMain(project: Project, at: Node, owner: ClassDef): boolean {
  const callable = libraryAncestors(project, owner).includes("scala.App") ? enclosingCallable(at) : undefined;
  return callable?.kind === "def" && callersOf(project, callable).certain.some((use) => !contains(owner, use));
}

/** Why a read at `at` may come before a member has its value. For a local, the compiler rules that out. */
export function whyUninitialized(project: Project, decl: Decl, at: Node): Refusal | undefined {
  const name = `\`${decl.name}\``;
  for (const one of suppliersOf(project, decl)) {
    const owner = ownerOf(one);
    if (!owner || one.kind !== "binding" || isAbstract(one) || isLazy(one)) continue;
    if (mayPrecedeMain(project, at, owner))
      return refuse(
        `${name} is set only when \`main\` runs, and other code can call this method before that`,
        `Make ${name} a lazy val, or replace App with a \`main\` method.`,
      );
    if (mayPrecede(project, at, one, owner))
      return refuse(
        `the closure can be made during construction, before ${name} is initialized`,
        `Move the definition of ${name} up, or make it a lazy val or a constructor parameter.`,
      );
  }
  return undefined;
}

/** The first of these that may have another value later than it has at `at`. */
export function firstUnsettled(project: Project, decls: Decl[], at: Node): Decl | undefined {
  return decls.find((decl) => reassignmentsOf(project, decl).length > 0 || whyUninitialized(project, decl, at));
}

/** The left side of `other.limit = 1` or `other.limit += 1`. */
function isOnOtherInstance(project: Project, change: Node): boolean {
  return change.kind === "select" && assignmentAt(change) !== undefined && !resolveReference(project, change).self;
}

/** Whether one of `changes` may run between a copy made at `at` and the last run of the closure. */
export function mayChangeBeforeLastRun(project: Project, site: Site, at: Node, changes: Node[]): boolean {
  if (changes.length === 0) return false;
  const intervening = codeUntilLastRun(project, site, at);
  if (intervening) return mayRun(project, intervening, changes);
  // The job may run at any later time, so every change must be over and done with.
  return changes.some((change) => {
    const callable = enclosingCallable(change);
    if (callable?.kind === "class" && contains(callable, at) && !isOnOtherInstance(project, change)) {
      const isDeferred = ancestors(change, callable).some(isFunctionLiteral);
      return isDeferred || mayPrecede(project, at, change, callable);
    }
    return callable !== enclosingCallable(at) || change.start > at.start || mayRepeat(project, change);
  });
}

/** Why a copy of `decl` made at `at` may lack the value that `decl` has by the time the job runs. */
export function whyTooEarly(project: Project, site: Site, decl: Decl, at: Node): Refusal | undefined {
  const early = whyUninitialized(project, decl, at);
  const intervening = early && codeUntilLastRun(project, site, at);
  // A job that runs at once sees the same unset member, unless `main` sets it first.
  const callsMain = (code: Node): boolean => nodesIn(code).some((node) => nameAt(node) === "main");
  return intervening && !intervening.some(callsMain) ? undefined : early;
}

/** Whether constructing an instance can get to the member. */
export function isUsedInConstruction(project: Project, member: Decl, cls: ClassDef): boolean {
  return firstReached(project, cls).has(member.name);
}
