/** Before Scala 2.13, `mapValues`, `filterKeys` and an Iterator's `toSeq` give lazy values that do not serialize. */

import { analysesOf } from "../src/analysis/analysis.js";
import { usesIn } from "../src/analysis/capture/uses.js";
import { elementsOnly } from "../src/analysis/serialization/collections.js";
import { type Fault, pruned } from "../src/analysis/serialization/faults.js";
import { containerKind, ITERATOR, JAVA_VIEW, LAZY_SEQ, MAP_VIEW } from "../src/catalog/containers.js";
import { ENDLESS_SOURCES, INSERTION_ORDERED_MAPS, VIEW_STEPS } from "../src/catalog/purity.js";
import { MAP_VIEW_CALLS, SORTED_MAPS } from "../src/catalog/rewrites.js";
import { refuse } from "../src/core/diagnostic.js";
import { insert, replace } from "../src/fix/edit/edit.js";
import { indentOf } from "../src/fix/edit/layout.js";
import { commentsIn } from "../src/fix/edit/spelling.js";
import { isImportedFrom } from "../src/fix/safety/rebuilding.js";
import { type FixContext, type FixResult, fixOf, isFix, type Transform } from "../src/fix/transform.js";
import { isInside } from "../src/flow/closure.js";
import { effectsOf, isExhaustive, isPure } from "../src/flow/effects.js";
import { enclosingCallable, isFunctionLiteral, isLazy } from "../src/flow/execution.js";
import { isIdentityOperand } from "../src/flow/identity.js";
import { declOf, isByName, typeNameOf } from "../src/flow/lookups.js";
import { mutationsOf } from "../src/flow/mutation.js";
import { mayBeMutable, sourcesOf } from "../src/flow/reaching-values.js";
import { firstUnsettled } from "../src/flow/stability.js";
import type { Project } from "../src/project/project.js";
import { callOf } from "../src/semantic/calls.js";
import { type Decl, isStaticObject, isValue, isVar } from "../src/semantic/declarations.js";
import { referencesInOwnFile } from "../src/semantic/references.js";
import { lookUp } from "../src/semantic/scope.js";
import { resolveReference } from "../src/semantic/typing.js";
import type { Expr, Node, Select } from "../src/syntax/ast.js";
import { chainRoot, contains, enclosingClass, fileOf, isExpr, resultOf, withWrappers } from "../src/syntax/tree.js";

function bodiesOf(argument: Expr): Node[] {
  if (argument.kind === "lambda") return [argument.body];
  return argument.kind === "cases" ? argument.cases : [argument];
}

/** What could change if the functions given to a call run at once, and for every element. */
function functionRisk(project: Project, call: Expr): string | undefined {
  const args = callOf(call).argLists.flat().map(resultOf);
  const effects = args.flatMap(bodiesOf).map((node) => effectsOf(project, node));
  const inputs = effects.flatMap(({ reads }) => reads);
  const unsettled = firstUnsettled(project, inputs, call);
  if (unsettled) return `the function would read \`${unsettled.name}\` at once, and miss a value that it gets later`;
  const isPartial = (arg: Expr): boolean =>
    arg.kind === "cases" ? !isExhaustive(arg.cases) : containerKind(typeNameOf(project, arg)) === "map";
  return effects.every(isPure) && !args.some(isPartial)
    ? undefined
    : "the function would run for every element, even those that nothing reads, and may throw or have effects";
}

/** A view runs its function at each look-up, on the Map as it is then. A strict Map runs it once for every entry. */
function viewRisk(project: Project, view: Expr): string | undefined {
  const { receiver, name } = callOf(view);
  if (!receiver || !VIEW_STEPS.has(name)) return undefined;
  const sources = sourcesOf(project, receiver);

  if (mayBeMutable(project, receiver)) return "later changes to the Map would no longer show in the view";
  // `map` keeps the order of a sorted Map only while its type says that it is one.
  const isSorted = (source: Expr): boolean => SORTED_MAPS.test(typeNameOf(project, source));
  const isOrdered = (source: Expr): boolean =>
    INSERTION_ORDERED_MAPS.has(typeNameOf(project, source)) || (isSorted(source) && !isSorted(receiver));
  if (sources.some(isOrdered)) return "the entries would lose their order";
  const views = sources.filter((source) => typeNameOf(project, source) === MAP_VIEW && source !== view);
  return views.map((earlier) => viewRisk(project, earlier)).find(Boolean) ?? functionRisk(project, view);
}

function strictMap({ project }: FixContext, view: Expr): FixResult {
  // On Scala 2.13, mapping a view gives another view.
  const isCrossBuilt = !analysesOf(project, fileOf(view)).every(({ dialect }) =>
    ["2.11", "2.12"].includes(dialect.scala),
  );
  const isHidden = lookUp(project, view, "identity", "term").decl !== undefined;
  const forcing = `.map(${isHidden ? "entry => entry" : "identity"})${isCrossBuilt ? ".toMap" : ""}`;
  const isInfix = view.kind === "apply" && view.style === "infix";
  const suffix = insert(view, view.end, isInfix ? `)${forcing}` : forcing, { phase: "suffix" });
  const edits = isInfix ? [insert(view, view.start, "("), suffix] : [suffix];
  return fixOf("make the view strict", edits, viewRisk(project, view));
}

/** The Map under a chain of views whose functions are written on the spot. */
function mapBehind(view: Expr): Expr | undefined {
  const { receiver, name, argLists } = callOf(view);
  if (!receiver || !MAP_VIEW_CALLS.has(name)) return view;
  const isOnTheSpot = argLists
    .flat()
    .every((arg) => isFunctionLiteral(arg.kind === "block" && arg.statements.length === 1 ? resultOf(arg) : arg));
  return isOnTheSpot ? mapBehind(receiver) : undefined;
}

function isPlainLocalVal(decl: Decl | undefined): boolean {
  return !!decl && isValue(decl) && !isVar(decl) && !isLazy(decl) && !isByName(decl);
}

/** As a def, a local view is made again wherever it is used. Its Map travels, and its function stays lazy. */
function viewAsDef({ project, analysis, names, finding }: FixContext, view: Expr): FixResult {
  const { parent: definition } = view;
  const base = mapBehind(view);
  if (!base || base === view || definition.kind !== "val") return undefined;
  const [decl, ...others] = definition.patterns;
  if (decl?.kind !== "binding" || decl.pattern || others.length > 0) return undefined;
  const { closure } = finding.site;
  const uses = referencesInOwnFile(project, decl).certain;
  const isLocal = definition.parent.kind === "block" && !definition.mutable && definition.modifiers.length === 0;
  const isOnlyRead =
    !isImportedFrom(decl) &&
    !uses.some((use) => isIdentityOperand(project, use)) &&
    uses.every(({ parent }) => isExpr(parent) || parent.kind === "enumerator");
  if (!isLocal || !isOnlyRead || !closure || !uses.some((use) => isInside(closure, use))) return undefined;
  const self = enclosingClass(view);
  const needsInstance =
    (analysis.dialect.scala === "2.11" && self !== undefined && !isStaticObject(self)) ||
    usesIn(project, view).some((use) => use.self && !contains(base, use.node));
  if (needsInstance || commentsIn(fileOf(view), { start: definition.start, end: base.start }).length > 0)
    return undefined;

  const step = `make \`${decl.name}\` a def, so that the task makes its own view`;
  if (base.kind === "name" && isPlainLocalVal(resolveReference(project, base).local))
    return fixOf(step, [replace(definition, "def", definition.keyword)]);
  const name = names.fresh(`${decl.name.replace(/\W/g, "")}Source`, definition, [decl, "source"]);
  const header = fileOf(view).text.slice(definition.keyword.end, definition.equals);
  return fixOf(step, [
    replace(definition, `val ${name} `, { start: definition.start, end: definition.equals ?? view.start }),
    insert(view, base.end, `\n${indentOf(definition)}def${header}= ${name}`),
  ]);
}

/** Every call that goes into making the value, back through receivers, vals and parameters. */
function callsBehind(project: Project, value: Expr): Expr[] {
  const found = new Set(sourcesOf(project, value));
  for (const call of found) {
    const { receiver } = callOf(call);
    for (const source of receiver ? sourcesOf(project, receiver) : []) found.add(source);
  }
  return [...found];
}

/** A lazy Seq reads its collection as that is later on. */
function lateChangeRisk(project: Project, toSeq: Select): string | undefined {
  const root = chainRoot(toSeq);
  const decl = declOf(project, root);
  const isLater = (change: Node): boolean =>
    enclosingCallable(change) === enclosingCallable(toSeq) && change.start > toSeq.start;
  return decl && !isVar(decl) && mutationsOf(project, decl).some(isLater)
    ? `later changes to \`${decl.name}\` would no longer show in the Seq`
    : undefined;
}

function strictSeq({ project }: FixContext, toSeq: Select): FixResult {
  const calls = callsBehind(project, toSeq.target);
  if (calls.some((call) => ENDLESS_SOURCES.has(callOf(call).name)))
    return refuse(
      "the Iterator may never end, so it cannot be read into a List",
      "If tasks need only the first elements, `take` those and call `toList`. Otherwise build the Iterator inside the task.",
    );
  const { parent } = withWrappers(toSeq);
  // A var takes its type from its first value, and may be given other Seqs later.
  const isTypeOfVar = parent.kind === "val" && parent.mutable && !parent.type;
  const lazySteps = calls.filter((call) => typeNameOf(project, call) === ITERATOR && callOf(call).receiver);
  const risk = lazySteps.map((step) => functionRisk(project, step)).find(Boolean) ?? lateChangeRisk(project, toSeq);
  const edit = replace(toSeq, isTypeOfVar ? "toList.toSeq" : "toList", toSeq.nameSpan);
  return fixOf("read the Iterator into a List", [edit], risk);
}

function isView({ step }: Fault): boolean {
  return step.kind === "library" && step.name === MAP_VIEW;
}

function makeStrict(context: FixContext, { step }: Fault): FixResult {
  if (step.kind !== "library" || !step.expr) return undefined;
  const { head, name } = callOf(step.expr);
  if (head.kind !== "select") return undefined;
  if (step.name === MAP_VIEW && VIEW_STEPS.has(name) && name !== "view") return strictMap(context, step.expr);
  if (step.name === JAVA_VIEW) return viewAsDef(context, step.expr);
  return step.name === LAZY_SEQ && name === "toSeq" ? strictSeq(context, head) : undefined;
}

export const strictView: Transform = {
  id: "strict-view",

  fault(fault, context) {
    const [view, ...otherViews] = fault.causes.filter(isView);
    if (!view || otherViews.length > 0) return makeStrict(context, fault);
    const result = makeStrict(context, view);
    if (!isFix(result)) return result;
    const expr = result.risks.length > 0 && view.step.kind === "library" ? view.step.expr : undefined;
    const lazy = expr && viewAsDef(context, expr);
    if (isFix(lazy)) return { ...lazy, inherited: pruned(fault.causes, (cause) => !isView(cause)) };
    // A strict Map keeps its elements, but neither the view's function nor the views behind it.
    return { ...result, inherited: pruned(elementsOnly(fault.causes), (cause) => !isView(cause)) };
  },
};
