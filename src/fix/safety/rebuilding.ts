/** Loggers, formatters, parsers and mappers: values that a task can build for itself. */

import { ITERATOR } from "../../catalog/containers.js";
import {
  AMBIENT_CALLS,
  AMBIENT_SOURCES,
  BARE_OBJECTS,
  CONSUMING_CALLS,
  isLogger,
  LASTING_SETUP,
  LOCALE_DEPENDENT_TYPES,
  STATE_FINISHERS,
  STATE_FREE_CALLS,
  STATE_STARTERS,
  STATEFUL_TYPES,
  STATELESS_TYPES,
} from "../../catalog/rebuildable.js";
import { type Refusal, refuse } from "../../core/diagnostic.js";
import { memoized } from "../../core/memo.js";
import { effectsOf, readEffects } from "../../flow/effects.js";
import { isConditional, isFunctionLiteral, isOnDemand, isRunAtOnce } from "../../flow/execution.js";
import { hasHandler } from "../../flow/handlers.js";
import { isDriverOnly, methodAt, nameAt, typeNameOf } from "../../flow/lookups.js";
import { isOpaque, mayChange } from "../../flow/mutation.js";
import { isInShippedFunction } from "../../flow/operator-calls.js";
import {
  isRebuildable,
  isReconfigured,
  mayConfigure,
  rebuildableType,
  setupOf,
  usesAfterSetup,
} from "../../flow/rebuildable-values.js";
import { whyUninitialized } from "../../flow/stability.js";
import type { Project } from "../../project/project.js";
import { callOf, wholeCall } from "../../semantic/calls.js";
import { type Decl, definitionOf, initializerOf, isValue, isVar } from "../../semantic/declarations.js";
import { overridesOf } from "../../semantic/hierarchy.js";
import { importsFrom, referencesNamed, referencesTo } from "../../semantic/references.js";
import { libraryName } from "../../semantic/types.js";
import { resolveReference, typeOf } from "../../semantic/typing.js";
import { resolveType } from "../../semantic/written-types.js";
import type { Expr, Name, Node, Select } from "../../syntax/ast.js";
import { ancestors, contains, isExpr, isReference, nodesIn, selectionOn, textOf } from "../../syntax/tree.js";

export interface Initializer {
  value: Expr;
  /** The statements after the definition that finish it. */
  setup: Expr[];
  /** One built for each record behaves like one that is kept. */
  isStateless: boolean;
  /** The project's vals and defs that it is made from. */
  inputs: (Name | Select)[];
  uses: (Name | Select)[];
  /** Building it may fail on what it is given, and some caller would catch that. */
  mayBeCaught: boolean;
}

/** Whether this part of an initializer gives the same later, and in a task. */
function isReproducible(project: Project, node: Node, value: Expr, built: Decl): boolean {
  if (node.kind === "parent") return !AMBIENT_SOURCES.has(node.type.path.at(-1) ?? "");
  if (node.kind === "this") return selectionOn(node) !== undefined;
  if (!isReference(node)) return node.kind !== "assign";
  const { decl, self } = resolveReference(project, node);
  if (!decl)
    return !AMBIENT_CALLS.test(node.name) && !AMBIENT_SOURCES.has(node.name) && (node.name === "getClass" || !self);
  if (contains(value, decl) || decl === built || decl.kind === "class") return true;
  if (CONSUMING_CALLS.test(methodAt(node)) && isOpaque(project, typeOf(project, node))) return false;
  if (typeNameOf(project, node) === ITERATOR) return false;
  const { hasSideEffects, reads } = readEffects(project, decl);
  const isUnsettled = (read: Decl): boolean =>
    isVar(read) ||
    mayChange(project, read) ||
    isReconfigured(project, read) ||
    whyUninitialized(project, read, value) !== undefined;
  // An array that nothing changes, such as the arguments of `main`, is as good as a List.
  const isPlainArray = isValue(decl) && reads.includes(decl) && typeNameOf(project, decl) === "scala.Array";
  return (!hasSideEffects || isPlainArray) && !reads.some(isUnsettled);
}

/** The uses in the order of the source, cut wherever they pass into another function. */
function runsOf(project: Project, uses: Expr[]): { unit?: Node; run: Expr[] }[] {
  const isUnit = (node: Node): boolean =>
    isOnDemand(node) || node.kind === "class" || (isFunctionLiteral(node) && !isRunAtOnce(project, node));
  const endOfCall = (use: Expr): number => wholeCall(selectionOn(use) ?? use).end;
  const runs: { unit?: Node; run: Expr[] }[] = [];
  for (const use of uses.toSorted((a, b) => endOfCall(a) - endOfCall(b))) {
    const [unit, last] = [ancestors(use).find(isUnit), runs.at(-1)];
    if (last && last.unit === unit) last.run.push(use);
    else runs.push({ unit, run: [use] });
  }
  return runs;
}

/** Whether no call of a function can see what an earlier one left in the value: all start it afresh, or all finish it. */
function isSelfContained(project: Project, uses: Expr[]): boolean {
  const stateful = uses.filter((use) => !STATE_FREE_CALLS.test(methodAt(use)));
  const runs = runsOf(project, stateful);
  const allHave = (methods: Set<string>, position: number): boolean =>
    runs.every(({ unit, run }) => {
      const use = run.at(position);
      if (!unit || !use || !methods.has(methodAt(use))) return false;
      const body = unit.kind === "def" ? (unit.body ?? unit) : unit;
      return !isConditional(project, use, body) && !ancestors(use, unit).some((at) => isFunctionLiteral(at));
    });
  // A key or a text outlasts a reset.
  if (uses.some((use) => LASTING_SETUP.has(methodAt(use)))) return allHave(LASTING_SETUP, 0);
  return allHave(STATE_STARTERS, 0) || allHave(STATE_FINISHERS, -1);
}

/** Uses through an import do not have the name of the value. */
export function isImportedFrom(decl: Decl): boolean {
  return importsFrom(decl).some((clause) => contains(definitionOf(decl).parent, clause));
}

/** A formatter takes the default Locale of the moment when it is built. */
function takesChangedLocale(project: Project, type: string, parts: Node[]): boolean {
  if (!LOCALE_DEPENDENT_TYPES.test(type) || parts.some((node) => nameAt(node)?.includes("Locale"))) return false;
  const isOfLocale = (node: Expr): boolean => node.kind === "select" && callOf(node.target).name === "Locale";
  return referencesNamed(project, "setDefault").some(isOfLocale);
}

/** A `new Object` that is only locked, around code that changes nothing. */
function isIdleLock(project: Project, decl: Decl): boolean {
  const value = initializerOf(decl);
  const guardsNothing = (use: Expr): boolean => {
    const { name, argLists } = callOf(wholeCall(selectionOn(use) ?? use));
    return name === "synchronized" && argLists.flat().every((body) => !effectsOf(project, body).hasSideEffects);
  };
  const isBare = value?.kind === "new" && value.of.kind === "parent" && BARE_OBJECTS.has(value.of.type.path.join("."));
  return isBare && referencesTo(project, decl).certain.every(guardsNothing);
}

/** A ThreadLocal that only hands out a rebuildable value. No task's thread would have had the driver's anyway. */
function isRebuiltPerThread(project: Project, decl: Decl): boolean {
  const value = initializerOf(decl);
  if (!value) return false;
  const { name, receiver } = callOf(value);
  const maker = name === "withInitial" ? receiver : value.kind === "new" && nodesIn(value).find(nameAt);
  if (!maker || nameAt(maker) !== "ThreadLocal") return false;
  const isStateless = (node: Node): boolean =>
    (node.kind === "type" && STATELESS_TYPES.has(libraryName(resolveType(project, node)))) ||
    (isExpr(node) && STATELESS_TYPES.has(typeNameOf(project, node)));
  const isState = (node: Node): boolean => node.kind === "val" && (node.mutable || node.parent.kind !== "block");
  const isOnlyAsked = referencesTo(project, decl).certain.every((use) => methodAt(use) === "get");
  return isOnlyAsked && !nodesIn(value).some(isState) && nodesIn(value).some(isStateless);
}

/** Why the code that builds the value may give another one in a task. */
function whyNotRepeatable(project: Project, decl: Decl, code: Expr[]): Refusal | undefined {
  const [varying] = code.flatMap((part) => nodesIn(part).filter((node) => !isReproducible(project, node, part, decl)));
  if (varying)
    return refuse(
      `\`${decl.name}\` is built with \`${textOf(varying)}\`, which may not be the same in a task`,
      `Read what \`${decl.name}\` needs into a plain val first, and build it from that val, then run the tool again.`,
    );
  const parts = code.flatMap((part) => nodesIn(part));
  if (takesChangedLocale(project, rebuildableType(project, decl), parts))
    return refuse(
      `\`${decl.name}\` is built with the default Locale, which the project changes`,
      `Give \`${decl.name}\` a Locale, then run the tool again.`,
    );
  const handle = parts.filter(isReference).find((node) => isDriverOnly(project, node));
  if (!handle) return undefined;
  return refuse(
    `\`${decl.name}\` is built with \`${textOf(handle)}\`, which works only on the driver`,
    `Read the setting into a val of its own, build \`${decl.name}\` from that, then run the tool again.`,
  );
}

export function adviceToBuildInTask({ name }: Decl): string {
  return `Build \`${name}\` inside the task, for instance at the start of \`mapPartitions\`.`;
}

function refuseChanged({ name }: Decl, isStateful: boolean): Refusal {
  const reason = isStateful ? "carries state from one call to the next" : "may be changed after it is built";
  const advice = isStateful
    ? `Build and initialize \`${name}\` inside the task. If it must see all the data, use it only on the driver.`
    : "Move that set-up into its initializer, then run the tool again.";
  return refuse(`\`${name}\` ${reason}, and one built in the task would miss those changes`, advice);
}

function initializerFrom(project: Project, decl: Decl, value: Expr): Initializer | Refusal {
  const setup = setupOf(project, decl);
  const code = [value, ...setup];
  const type = rebuildableType(project, decl);
  const uses = usesAfterSetup(project, decl);
  const changes = uses.filter((use) => mayConfigure(project, decl, use));
  const isStateful = STATEFUL_TYPES.has(type);
  const isReset = isStateful && isSelfContained(project, uses);
  if (!isReset && changes.some((use) => !isInShippedFunction(project, use))) return refuseChanged(decl, isStateful);
  const isStateless = isStateful ? isReset : !changes.some(selectionOn);
  const references = code.flatMap((part) => nodesIn(part)).filter(isReference);
  const inputs = references.filter((node) => {
    const { decl: source, self, local } = resolveReference(project, node);
    return (self || local) && source !== decl && !(source && code.some((part) => contains(part, source)));
  });
  const mayFail = inputs.some(({ name }) => name !== "getClass") && !isLogger(type);
  return { value, setup, isStateless, inputs, uses, mayBeCaught: mayFail && hasHandler(project, value) };
}

/** How a task would build the value, or why it could not. `undefined` for a value that is not of that kind. */
export const rebuildingOf = memoized((project: Project, decl: Decl): Initializer | Refusal | undefined => {
  if (!isRebuildable(project, decl) && !isIdleLock(project, decl) && !isRebuiltPerThread(project, decl))
    return undefined;
  const advice = adviceToBuildInTask(decl);
  const differs = (why: string): Refusal => refuse(`a task could not build the same \`${decl.name}\`, ${why}`, advice);
  const isAlone = decl.kind === "binding" && decl.parent.kind === "val" && decl.parent.patterns.length === 1;
  const value = isAlone ? initializerOf(decl) : undefined;
  if (value && overridesOf(project, decl).length > 0) return differs("since a subclass overrides it");
  if (!value || isVar(decl)) return differs("since it is not a plain val with an initializer");
  const refusal = whyNotRepeatable(project, decl, [value, ...setupOf(project, decl)]);
  if (refusal) return refusal;
  if (isImportedFrom(decl))
    return refuse(`\`${decl.name}\` is imported from, so the tool cannot see how it is set up`, advice);
  return initializerFrom(project, decl, value);
}, undefined);

export function stateRisk({ isStateless }: Initializer, name: string): string | undefined {
  return isStateless ? undefined : `\`${name}\` keeps state between calls, and each task would start with a new one`;
}
