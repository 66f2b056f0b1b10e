/** A formatter or parser that does not serialize can be built where it is used: once for each partition, where possible. */

import { isInside } from "../src/analysis/capture/closure.js";
import { Weight, weightOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { isInShippedFunction } from "../src/analysis/shipping/operator-calls.js";
import type { Site } from "../src/analysis/shipping/sites.js";
import type { Refusal } from "../src/engine/types.js";
import { callOf } from "../src/model/calls.js";
import { type Decl, has, isStaticObject, ownerOf, valOf } from "../src/model/declarations.js";
import { lookUp } from "../src/model/scope.js";
import { contains, fileOf, isExpr, textOf } from "../src/model/tree.js";
import { elementOf, TUPLE } from "../src/model/types.js";
import { resolveReference, typeOf } from "../src/model/typing.js";
import type { Node, ValDef } from "../src/syntax/ast.js";
import { anchorOf, hoistDeclared, substitution } from "./support/hoisting.js";
import {
  commentsIn,
  continuationLines,
  indentAt,
  indentUnit,
  insert,
  relocatedText,
  removal,
  replace,
  withComments,
} from "./support/layout.js";
import { covers, define, type Place, placeInside } from "./support/placement.js";
import { type Recipe, recipeFor, stateRisk } from "./support/rebuilding.js";
import { namesIn } from "./support/ties.js";
import {
  type Attempt,
  cure,
  type Edit,
  isRefusal,
  type Job,
  type Need,
  refuse,
  type Transform,
} from "./support/transform.js";

type Writer = (indent: string) => string;

/** The operator that does for a partition what this one does for a record, where swapping them changes nothing else. */
function partitionOperator({ project }: Job, { kind, method, call, inner, closure }: Site): string | undefined {
  if (
    inner ||
    !closure ||
    call.kind !== "apply" ||
    call.style === "infix" ||
    call.style === "colon" ||
    call.args[0]?.kind === "named-arg"
  )
    return undefined;
  const { receiver, typeArgs, argLists } = callOf(call);
  if (!receiver || typeArgs.length > 0 || argLists.flat().length !== 1 || closure.computed.length > 0) return undefined;
  if (method === "map" || method === "flatMap")
    return kind === "RDD" || kind === "DStream" || kind === "Dataset" ? "mapPartitions" : undefined;
  if (kind !== "RDD") return undefined;
  // `filter` keeps the partitioner of a pair RDD and needs no ClassTag. Neither is true of `mapPartitions`.
  const element = elementOf(typeOf(project, receiver));
  const isPlainRecord = element.is === "class" || (element.is === "library" && element.name !== TUPLE);
  if (method === "filter") return isPlainRecord ? "mapPartitions" : undefined;
  return method === "foreach" ? "foreachPartition" : undefined;
}

function perPartition(job: Job, operator: string, name: string, order: number, write: Writer): Edit[] {
  const { call } = job.finding.site;
  const head = isExpr(call) ? callOf(call).head : call;
  if (head.kind !== "select") return [];
  const file = fileOf(call);
  const at = head.nameSpan.start;
  const [outer, unit] = [indentAt(file, at), indentUnit(file)];
  const { decl, library } = lookUp(job.project, call, "records", "term");
  const isFree = !decl && !library && !namesIn(job.finding.site.value).some((used) => used.name === "records");
  const records = isFree ? "records" : job.names.fresh("partition", call, ["partition"]);
  return [
    insert(file, at, `${operator} { ${records} =>\n${outer}${unit}`, 1),
    insert(file, at, `${write(outer + unit)}\n${outer}${unit}`, 2 + order, `build ${name} ${at}`),
    insert(file, at, `${records}.`, Number.MAX_SAFE_INTEGER),
    ...continuationLines(call, { start: at, end: call.end }).map((line) =>
      insert(file, line, unit, -40, `indent ${at} ${line}`),
    ),
    insert(file, call.end, `\n${outer}}`, -at),
  ];
}

/** The start of the function's body, or of the case or local def that has the use. */
function perRecordPlace({ holder, use: { node: use, through } }: Need): Place | undefined {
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
function meansSameAt({ project }: Job, definition: ValDef, at: Node): boolean {
  return namesIn(definition).every(({ node, name, space }) => {
    const [here, there] = [lookUp(project, node, name, space), lookUp(project, at, name, space)];
    const isSame = here.decl === there.decl && here.library === there.library && here.imported === there.imported;
    return isSame || (here.decl !== undefined && contains(definition, here.decl));
  });
}

/** The members that the value is built from must be copied for the task, like any others. */
function hoistIngredients(
  job: Job,
  { ingredients }: Recipe,
  holder: Node,
): { outside: Edit[]; inside: Edit[]; risk?: string } | Refusal {
  const found: { outside: Edit[]; inside: Edit[]; risk?: string } = { outside: [], inside: [] };
  for (const node of ingredients) {
    const { decl, self } = resolveReference(job.project, node);
    if (!self || isStaticObject(self)) continue;
    const copy = decl
      ? hoistDeclared(job, node, decl, holder)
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
function isServed({ holder, use }: Need, { finding: { site } }: Job, node: Node): boolean {
  const [localDef] = use.through.slice(-1);
  if (localDef) return contains(localDef, node);
  return site.closure?.node === holder ? isInside(site.closure, node) : contains(holder, node);
}

/**
 * A local that several closures use goes with the last of them. Its fix is made to overlap the others,
 * so that one side waits for the next pass, and whichever is left alone with the local takes it along.
 */
function takeTurns(need: Need, job: Job, { uses }: Recipe, definition: ValDef): Edit[] {
  const last = uses.at(-1);
  if (!last || !uses.every((use) => isInShippedFunction(job.project, use))) return [];
  const key = `turn ${definition.start} ${isServed(need, job, last)}`;
  return [{ ...replace(definition, "val", definition.keyword), key }];
}

/** `_.format(fmt)` has no body to define a val in, but its one use can be the expression itself. */
function inlined(need: Need, job: Job, recipe: Recipe, definition: ValDef): Edit[] | undefined {
  const { holder, use } = need;
  const { value, uses, isStateless } = recipe;
  const isSimple = (value.kind === "apply" && value.style === "parens") || value.kind === "select";
  const isSingle = uses.filter((one) => isServed(need, job, one)).length === 1 && use.how === "named";
  const isPlaced = holder.kind === "lambda" && !holder.arrow && use.node.parent.kind !== "extractor";
  if (!isPlaced || !isSimple || !isSingle || !isStateless || definition.type || continuationLines(value).length > 0)
    return undefined;
  const isBare = use.node.parent.kind === "interpolation" || commentsIn(fileOf(value), value).length > 0;
  return isBare || recipe.ingredients.length > 0 ? undefined : [replace(use.node, textOf(value))];
}

function hasComments(definition: ValDef): boolean {
  return commentsIn(fileOf(definition), withComments(definition)).length > 0;
}

function build(need: Need, decl: Decl, job: Job): Attempt {
  const { use, holder, siblings } = need;
  const { project, finding } = job;
  const recipe = recipeFor(project, decl);
  const definition = valOf(decl);
  if (isRefusal(recipe)) return recipe;
  if (!recipe || !definition) return undefined;
  const advice = `Build \`${decl.name}\` inside the task, for instance at the start of \`mapPartitions\`.`;
  const isDirect = use.through.length === 0;
  const operator = isDirect && finding.site.closure?.node === holder ? partitionOperator(job, finding.site) : undefined;
  const place = operator ? undefined : perRecordPlace(need);
  const inline = isDirect && !operator ? inlined(need, job, recipe, definition) : undefined;
  const isByName = siblings.every((one) => one.decl !== decl || one.how === "implicit" || one.node.kind === "name");
  if (!(operator || place || inline) || !isByName)
    return refuse(`there is no place in this closure to build \`${decl.name}\``, advice);
  if (!meansSameAt(job, definition, place?.node ?? holder))
    return refuse(
      `a name that \`${decl.name}\` is built from means something else in the closure`,
      "Rename one of the two, then run the tool again.",
    );
  const isPerPartition = operator !== undefined || (isDirect && /Partition/.test(finding.site.method));
  if (!recipe.isStateless && !isPerPartition)
    return refuse(`\`${decl.name}\` keeps state from one record to the next`, advice);
  const copies = hoistIngredients(job, recipe, anchorOf(need));
  if (isRefusal(copies)) return copies;

  // A definition whose failure is caught stays, so that it still fails there.
  const isMovable = !ownerOf(decl) && !has(decl, "implicit") && !recipe.mayBeCaught;
  const hasRoomForComments = operator !== undefined || (place?.isStatement === true && isExpr(holder));
  const isOnlyUser = recipe.uses.every((one) => isServed(need, job, one) && (!place || covers(place, one)));
  const isMoved = isMovable && isOnlyUser && (hasRoomForComments || !hasComments(definition));
  const span = isMoved ? withComments(definition) : { start: definition.keyword.start, end: definition.end };
  const keyword = isMoved
    ? []
    : [replace(definition, has(decl, "implicit") ? "implicit val" : "val", definition.keyword)];
  const write: Writer = (indent) => relocatedText(definition, span, indent, [...keyword, ...copies.inside]);
  const built = operator
    ? perPartition(job, operator, decl.name, definition.start, write)
    : place
      ? define(place, decl.name, write)
      : inline;
  const original = isMoved ? [removal(definition)] : isMovable ? takeTurns(need, job, recipe, definition) : [];
  return cure(
    "build-in-task",
    `build \`${decl.name}\` in the task${isPerPartition ? ", once for each partition" : ""}`,
    [...copies.outside, ...(built ?? []), ...original],
    stateRisk(recipe, decl.name) ?? copies.risk,
  );
}

export const buildInTask: Transform = {
  id: "build-in-task",

  need(need, job) {
    const { decl, imported, how } = need.use;
    if (decl?.kind !== "binding" || imported || (has(decl, "lazy") && !ownerOf(decl))) return undefined;
    // A field is better made transient and lazy, where it stays the one definition.
    if (ownerOf(decl) && how !== "implicit" && !has(decl, "implicit") && !job.lastResort) return undefined;
    return weightOf(faultsOfRead(job.analysis, decl)) === Weight.Sure ? build(need, decl, job) : undefined;
  },
};
