import type { Candidate, Expr, Node } from "./ast.js";
import { contains } from "./tree.js";

export type { Candidate };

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
  let holder = root;
  while (!("captured" in holder)) holder = holder.parent;
  const isInside = (node: Node): boolean =>
    holder === root || (root.start <= node.start && node.start <= root.end && contains(root, node));
  return (holder.captured ?? [])
    .filter((each) => isInside("node" in each ? each.node : each))
    .flatMap((each) => ("node" in each ? each : candidatesIn(each)));
}
