/**
 * A task sees a member as it is when the job runs. A copy has the value from when the closure was made.
 * This module says when the two can differ.
 */
import { isOnDemand, routineOf } from "../../src/analysis/execution.js";
import type { Site } from "../../src/analysis/shipping/sites.js";
import { callOf, callTaking, invocationOf, wholeCall } from "../../src/model/calls.js";
import {
  type Decl,
  declarationsIn,
  declaredBy,
  definitionOf,
  isAbstract,
  isVar,
  ownerOf,
} from "../../src/model/declarations.js";
import { linearization, overridesOf, subclassesOf } from "../../src/model/hierarchy.js";
import { sparkKind } from "../../src/model/library-calls.js";
import { memoized } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { assignmentsTo, referencesInOwnFile, referencesTo } from "../../src/model/references.js";
import { ancestors, contains, isExpr, isReference, nodesIn, selectionOn, withWrappers } from "../../src/model/tree.js";
import { typeOf } from "../../src/model/typing.js";
import { ACTIONS } from "../../src/spark/operators.js";
import type { ClassDef, Expr, Node } from "../../src/syntax/ast.js";

const SAVES = /^(save|saveAsTable|insertInto|parquet|csv|json|orc|text|jdbc)$/;

function isAction(project: Project, node: Expr): boolean {
  const { receiver, name, argLists } = callOf(node);
  const kind = receiver && sparkKind(project, typeOf(project, receiver));
  if (name === "collect" && argLists.flat().length > 0) return false;
  return kind === "Writer" ? SAVES.test(name) : (kind === "RDD" || kind === "Dataset") && ACTIONS.has(name);
}

/** The actions that consume a lazy value, or `undefined` if it gets away to code that cannot be followed. */
function actionsOn(project: Project, value: Expr, depth = 0): Expr[] | undefined {
  if (isAction(project, value)) return [value];
  const placed = withWrappers(value);
  const { parent } = placed;
  if (depth > 40) return undefined;
  if (
    parent.kind === "val" &&
    parent.parent.kind === "block" &&
    !parent.mutable &&
    !isOnDemand(parent) &&
    parent.patterns[0]?.kind === "binding"
  ) {
    const uses = referencesInOwnFile(project, parent.patterns[0]).certain;
    const isDeferred = uses.some((use) =>
      ancestors(use, parent.parent).some((at) => isOnDemand(at) || at.kind === "lambda" || at.kind === "cases"),
    );
    const actions = uses.map((use) => actionsOn(project, wholeCall(use), depth + 1));
    return isDeferred || actions.includes(undefined) ? undefined : (actions.flat() as Expr[]);
  }
  if (parent.kind === "block") return [value];
  const selected = selectionOn(value);
  const next = selected
    ? wholeCall(selected)
    : (callTaking(placed) ?? (wholeCall(placed) === placed ? undefined : wholeCall(placed)));
  if (!next || next.kind === "parent" || invocationOf(project, next)) return undefined;
  return isAction(project, next) || sparkKind(project, typeOf(project, next))
    ? actionsOn(project, next, depth + 1)
    : undefined;
}

/** The code that runs from `start` until the site's closure has run for the last time, if that is known. */
export function codeUntilLastRun(project: Project, site: Site, start: Node): Node[] | undefined {
  const isLazyElsewhere =
    site.inner !== undefined || site.kind === "DStream" || site.method === "register" || !isExpr(site.call);
  if (isLazyElsewhere || !(contains(start, site.call) || contains(start.parent, site.call))) return undefined;
  const actions = site.operator.action ? [site.call] : actionsOn(project, site.call as Expr);
  if (!actions) return undefined;
  if (actions.every((action) => contains(start, action))) return [start];
  const { parent } = start;
  if (parent.kind !== "block" || !actions.every((action) => contains(parent, action))) return undefined;
  const end = Math.max(...actions.map((action) => action.end));
  return parent.statements.filter((statement) => statement.start >= start.start && statement.start < end);
}

/** Whether running `code` may run one of `targets`, directly or through any chain of calls. */
export function mayRun(project: Project, code: Node[], targets: Node[]): boolean {
  const pending = new Set(targets);
  const routines = new Set<Decl>();
  const callsUnknownFunction = (): boolean =>
    code.some((root) =>
      nodesIn(root).some(
        (node) =>
          isReference(node) &&
          wholeCall(node) !== node &&
          !invocationOf(project, wholeCall(node)) &&
          node.kind === "name",
      ),
    );
  for (const node of pending) {
    if (code.some((root) => contains(root, node)) || pending.size > 500) return true;
    const routine = routineOf(node);
    const stored = ancestors(node).find(
      ({ kind, parent }) => (kind === "lambda" || kind === "cases") && parent.kind === "val",
    );
    const runner = stored?.parent.kind === "val" ? declaredBy(stored.parent)[0] : routine;
    if (stored && callsUnknownFunction()) return true;
    if (!runner || runner.kind === "class" || routines.has(runner)) continue;
    routines.add(runner);
    const { certain, possible } = referencesTo(project, runner);
    for (const use of [...certain, ...possible]) pending.add(use);
  }
  return false;
}

/** The statements that an instance's constructors run, in order. */
const constructionOf = memoized((project: Project, cls: ClassDef): Node[] => {
  const statements = linearization(project, cls)
    .toReversed()
    .flatMap((one) => one.statements);
  return statements.filter((node) => !isOnDemand(node) && node.kind !== "import" && node.kind !== "type-def");
}, []);

/** For each name of a member, the first constructor statement that can lead to it. Calls are followed by name. */
const firstReached = memoized((project: Project, cls: ClassDef): Map<string, number> => {
  const reached = new Map<string, number>();
  const classes = linearization(project, cls);
  for (const [index, statement] of constructionOf(project, cls).entries()) {
    const pending = [statement];
    for (const node of pending.values()) {
      for (const inner of nodesIn(node)) {
        const name = isReference(inner) ? inner.name : inner.kind === "parent" ? inner.type.path.at(-1) : undefined;
        if (name === undefined || reached.has(name)) continue;
        reached.set(name, index);
        const members = classes.flatMap((one) => [
          ...(declarationsIn(one).term.get(name) ?? []),
          ...(declarationsIn(one).type.get(name) ?? []),
        ]);
        pending.push(...members.map(definitionOf).filter(isOnDemand));
      }
    }
  }
  return reached;
}, new Map());

/** Whether some constructor can get to `at` before it has run `setter`. */
function mayPrecede(project: Project, at: Node, setter: Node, owner: ClassDef): boolean {
  return [owner, ...subclassesOf(project, owner)].some((cls) => {
    const order = constructionOf(project, cls);
    const classes = linearization(project, cls);
    const member = [at, ...ancestors(at)].find(({ parent }) => parent.kind === "class" && classes.includes(parent));
    const setAt = order.findIndex((statement) => contains(statement, setter));
    if (!member || setAt < 0) return false;
    const name =
      member.kind === "def" || member.kind === "val" || member.kind === "class"
        ? declaredBy(member)[0]?.name
        : undefined;
    const reachedAt = isOnDemand(member) ? firstReached(project, cls).get(name ?? "") : order.indexOf(member);
    return reachedAt !== undefined && reachedAt >= 0 && reachedAt <= setAt;
  });
}

/** Why a read at `at` may come before the declaration has its value. */
export function whyUninitialized(project: Project, decl: Decl, at: Node): string | undefined {
  const definition = definitionOf(decl);
  if (!ownerOf(decl)) {
    const isLater =
      decl.kind === "binding" &&
      definition.parent.kind === "block" &&
      contains(definition.parent, at) &&
      definition.end > at.start;
    return isLater ? `\`${decl.name}\` is defined further down` : undefined;
  }
  const isEarly = [decl, ...overridesOf(project, decl)].some((one) => {
    const owner = ownerOf(one);
    return (
      owner &&
      one.kind === "binding" &&
      !isAbstract(one) &&
      !isOnDemand(definitionOf(one)) &&
      mayPrecede(project, at, one, owner)
    );
  });
  return isEarly ? `the closure can be made during construction, before \`${decl.name}\` is initialized` : undefined;
}

/** Whether one of `changes` may run between a copy made at `at` and the last run of the closure. */
export function mayChangeMeanwhile(project: Project, site: Site, at: Node, changes: Node[]): boolean {
  if (changes.length === 0) return false;
  const meanwhile = codeUntilLastRun(project, site, at);
  if (meanwhile) return mayRun(project, meanwhile, changes);
  return changes.some((change) => {
    const routine = routineOf(change);
    const isRepeatable = ancestors(change, routine).some(
      ({ kind }) => kind === "lambda" || kind === "cases" || kind === "while" || kind === "for",
    );
    if (isRepeatable) return true;
    if (routine?.kind === "class" && contains(routine, at)) return mayPrecede(project, at, change, routine);
    return routine !== routineOf(at) || change.start > at.start || referencesAreMany(project, routine);
  });
}

/** A def that is called again runs its assignments again. */
function referencesAreMany(project: Project, routine: Decl | undefined): boolean {
  if (!routine) return false;
  const { certain, possible } = referencesTo(project, routine);
  const calls = [...certain, ...possible];
  return (
    calls.length > 1 ||
    calls.some((call) =>
      ancestors(call).some(({ kind }) => kind === "lambda" || kind === "cases" || kind === "while" || kind === "for"),
    )
  );
}

/** Why a copy of `decl` made at `at` may differ from what the task would have seen. */
export function whyStale(project: Project, site: Site, decl: Decl, at: Node): string | undefined {
  const early = whyUninitialized(project, decl, at);
  const meanwhile = early && ownerOf(decl) ? codeUntilLastRun(project, site, at) : undefined;
  if (early && !meanwhile) return early;
  const changes = [decl, ...overridesOf(project, decl)].filter(isVar).flatMap((one) => assignmentsTo(project, one));
  return mayChangeMeanwhile(project, site, at, changes)
    ? `\`${decl.name}\` is a var that may be assigned before the job runs`
    : undefined;
}
