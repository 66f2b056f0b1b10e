/** Loggers, formatters, parsers and mappers: values that a task can build for itself. */

import { ITERATOR } from "../../catalog/containers.js";
import { DRIVER_ONLY } from "../../catalog/handles.js";
import { STATELESS_TOOLS } from "../../catalog/purity.js";
import {
  AMBIENT_CALLS,
  AMBIENT_SOURCES,
  isLogger,
  LASTING_SETUP,
  STATE_FINISHERS,
  STATE_STARTERS,
} from "../../catalog/state.js";
import type { Refusal } from "../../core/diagnostic.js";
import { refuse } from "../../core/diagnostic.js";
import { memoized } from "../../core/memo.js";
import { effectsOf, readEffects } from "../../flow/effects.js";
import { isConditional, isFunctionLiteral, isOnDemand, isRunAtOnce } from "../../flow/execution.js";
import { hasHandler } from "../../flow/handlers.js";
import { isOpaque, mayChange } from "../../flow/mutation.js";
import { isInShippedFunction } from "../../flow/operator-calls.js";
import {
  isReconfigured,
  isStatefulTool,
  isTool,
  mayConfigure,
  setupOf,
  toolName,
  usesAfterSetup,
} from "../../flow/rebuildable-values.js";
import { whyUninitialized } from "../../flow/stability.js";
import { methodAt } from "../../flow/writes.js";
import type { Project } from "../../project/project.js";
import { callOf, wholeCall } from "../../semantic/calls.js";
import { type Decl, definitionOf, initializerOf, isValue, isVar } from "../../semantic/declarations.js";
import { overridesOf } from "../../semantic/hierarchy.js";
import { sparkKind } from "../../semantic/library-calls.js";
import { referencesTo } from "../../semantic/references.js";
import { libraryName, UNKNOWN } from "../../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../../semantic/typing.js";
import { resolveType } from "../../semantic/written-types.js";
import type { Expr, Name, Node, Select } from "../../syntax/ast.js";
import {
  ancestors,
  contains,
  fileOf,
  indexOf,
  isExpr,
  isReference,
  nodesIn,
  selectionOn,
  textOf,
} from "../../syntax/tree.js";

export interface Recipe {
  value: Expr;
  /** The statements after the definition that finish it. */
  setup: Expr[];
  /** One built for each record behaves like one that is kept. */
  isStateless: boolean;
  /** The project's vals and defs that it is made from. */
  ingredients: (Name | Select)[];
  uses: (Name | Select)[];
  /** Building it may fail on what it is given, and some caller would catch that. */
  mayBeCaught: boolean;
}

/** Whether this part of an initializer gives the same later, and in a task. */
function isReproducible(project: Project, node: Node, value: Expr, tool: Decl): boolean {
  if (node.kind === "parent") return !AMBIENT_SOURCES.has(node.type.path.at(-1) ?? "");
  if (node.kind === "this") return selectionOn(node) !== undefined;
  if (!isReference(node)) return node.kind !== "assign";
  const { decl, self } = resolveReference(project, node);
  if (!decl)
    return !AMBIENT_CALLS.test(node.name) && !AMBIENT_SOURCES.has(node.name) && (node.name === "getClass" || !self);
  if (contains(value, decl) || decl === tool || decl.kind === "class") return true;
  if (/^(next|read|poll|take|pop)/.test(methodAt(node)) && isOpaque(project, typeOf(project, node))) return false;
  if (libraryName(typeOf(project, node)) === ITERATOR) return false;
  const { hasSideEffects, reads } = readEffects(project, decl);
  const isUnsettled = (read: Decl): boolean =>
    isVar(read) ||
    mayChange(project, read) ||
    isReconfigured(project, read) ||
    whyUninitialized(project, read, value) !== undefined;
  // An array that nothing changes, such as the arguments of `main`, is as good as a List.
  const isPlainArray =
    isValue(decl) && reads.includes(decl) && libraryName(typeOfDecl(project, decl)) === "scala.Array";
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

/** Whether no call of a function can see what an earlier one left in the tool: all start it afresh, or all finish it. */
function isSelfContained(project: Project, uses: Expr[]): boolean {
  const runs = runsOf(
    project,
    uses.filter((use) => !/^(synchronized|get(\w+Length|BlockSize|Algorithm|Provider))$/.test(methodAt(use))),
  );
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
  return indexOf(fileOf(decl)).nodes.some(
    (node) => node.kind === "import" && node.from.at(-1) === decl.name && contains(definitionOf(decl).parent, node),
  );
}

/** A formatter takes the default Locale of the moment when it is built. */
function isDefaultChanged(project: Project, tool: string): boolean {
  const setters = /(Format|Formatter|Collator|BreakIterator)$/.test(tool)
    ? project.filesThat("mentions", "setDefault")
    : [];
  return setters
    .flatMap((file) => indexOf(file).references.get("setDefault") ?? [])
    .some((node) => node.kind === "select" && textOf(node.target).endsWith("Locale"));
}

/** A `new Object` that is only locked, around code that changes nothing. */
function isIdleLock(project: Project, decl: Decl): boolean {
  const value = initializerOf(decl);
  const isBare = value?.kind === "new" && value.of.kind === "parent" && /^(Object|AnyRef)$/.test(textOf(value.of.type));
  const guardsNothing = (use: Expr): boolean => {
    const { name, argLists } = callOf(wholeCall(selectionOn(use) ?? use));
    return name === "synchronized" && argLists.flat().every((body) => !effectsOf(project, body).hasSideEffects);
  };
  return isBare && referencesTo(project, decl).certain.every(guardsNothing);
}

/** A ThreadLocal that only hands out a tool. No task's thread would have had the driver's anyway. */
function isToolPerThread(project: Project, decl: Decl): boolean {
  const value = initializerOf(decl);
  if (!value || !/^(new\s+(java\.lang\.)?ThreadLocal\b|ThreadLocal\.withInitial\b)/.test(textOf(value))) return false;
  const isToolType = (node: Node): boolean =>
    STATELESS_TOOLS.has(
      libraryName(node.kind === "type" ? resolveType(project, node) : isExpr(node) ? typeOf(project, node) : UNKNOWN),
    );
  const hasNoState = nodesIn(value).every(
    (node) => node.kind !== "val" || (!node.mutable && node.parent.kind === "block"),
  );
  return (
    hasNoState &&
    nodesIn(value).some(isToolType) &&
    referencesTo(project, decl).certain.every((use) => methodAt(use) === "get")
  );
}

export const recipeFor = memoized((project: Project, decl: Decl): Recipe | Refusal | undefined => {
  if (!isTool(project, decl) && !isIdleLock(project, decl) && !isToolPerThread(project, decl)) return undefined;
  const tool = toolName(project, decl);
  const advice = `Build \`${decl.name}\` inside the task, for instance at the start of \`mapPartitions\`.`;
  const isAlone = decl.kind === "binding" && decl.parent.kind === "val" && decl.parent.patterns.length === 1;
  const value = isAlone ? initializerOf(decl) : undefined;
  if (value && overridesOf(project, decl).length > 0)
    return refuse(`a task could not build the same \`${decl.name}\`, since a subclass overrides it`, advice);
  if (!value || isVar(decl))
    return refuse(
      `a task could not build the same \`${decl.name}\`, since it is not a plain val with an initializer`,
      advice,
    );
  const setup = setupOf(project, decl);
  const code = [value, ...setup];
  const references = code.flatMap((part) => nodesIn(part)).filter(isReference);
  const [varying] = code.flatMap((part) => nodesIn(part).filter((node) => !isReproducible(project, node, part, decl)));
  if (varying)
    return refuse(
      `\`${decl.name}\` is built with \`${textOf(varying)}\`, which may not be the same in a task`,
      `Copy what it is built from into a plain val, build \`${decl.name}\` from that, and run the tool again.`,
    );
  if (isDefaultChanged(project, tool) && !code.some((part) => textOf(part).includes("Locale")))
    return refuse(
      `\`${decl.name}\` is built with the default Locale, which the project changes`,
      `Give \`${decl.name}\` a Locale, then run the tool again.`,
    );
  const handle = references.find((node) => DRIVER_ONLY.has(sparkKind(project, typeOf(project, node))));
  if (handle)
    return refuse(
      `\`${decl.name}\` is built with \`${textOf(handle)}\`, which works only on the driver`,
      `Read the setting into a val of its own, build \`${decl.name}\` from that, and run the tool again.`,
    );
  if (isImportedFrom(decl)) return refuse(`the members of \`${decl.name}\` are imported, which hides its uses`, advice);
  const uses = usesAfterSetup(project, decl);
  const isStateful = isStatefulTool(tool);
  const isReset = isStateful && isSelfContained(project, uses);
  if (!isReset && uses.some((use) => mayConfigure(project, decl, use) && !isInShippedFunction(project, use)))
    return isStateful
      ? refuse(
          `\`${decl.name}\` carries state from one call to the next, and a new one would lack that`,
          `Reset \`${decl.name}\` before each use, or return the data from the tasks and feed it to \`${decl.name}\` on the driver.`,
        )
      : refuse(
          `\`${decl.name}\` may be changed after it is built, and a new one would lack that`,
          "Move that set-up into its initializer, then run the tool again.",
        );
  const isStateless = isStateful ? isReset : !uses.some((use) => selectionOn(use) && mayConfigure(project, decl, use));
  const ingredients = references.filter((node) => {
    const { decl: source, self, local } = resolveReference(project, node);
    return (self || local) && source !== decl && !(source && code.some((part) => contains(part, source)));
  });
  const mayFail = ingredients.some(({ name }) => name !== "getClass") && !isLogger(tool);
  return { value, setup, isStateless, ingredients, uses, mayBeCaught: mayFail && hasHandler(project, value) };
}, undefined);

export function stateRisk({ isStateless }: Recipe, name: string): string | undefined {
  return isStateless ? undefined : `\`${name}\` keeps state between calls, and each task would start with a new one`;
}
