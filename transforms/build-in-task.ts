/** A formatter or parser that does not serialize can be built where it is used: once for each partition, where possible. */

import { Confidence, confidenceOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { isRefusal, type Refusal, refuse } from "../src/core/diagnostic.js";
import type { Writer } from "../src/fix/edit/blocks.js";
import { type Edit, isWithin, replace } from "../src/fix/edit/edit.js";
import { continuationLines, relocatedText, removals, withComments } from "../src/fix/edit/layout.js";
import { covers, define, type Place, placeInside } from "../src/fix/edit/placement.js";
import { commentsIn, substitution } from "../src/fix/edit/spelling.js";
import { namesMeanSameAt, ownClassEdits } from "../src/fix/mentions.js";
import { adviceToBuildInTask, type Initializer, rebuildingOf, stateRisk } from "../src/fix/safety/rebuilding.js";
import {
  allOf,
  type CapturedUse,
  type FixContext,
  type FixResult,
  fixOf,
  type Transform,
} from "../src/fix/transform.js";
import { isInside } from "../src/flow/closure.js";
import { isInShippedFunction } from "../src/flow/operator-calls.js";
import { isRebuildable } from "../src/flow/rebuildable-values.js";
import { type Decl, has, isStaticObject, ownerOf, valOf } from "../src/semantic/declarations.js";
import { resolveReference } from "../src/semantic/typing.js";
import type { Name, Node, Select, Span, ValDef } from "../src/syntax/ast.js";
import { contains, enclosingClass, fileOf, isExpr } from "../src/syntax/tree.js";
import { hoistDeclared } from "./hoist/hoisting.js";
import { partitionOperator, perPartition } from "./rebuild/partitions.js";

/** The start of the function's body, or of the case or local def that has the use. */
function perRecordPlace({ holder, use: { node: use, through } }: CapturedUse): Place | undefined {
  const local = through.at(-1);
  if (local)
    return local.kind === "def" && local.body && contains(local.body, use) ? placeInside(local.body) : undefined;
  if (holder.kind === "lambda") return holder.arrow ? placeInside(holder.body) : undefined;
  const owners = holder.kind === "cases" ? holder.cases : [];
  const loop = holder.kind === "enumerator" && holder.parent.kind === "for" ? holder.parent : undefined;
  const body = (loop ?? owners.find((one) => contains(one.body, use)))?.body;
  return body && contains(body, use) ? placeInside(body) : undefined;
}

/** The edits before the closure, and those within the code that the task runs. */
interface Copies {
  outside: Edit[];
  inside: Edit[];
  risk?: string;
}

/** The members that the value is built from must be copied for the task, like any others. */
function hoistInputs(context: FixContext, initializer: Initializer, holder: Node, parts: Part[]): Copies | Refusal {
  const { value, setup, inputs } = initializer;
  const found: Copies = { outside: [], inside: [] };
  for (const node of inputs) {
    const { decl, self } = resolveReference(context.project, node);
    if (!self || isStaticObject(self) || (node.kind === "name" && parts.some((part) => part.decl === decl))) continue;
    const classOf = [value, ...setup]
      .flatMap((code) => ownClassEdits(context.project, code, self))
      .find((edit) => isWithin(node, edit));
    if (classOf) {
      found.inside.push(classOf);
      continue;
    }
    if (!decl)
      return refuse(
        `the value is built with \`${node.name}\`, which needs the instance`,
        `Read what it needs from \`${node.name}\` into a local val, and build it inside the task from that.`,
      );
    const copy = hoistDeclared(context, node, decl, holder);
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
function takeTurns(captured: CapturedUse, context: FixContext, { initializer: { uses }, definition }: Part): Edit[] {
  const last = uses.at(-1);
  if (!last || !uses.every((use) => isInShippedFunction(context.project, use))) return [];
  return [
    replace(definition, "val", definition.keyword, { owner: isServed(captured, context, last) ? last : definition }),
  ];
}

/** `_.format(fmt)` has no body to define a val in, but its one use can be the expression itself. */
function canInline(captured: CapturedUse, context: FixContext, { initializer, definition }: Part): boolean {
  const { holder, use } = captured;
  const { value, uses, isStateless } = initializer;
  const isSimple = (value.kind === "apply" && value.style === "parens") || value.kind === "select";
  const isSingle = uses.filter((one) => isServed(captured, context, one)).length === 1 && use.how === "named";
  const isPlaced = holder.kind === "lambda" && !holder.arrow && use.node.parent.kind !== "extractor";
  const isBare = use.node.parent.kind === "interpolation" || commentsIn(fileOf(value), value).length > 0;
  const isOneExpression = initializer.setup.length === 0 && !definition.type && continuationLines(value).length === 0;
  return isPlaced && isOneExpression && isSimple && isSingle && isStateless && !isBare;
}

/** A definition that the task is to run. */
interface Part {
  decl: Decl;
  definition: ValDef;
  initializer: Initializer;
}

function statementsOf({ definition, initializer }: Part): Node[] {
  return [definition, ...initializer.setup];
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

/** The val that an initializer reads here, if the task must build that too. */
function unshippableInput(context: FixContext, node: Name | Select): Decl | undefined {
  const { decl, imported } = resolveReference(context.project, node);
  if (decl?.kind !== "binding" || node.kind !== "name" || imported || has(decl, "lazy")) return undefined;
  const owner = ownerOf(decl);
  const isOwn =
    !owner || (owner === enclosingClass(node) && !isStaticObject(owner) && isRebuildable(context.project, decl));
  return isOwn && isUnshippable(context, decl) ? decl : undefined;
}

/** The value, and the ones that it is made from and that cannot travel either. */
function partsOf(context: FixContext, value: Decl): Part[] | Refusal | undefined {
  const parts: Part[] = [];
  const wanted = new Set([value]);
  for (const decl of wanted) {
    const [initializer, definition] = [rebuildingOf(context.project, decl), valOf(decl)];
    if (isRefusal(initializer)) return initializer;
    if (!initializer || !definition) return undefined;
    parts.push({ decl, definition, initializer });
    for (const input of initializer.inputs.flatMap((node) => unshippableInput(context, node) ?? [])) wanted.add(input);
  }
  return parts.sort((a, b) => rankOf(a) - rankOf(b));
}

/** A definition whose failure is caught stays, so that it still fails there. */
function isMovable({ decl, initializer }: Part): boolean {
  return !ownerOf(decl) && !has(decl, "implicit") && !initializer.mayBeCaught;
}

/** The parts that nothing on the driver needs any more. */
function leaving(parts: Part[], isInTask: (use: Node) => boolean, hasRoomForComments: boolean): Part[] {
  const gone: Part[] = [];
  for (const part of parts.toReversed()) {
    const isUnused = part.initializer.uses.every(
      (use) => isInTask(use) || gone.flatMap(statementsOf).some((statement) => contains(statement, use)),
    );
    if (isMovable(part) && isUnused && (hasRoomForComments || !hasComments(part))) gone.push(part);
  }
  return gone;
}

/** A definition that moves takes its comments along. One that is repeated has only its code. */
function writerOf({ decl, definition, initializer }: Part, isMoved: boolean, changes: Edit[]): Writer {
  const span = isMoved ? withComments(definition) : { start: definition.keyword.start, end: definition.end };
  const keyword = replace(definition, has(decl, "implicit") ? "implicit val" : "val", definition.keyword);
  const within = (outer: Span): Edit[] => changes.filter((edit) => isWithin(edit, outer));
  return (indent) =>
    [
      relocatedText(definition, span, indent, isMoved ? within(span) : [keyword, ...within(span)]),
      ...initializer.setup.map((one) => relocatedText(one, isMoved ? withComments(one) : one, indent, within(one))),
    ].join(`\n${indent}`);
}

/** Where the task builds its values. */
interface Target {
  place?: Place;
  isPerPartition: boolean;
  hasRoomForComments: boolean;
  put(part: Part, write: Writer, changes: Edit[]): Edit[];
}

function targetOf(captured: CapturedUse, context: FixContext, parts: Part[]): Target | undefined {
  const { use, holder } = captured;
  const { site } = context.finding;
  const isDirect = use.through.length === 0;
  const operator = isDirect && site.closure?.node === holder ? partitionOperator(context.project, site) : undefined;
  if (operator) {
    const put: Target["put"] = (part, write) => perPartition(context, operator, part.decl.name, rankOf(part), write);
    return { isPerPartition: true, hasRoomForComments: true, put };
  }
  const place = perRecordPlace(captured);
  if (!place && !(isDirect && parts.length === 1 && parts.every((part) => canInline(captured, context, part))))
    return undefined;
  return {
    place,
    isPerPartition: isDirect && site.method.includes("Partition"),
    hasRoomForComments: place?.isStatement === true && isExpr(holder),
    put: ({ decl, initializer: { value } }, write, changes) =>
      place ? define(place, decl.name, write) : [replace(use.node, relocatedText(value, value, "", changes))],
  };
}

function build(captured: CapturedUse, decl: Decl, context: FixContext): FixResult {
  const { holder, siblings, anchor } = captured;
  const parts = partsOf(context, decl);
  if (!parts || isRefusal(parts)) return parts;
  const name = `\`${decl.name}\``;
  const advice = adviceToBuildInTask(decl);
  const target = targetOf(captured, context, parts);
  const isUnqualified = siblings.every(
    (one) => one.decl !== decl || one.how === "implicit" || one.node.kind === "name",
  );
  if (!target || !isUnqualified) return refuse(`there is no place in this closure to build ${name}`, advice);
  const { place, isPerPartition, hasRoomForComments, put } = target;
  if (!parts.every((part) => namesMeanSameAt(context.project, statementsOf(part), place?.node ?? holder)))
    return refuse(
      `a name that ${name} is built from means something else in the closure`,
      "Rename one of the two, then run the tool again.",
    );
  const stateful = parts.find(({ initializer }) => !initializer.isStateless);
  if (stateful && !isPerPartition)
    return refuse(`\`${stateful.decl.name}\` keeps state from one record to the next`, advice);

  const isInTask = (one: Node): boolean => isServed(captured, context, one) && (!place || covers(place, one));
  const moved = leaving(parts, isInTask, hasRoomForComments);
  const step = `build ${name} in the task${isPerPartition ? ", once for each partition" : ""}`;
  const built = parts.map((part) => {
    const copies = hoistInputs(context, part.initializer, anchor, parts);
    if (isRefusal(copies)) return copies;
    // The copy of a member that is already at hand may be the very val that is being built.
    const alias = parts.find((one) => copies.inside.some(({ text }) => text === one.decl.name));
    if (alias) return refuse(`\`${alias.decl.name}\` is only another name for a member`, advice);
    const edits = put(part, writerOf(part, moved.includes(part), copies.inside), copies.inside);
    const turns = !moved.includes(part) && isMovable(part) ? takeTurns(captured, context, part) : [];
    return fixOf(step, [...copies.outside, ...edits, ...turns], copies.risk);
  });
  const risk = stateful && stateRisk(stateful.initializer, stateful.decl.name);
  return allOf([fixOf(step, removals(moved.flatMap(statementsOf)), risk), ...built]);
}

export const buildInTask: Transform = {
  id: "build-in-task",

  capturedUse(captured, context) {
    const { decl, imported, how } = captured.use;
    if (decl?.kind !== "binding" || imported || (has(decl, "lazy") && !ownerOf(decl))) return undefined;
    // A field is better made transient and lazy, where it stays the one definition.
    if (ownerOf(decl) && how !== "implicit" && !has(decl, "implicit") && !context.lastResort) return undefined;
    return isUnshippable(context, decl) ? build(captured, decl, context) : undefined;
  },
};
