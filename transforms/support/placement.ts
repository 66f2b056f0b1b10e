/** Where a new local definition can go, and the braces that it may need there. */
import { isFunctionBoundary, isLazy, isOnDemand } from "../../src/analysis/execution.js";
import { type Decl, declaredBy, isValue } from "../../src/model/declarations.js";
import { perObject } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { contains, fileOf, isExpr, nodesIn } from "../../src/model/tree.js";
import type { Block, Node } from "../../src/syntax/ast.js";
import {
  continuationLines,
  endOfOwnLine,
  indentAt,
  indentOf,
  indentUnit,
  insert,
  isBraceless,
  replace,
  startsLine,
} from "./layout.js";
import type { Edit } from "./transform.js";

/** Before `node` as one more statement of its block, or in a new block around `node`. */
export interface Place {
  node: Node;
  isStatement: boolean;
}

/** The spans from each use of a local def, lazy val or class to its later definition. No val may be defined within one. */
const forwardReferences = perObject((block: Block): { from: number; to: number }[] => {
  const isEarlyUsable = (decl: Decl): boolean => !isValue(decl) || isLazy(decl);
  const defined = new Map(
    block.statements
      .flatMap(declaredBy)
      .filter(isEarlyUsable)
      .map((decl) => [decl.name, decl.end]),
  );
  if (defined.size === 0) return [];
  return block.statements.flatMap((statement) =>
    nodesIn(statement).flatMap((node) => {
      const to = defined.get(node.kind === "name" ? node.name : node.kind === "type" ? (node.path[0] ?? "") : "");
      return to !== undefined && to > statement.end ? [{ from: statement.start, to }] : [];
    }),
  );
});

export function crossesForwardReference(statement: Node): boolean {
  const { parent, start } = statement;
  return parent.kind === "block" && forwardReferences(parent).some(({ from, to }) => from < start && start < to);
}

function isSelfCall(node: Node): boolean {
  return node.kind === "apply" && (node.callee.kind === "this" || isSelfCall(node.callee));
}

function takesStatementBefore(node: Node): boolean {
  // A brace that starts a line would become an argument of the new val's value.
  return fileOf(node).text[node.start] !== "{" && !isSelfCall(node) && !crossesForwardReference(node);
}

/** Whether the parent decides if, or how often, the node runs. */
function isGuarded(node: Node): boolean {
  const { parent } = node;
  if (parent.kind === "if") return node !== parent.condition;
  if (parent.kind === "apply")
    return node !== parent.callee && parent.callee.kind === "select" && /^(&&|\|\|)$/.test(parent.callee.name);
  return parent.kind === "while" || parent.kind === "try" || parent.kind === "case";
}

function hasFreePlaceholder(node: Node): boolean {
  return nodesIn(node, (inner) => inner.kind !== "lambda" || inner.arrow !== undefined).some(
    (inner) => inner.kind === "name" && /^_\$\d+$/.test(inner.name),
  );
}

function around(node: Node): Place | undefined {
  if (node.kind === "val" && node.value) return around(node.value);
  return isExpr(node) && node.kind !== "named-arg" && !isSelfCall(node) && !hasFreePlaceholder(node)
    ? { node, isStatement: false }
    : undefined;
}

/**
 * The nearest place before `anchor` that runs exactly when it does.
 * A read that cannot fail and never changes (`isInert`) may also be lifted out of a condition, which saves a block.
 */
export function placeBefore(project: Project, anchor: Node, isInert: boolean): Place | undefined {
  const start = anchor.kind === "enumerator" ? anchor.parent : anchor;
  for (let node = start; node.kind !== "file"; node = node.parent) {
    const { parent } = node;
    if (parent.kind === "block") {
      const isOnlyWrapper =
        parent.statements.length === 1 &&
        ((node === start && isExpr(node)) || parent.parent.kind === "interpolation" || parent.parent.kind === "block");
      if (
        !isOnlyWrapper ||
        (parent.parent.kind !== "apply" && parent.parent.kind !== "block" && parent.parent.kind !== "interpolation")
      ) {
        return takesStatementBefore(node) ? { node, isStatement: true } : around(node);
      }
    } else if (parent.kind === "lambda" && !parent.arrow) {
      if (!isInert) return undefined;
    } else if (parent.kind === "enumerator") {
      if (!isInert || parent.parent.kind !== "for" || parent.parent.enumerators[0] !== parent) return around(node);
    } else if (parent.kind === "val") {
      if (isOnDemand(parent) || parent.parent.kind !== "block") return around(node);
    } else if (!isExpr(parent) || parent.kind === "lambda" || isSelfCall(parent)) return around(node);
    else if (
      (node !== start && isFunctionBoundary(project, node) && !(node.kind === "lambda" && !node.arrow)) ||
      (isGuarded(node) && !isInert)
    )
      return around(node);
  }
  return undefined;
}

/** The first place inside a function's body. */
export function placeInside(body: Node): Place | undefined {
  const [first] = body.kind === "block" ? body.statements : [];
  if (first) return takesStatementBefore(first) ? { node: first, isStatement: true } : undefined;
  return around(body);
}

/** Whether a definition made at `place` would be in scope at `node`. */
export function covers(place: Place, node: Node): boolean {
  return contains(place.isStatement ? place.node.parent : place.node, node) && place.node.start <= node.start;
}

/** The end of the `=` or `=>` before a body. */
function bodyOpener({ parent, start }: Node): number | undefined {
  if (parent.kind === "lambda") return parent.arrow?.end;
  const isBody =
    (parent.kind === "def" || parent.kind === "val") && parent.equals !== undefined && parent.equals < start;
  return isBody ? (parent.equals as number) + 1 : undefined;
}

const OPEN = -20;
const DEFINITION = -10;

function inlineBlock(node: Node, write: (indent: string) => string, key: string): Edit[] {
  const file = fileOf(node);
  const isBare = node.parent.kind === "class" || node.parent.kind === "block" || node.parent.kind === "file";
  const opening = isBare ? "locally {" : "{";
  const lines = continuationLines(node);
  const end = endOfOwnLine(file, node.end);
  const id = `${node.start}-${node.end}`;
  if (!startsLine(file, node.start) || end === undefined || !isBare) {
    return [
      insert(file, node.start, `${opening} `, OPEN, `open ${id}`),
      insert(file, node.start, `${write(indentOf(node))}; `, DEFINITION, key),
      insert(file, node.end, " }", -node.start, `close ${id}`),
    ];
  }
  const [outer, unit] = [indentOf(node), indentUnit(file)];
  return [
    insert(file, node.start, `${opening}\n${outer}${unit}`, OPEN, `open ${id}`),
    insert(file, node.start, `${write(outer + unit)}\n${outer}${unit}`, DEFINITION, key),
    ...lines.map((at) => insert(file, at, unit, OPEN * 2, `indent ${id} ${at}`)),
    insert(file, end, `\n${outer}}`, -node.start, `close ${id}`),
  ];
}

function bodyBlock(node: Node, opener: number, write: (indent: string) => string, key: string): Edit[] {
  const file = fileOf(node);
  const isOwnLine = startsLine(file, node.start);
  const end = endOfOwnLine(file, node.end);
  const gap = file.text.slice(opener, node.start);
  const isCrowded =
    node.parent.kind === "lambda"
      ? !isOwnLine && continuationLines(node).length === 0
      : end === undefined || !startsLine(file, node.parent.start);
  if (isCrowded || (!isOwnLine && gap.trim() !== "")) return inlineBlock(node, write, key);
  const [outer, unit, id] = [indentAt(file, node.parent.start), indentUnit(file), `${node.start}-${node.end}`];
  const inner = isOwnLine ? indentOf(node) : outer + unit;
  const hasBraces = !isBraceless(node) || inner.length <= outer.length || node.parent.kind === "lambda";
  const brace = hasBraces ? " {" : "";
  const opening = isOwnLine
    ? [insert(file, opener, brace, OPEN, `open ${id}`)]
    : [replace(node, `${brace}\n${inner}`, { start: opener, end: node.start })];
  const isHeaderWrapped = indentAt(file, opener) !== outer;
  const shifted =
    isOwnLine || isHeaderWrapped
      ? []
      : continuationLines(node).map((at) => insert(file, at, unit, OPEN * 2, `indent ${id} ${at}`));
  const closing = hasBraces ? [insert(file, end ?? node.end, `\n${outer}}`, -node.start, `close ${id}`)] : [];
  return [
    ...opening,
    insert(file, node.start, `${write(inner)}\n${inner}`, DEFINITION, key),
    ...shifted,
    ...closing,
  ].filter(({ text }) => text !== "");
}

/** Puts a definition at a place. Fixes that define the same `name` in the same block share one definition. */
export function define(place: Place, name: string, write: (indent: string) => string): Edit[] {
  const { node, isStatement } = place;
  const file = fileOf(node);
  const scope = isStatement ? node.parent : node;
  const key = `define ${name} ${isStatement} ${scope.start}-${scope.end}`;
  if (!isStatement) {
    const opener = bodyOpener(node);
    return opener === undefined ? inlineBlock(node, write, key) : bodyBlock(node, opener, write, key);
  }
  const indent = indentOf(node);
  if (!startsLine(file, node.start)) return [insert(file, node.start, `${write(indent)}; `, DEFINITION * 3, key)];
  // A comment above a statement, such as a suppression, belongs to that statement.
  const above = file.comments.filter(({ end }) => end <= node.start).reverse();
  let at = node.start;
  for (const comment of above) {
    if (
      !/^[ \t]*(\r\n?|\n)[ \t]*$/.test(file.text.slice(comment.end, at)) ||
      !startsLine(file, comment.start) ||
      indentAt(file, comment.start) !== indent
    )
      break;
    at = comment.start;
  }
  return [insert(file, at, `${write(indent)}\n${indent}`, DEFINITION * 3, key)];
}
