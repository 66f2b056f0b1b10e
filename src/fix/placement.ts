/** Where a new local definition can go, and the braces that it may need there. */

import { perObject } from "../core/memo.js";
import { isFunctionBoundary, isLazy, isOnDemand } from "../flow/execution.js";
import type { Project } from "../project/project.js";
import { type Decl, declaredBy, isValue } from "../semantic/declarations.js";
import type { Block, Node } from "../syntax/ast.js";
import { contains, fileOf, isExpr, nodesIn } from "../syntax/tree.js";
import { blockAround, statementBefore } from "./blocks.js";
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

/** Whether a strict val at this offset of the block would lie between a use and its definition. */
export function crossesForwardReference(block: Node, offset: number): boolean {
  return block.kind === "block" && forwardReferences(block).some(({ from, to }) => from < offset && offset < to);
}

function isSelfCall(node: Node): boolean {
  return node.kind === "apply" && (node.callee.kind === "this" || isSelfCall(node.callee));
}

function takesStatementBefore(node: Node): boolean {
  // A brace that starts a line would become an argument of the new val's value.
  return (
    fileOf(node).text[node.start] !== "{" && !isSelfCall(node) && !crossesForwardReference(node.parent, node.start)
  );
}

/** Whether the parent decides if, or how often, the node runs. */
function isGuarded(node: Node): boolean {
  const { parent } = node;
  if (parent.kind === "if") return node !== parent.condition;
  if (parent.kind === "apply")
    return node !== parent.callee && parent.callee.kind === "select" && /^(&&|\|\|)$/.test(parent.callee.name);
  return parent.kind === "while" || parent.kind === "try" || parent.kind === "case";
}

export function hasFreePlaceholder(node: Node): boolean {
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

function isPlaceholderLambda(node: Node): boolean {
  return node.kind === "lambda" && !node.arrow;
}

/** Braces that only enclose one expression: `map { x => … }`, or the `${…}` of a string. */
function isMereWrapper({ statements, parent }: Block, holdsAnchor: boolean): boolean {
  if (statements.length !== 1) return false;
  return parent.kind === "interpolation" || (holdsAnchor && (parent.kind === "apply" || parent.kind === "block"));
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
      if (!isMereWrapper(parent, node === start && isExpr(node)))
        return takesStatementBefore(node) ? { node, isStatement: true } : around(node);
    } else if (isPlaceholderLambda(parent)) {
      if (!isInert) return undefined;
    } else if (parent.kind === "enumerator") {
      if (!isInert || parent.parent.kind !== "for" || parent.parent.enumerators[0] !== parent) return around(node);
    } else if (parent.kind === "val") {
      if (isOnDemand(parent) || parent.parent.kind !== "block") return around(node);
    } else if (!isExpr(parent) || parent.kind === "lambda" || isSelfCall(parent)) return around(node);
    else if (node !== start && isFunctionBoundary(project, node) && !isPlaceholderLambda(node)) return around(node);
    else if (isGuarded(node) && !isInert) return around(node);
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

/** Puts a definition at a place. Fixes that define the same `name` in the same block share one definition. */
export function define({ node, isStatement }: Place, name: string, write: (indent: string) => string): Edit[] {
  const scope = isStatement ? node.parent : node;
  const definition = { write, key: `define ${name} ${isStatement} ${scope.start}-${scope.end}` };
  return isStatement ? statementBefore(node, definition) : blockAround(node, definition);
}
