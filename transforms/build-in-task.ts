/** A formatter or parser that does not serialize can be built where it is used: once for each partition, where possible. */

import { Confidence, confidenceOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import type { Refusal } from "../src/core/diagnostic.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { sourceName } from "../src/fix/companion.js";
import { anchorOf, hoistDeclared, substitution } from "../src/fix/hoisting.js";
import { namesIn } from "../src/fix/instance-dependencies.js";
import { commentsIn, continuationLines, relocatedText, removals, replace, withComments } from "../src/fix/layout.js";
import { partitionOperator, perPartition, type Writer } from "../src/fix/partitions.js";
import { covers, define, type Place, placeInside } from "../src/fix/placement.js";
import { ownClassReads } from "../src/fix/relocation.js";
import { type Recipe, recipeFor, stateRisk } from "../src/fix/safety/rebuilding.js";
import {
  type CapturedUse,
  type Edit,
  type FixContext,
  type FixResult,
  fixBy,
  type Transform,
} from "../src/fix/transform.js";
import { isInside } from "../src/flow/closure.js";
import { isInShippedFunction } from "../src/flow/operator-calls.js";
import { isTool } from "../src/flow/rebuildable-values.js";
import { type Decl, has, isStaticObject, ownerOf, valOf } from "../src/semantic/declarations.js";
import { lookUp } from "../src/semantic/scope.js";
import { resolveReference } from "../src/semantic/typing.js";
import type { Node, Span, ValDef } from "../src/syntax/ast.js";
import { contains, enclosingClass, fileOf, isExpr } from "../src/syntax/tree.js";

/** The start of the function's body, or of the case or local def that has the use. */
function perRecordPlace({ holder, use: { node: use, through } }: CapturedUse): Place | undefined {
  const local = through.at(-1);
  if (local)
    return local.kind === "def" && local.body && contains(local.body, use) ? placeInside(local.body) : undefined;
  if (holder.kind === "lambda") return holder.arrow ? placeInside(holder.body) : undefined;
  const body =
    holder.kind === "cases"
      ? holder.cases.find((one) => contains(one.body, use))?.body
      : holder.kind === "enumerator" && holder.parent.kind === "for"
        ? holder.parent.body
        : undefined;
  return body && contains(body, use) ? placeInside(body) : undefined;
}

/** Whether the definition's names mean the same at the closure. */
function meansSameAt({ project }: FixContext, part: Part, at: Node): boolean {
  const statements = statementsOf(part);
  return statements.flatMap(namesIn).every(({ node, name, space }) => {
    const [here, there] = [lookUp(project, node, name, space), lookUp(project, at, name, space)];
    const isSame = here.decl === there.decl && here.library === there.library && here.imported === there.imported;
    return isSame || statements.some((statement) => here.decl && contains(statement, here.decl));
  });
}

/** The members that the value is built from must be copied for the task, like any others. */
function hoistIngredients(
  context: FixContext,
  { value, setup, ingredients }: Recipe,
  holder: Node,
  parts: Part[],
): { outside: Edit[]; inside: Edit[]; risk?: string } | Refusal {
  const found: { outside: Edit[]; inside: Edit[]; risk?: string } = { outside: [], inside: [] };
  for (const node of ingredients) {
    const { decl, self } = resolveReference(context.project, node);
    if (!self || isStaticObject(self) || (node.kind === "name" && parts.some((part) => part.decl === decl))) continue;
    const classRead = [value, ...setup]
      .flatMap((code) => ownClassReads(context.project, code, self))
      .find((read) => contains(read, node));
    if (classRead) {
      found.inside.push(replace(classRead, `classOf[${sourceName(self)}]`));
      continue;
    }
    const copy = decl
      ? hoistDeclared(context, node, decl, holder)
      : refuse(
          `it is built with \`${node.name}\`, which needs the instance`,
          "Build it inside the task, from local vals.",
        );
    if (isRefusal(copy)) return copy;
    found.outside.push(...copy.edits);
    found.inside.push(substitution(node, copy.name));
    found.risk ??= copy.risk;
  }
  return found;
}

/** The code in which the task's own value will hide the driver's. */
function isServed({ holder, use }: CapturedUse, { finding: { site } }: FixContext, node: Node): boolean {
  const [localDef] = use.through.slice(-1);
  if (localDef) return contains(localDef, node);
  return site.closure?.node === holder ? isInside(site.closure, node) : contains(holder, node);
}

/**
 * A local that several closures use goes with the last of them. Its fix is made to overlap the others,
 * so that one side waits for the next pass, and whichever is left alone with the local takes it along.
 */
function takeTurns(need: CapturedUse, context: FixContext, { recipe: { uses }, definition }: Part): Edit[] {
  const last = uses.at(-1);
  if (!last || !uses.every((use) => isInShippedFunction(context.project, use))) return [];
  const key = `turn ${definition.start} ${isServed(need, context, last)}`;
  return [{ ...replace(definition, "val", definition.keyword), key }];
}

/** `_.format(fmt)` has no body to define a val in, but its one use can be the expression itself. */
function canInline(need: CapturedUse, context: FixContext, { recipe, definition }: Part): boolean {
  const { holder, use } = need;
  const { value, uses, isStateless } = recipe;
  const isSimple = (value.kind === "apply" && value.style === "parens") || value.kind === "select";
  const isSingle = uses.filter((one) => isServed(need, context, one)).length === 1 && use.how === "named";
  const isPlaced = holder.kind === "lambda" && !holder.arrow && use.node.parent.kind !== "extractor";
  const isBare = use.node.parent.kind === "interpolation" || commentsIn(fileOf(value), value).length > 0;
  return (
    isPlaced &&
    recipe.setup.length === 0 &&
    isSimple &&
    isSingle &&
    isStateless &&
    !isBare &&
    !definition.type &&
    continuationLines(value).length === 0
  );
}

/** A definition that the task is to run. */
interface Part {
  decl: Decl;
  definition: ValDef;
  recipe: Recipe;
}

function statementsOf({ definition, recipe }: Part): Node[] {
  return [definition, ...recipe.setup];
}

function hasComments(part: Part): boolean {
  return statementsOf(part).some((statement) => commentsIn(fileOf(statement), withComments(statement)).length > 0);
}

function isUnshippable(context: FixContext, decl: Decl): boolean {
  return confidenceOf(faultsOfRead(context.analysis, decl)) === Confidence.Certain;
}

/** Members come before locals, and each kind keeps the order of the source. */
function rankOf({ decl, definition }: Part): number {
  return definition.start + (ownerOf(decl) ? 0 : fileOf(decl).text.length);
}

/** The tool, and the ones that it is made from and that cannot travel either. */
function partsOf(context: FixContext, tool: Decl): Part[] | Refusal | undefined {
  const parts: Part[] = [];
  const wanted = new Set([tool]);
  for (const decl of wanted) {
    const [recipe, definition] = [recipeFor(context.project, decl), valOf(decl)];
    if (isRefusal(recipe)) return recipe;
    if (!recipe || !definition) return undefined;
    parts.push({ decl, definition, recipe });
    for (const node of recipe.ingredients) {
      const { decl: source, imported } = resolveReference(context.project, node);
      const isPlainVal = source?.kind === "binding" && node.kind === "name" && !imported && !has(source, "lazy");
      const owner = source && ownerOf(source);
      const isOwn =
        isPlainVal &&
        (!owner || (owner === enclosingClass(node) && !isStaticObject(owner) && isTool(context.project, source)));
      if (isOwn && isUnshippable(context, source)) wanted.add(source);
    }
  }
  return parts.sort((a, b) => rankOf(a) - rankOf(b));
}

/** A definition whose failure is caught stays, so that it still fails there. */
function isMovable({ decl, recipe }: Part): boolean {
  return !ownerOf(decl) && !has(decl, "implicit") && !recipe.mayBeCaught;
}

/** The parts that nothing on the driver needs any more. */
function leaving(parts: Part[], isInTask: (use: Node) => boolean, hasRoomForComments: boolean): Part[] {
  const gone: Part[] = [];
  for (const part of parts.toReversed()) {
    const isUnused = part.recipe.uses.every(
      (use) => isInTask(use) || gone.flatMap(statementsOf).some((statement) => contains(statement, use)),
    );
    if (isMovable(part) && isUnused && (hasRoomForComments || !hasComments(part))) gone.push(part);
  }
  return gone;
}

/** A definition that moves takes its comments along. One that is repeated has only its code. */
function writerOf({ decl, definition, recipe }: Part, isMoved: boolean, changes: Edit[]): Writer {
  const span = isMoved ? withComments(definition) : { start: definition.keyword.start, end: definition.end };
  const keyword = replace(definition, has(decl, "implicit") ? "implicit val" : "val", definition.keyword);
  const within = ({ start, end }: Span): Edit[] => changes.filter((edit) => start <= edit.start && edit.end <= end);
  return (indent) =>
    [
      relocatedText(definition, span, indent, isMoved ? within(span) : [keyword, ...within(span)]),
      ...recipe.setup.map((one) => relocatedText(one, isMoved ? withComments(one) : one, indent, within(one))),
    ].join(`\n${indent}`);
}

function build(need: CapturedUse, decl: Decl, context: FixContext): FixResult {
  const { use, holder, siblings } = need;
  const { site } = context.finding;
  const parts = partsOf(context, decl);
  if (!parts || isRefusal(parts)) return parts;
  const advice = `Build \`${decl.name}\` inside the task, for instance at the start of \`mapPartitions\`.`;
  const isDirect = use.through.length === 0;
  const operator = isDirect && site.closure?.node === holder ? partitionOperator(context, site) : undefined;
  const place = operator ? undefined : perRecordPlace(need);
  const isInlined = isDirect && parts.length === 1 && parts.every((part) => canInline(need, context, part));
  const isByName = siblings.every((one) => one.decl !== decl || one.how === "implicit" || one.node.kind === "name");
  if (!(operator || place || isInlined) || !isByName)
    return refuse(`there is no place in this closure to build \`${decl.name}\``, advice);
  if (!parts.every((part) => meansSameAt(context, part, place?.node ?? holder)))
    return refuse(
      `a name that \`${decl.name}\` is built from means something else in the closure`,
      "Rename one of the two, then run the tool again.",
    );
  const isPerPartition = operator !== undefined || (isDirect && /Partition/.test(site.method));
  const stateful = parts.find(({ recipe }) => !recipe.isStateless);
  if (stateful && !isPerPartition)
    return refuse(`\`${stateful.decl.name}\` keeps state from one record to the next`, advice);

  const hasRoomForComments = operator !== undefined || (place?.isStatement === true && isExpr(holder));
  const isInTask = (one: Node): boolean => isServed(need, context, one) && (!place || covers(place, one));
  const moved = leaving(parts, isInTask, hasRoomForComments);
  const edits = removals(moved.flatMap(statementsOf));
  let risk = stateful && stateRisk(stateful.recipe, stateful.decl.name);
  for (const part of parts) {
    const copies = hoistIngredients(context, part.recipe, anchorOf(need), parts);
    if (isRefusal(copies)) return copies;
    // The copy of a member that is already at hand may be the very val that is being built.
    const alias = parts.find(({ decl: { name } }) => copies.inside.some(({ text }) => text === name));
    if (alias) return refuse(`\`${alias.decl.name}\` is only another name for a member`, advice);
    risk ??= copies.risk;
    const write = writerOf(part, moved.includes(part), copies.inside);
    const built = operator
      ? perPartition(context, operator, part.decl.name, rankOf(part), write)
      : place
        ? define(place, part.decl.name, write)
        : [replace(use.node, relocatedText(part.recipe.value, part.recipe.value, "", copies.inside))];
    const turns = !moved.includes(part) && isMovable(part) ? takeTurns(need, context, part) : [];
    edits.push(...copies.outside, ...built, ...turns);
  }
  const step = `build \`${decl.name}\` in the task${isPerPartition ? ", once for each partition" : ""}`;
  return fixBy("build-in-task", step, edits, risk);
}

export const buildInTask: Transform = {
  id: "build-in-task",

  need(need, context) {
    const { decl, imported, how } = need.use;
    if (decl?.kind !== "binding" || imported || (has(decl, "lazy") && !ownerOf(decl))) return undefined;
    // A field is better made transient and lazy, where it stays the one definition.
    if (ownerOf(decl) && how !== "implicit" && !has(decl, "implicit") && !context.lastResort) return undefined;
    return isUnshippable(context, decl) ? build(need, decl, context) : undefined;
  },
};
