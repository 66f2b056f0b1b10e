import type { Expr, Name } from "../ast.js";
import { operand } from "./expressions.js";
import { syntheticParam } from "./parameters.js";
import { parent, type Tree } from "./tree.js";

/**
 * Lowers a node that stands where the language has the category Expr: a statement, an argument, a branch, the inside
 * of parentheses. The smallest such expression that properly contains a `_` becomes a lambda.
 */
export function expr(tree: Tree, node: number): Expr {
  const unbound = tree.placeholders.length;
  const body = operand(tree, node);
  if (tree.placeholders.length === unbound || isPlaceholder(body)) return body;
  return { kind: "lambda", start: body.start, end: body.end, parent, params: tree.placeholders.splice(unbound), body };
}

export function placeholder(tree: Tree, node: number): Name {
  const name = `_$${++tree.placeholderCount}`;
  tree.placeholders.push(syntheticParam(name, tree.start(node)));
  const { start, end } = tree.span(node);
  return tree.capture("function", start, { kind: "name", start, end, parent, name });
}

export function isPlaceholder(node: Expr): boolean {
  if (node.kind === "ascription" || node.kind === "parens") return isPlaceholder(node.expr);
  return node.kind === "name" && node.end - node.start === 1 && node.name.startsWith("_$");
}
