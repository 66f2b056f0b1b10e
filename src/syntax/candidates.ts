/** What the files in `queries` found: the places where a value may be handed to Spark. */
import type { Block, Expr, Node } from "./ast.js";
import { contains } from "./tree.js";

export interface Candidate {
  /** The Name or Select that a call starts with, or a New, a Parent with arguments, an Enumerator or a DefDef. */
  node: Node;
  /** The captured arguments of each list of the whole call, New or Parent. */
  argLists: Expr[][];
}

/** A deferred block holds the place of the candidates in it. */
export type Found = Candidate | { node: Block; argLists: undefined };

/** Lowering fills this in, for each file and each deferred block. */
export const FOUND = new WeakMap<Node, Found[]>();

export function candidateAt(node: Node, captured: Set<Node>): Candidate {
  return { node, argLists: argListsOf(node).map((args) => args.filter((arg) => captured.has(arg))) };
}

function argListsOf(node: Node): Expr[][] {
  if (node.kind === "new") return node.of.kind === "parent" ? node.of.argLists : [];
  if (node.kind === "parent") return node.argLists;
  const argLists: Expr[][] = [];
  let at = node;
  while ((at.parent.kind === "apply" || at.parent.kind === "type-apply") && at.parent.callee === at) {
    at = at.parent;
    if (at.kind === "apply") argLists.push(at.args);
  }
  return argLists;
}

/** Those at or below the root, outer first and in the order of `forEachChild`. This parses its deferred blocks. */
export function candidatesIn(root: Node): Candidate[] {
  // Reading the statements parses a deferred block.
  if (root.kind === "block") root.statements;
  let holder = root;
  while (!FOUND.has(holder)) holder = holder.parent;
  const isInside = ({ node }: Found): boolean =>
    root.start <= node.start && node.start <= root.end && contains(root, node);
  const found = FOUND.get(holder) as Found[];
  return (holder === root ? found : found.filter(isInside)).flatMap((each) =>
    each.argLists ? each : candidatesIn(each.node),
  );
}
