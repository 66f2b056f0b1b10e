import type { Enumerator, Expr, For, If, Try, While } from "../ast.js";
import { caseClause } from "./blocks.js";
import { pattern } from "./patterns.js";
import { expr } from "./placeholders.js";
import { parent, type Tree } from "./tree.js";

function condition(tree: Tree, node: number): Expr {
  return expr(tree, tree.type(node) === "parenthesized_expression" ? tree.parts(node)[0] : node);
}

export function ifElse(tree: Tree, node: number): If {
  const [test, whenTrue, whenFalse] = tree.parts(node);
  return {
    kind: "if",
    start: tree.start(node),
    end: tree.end(node),
    parent,
    condition: condition(tree, test),
    whenTrue: expr(tree, whenTrue),
    whenFalse: whenFalse ? expr(tree, whenFalse) : undefined,
  };
}

export function loop(tree: Tree, node: number): While {
  const parts = tree.parts(node);
  const [test, body] = tree.type(node) === "while_expression" ? parts : [parts[1], parts[0]];
  const { start, end } = tree.span(node);
  return { kind: "while", start, end, parent, condition: condition(tree, test), body: expr(tree, body) };
}

export function tryCatch(tree: Tree, node: number): Try {
  const catchClause = tree.child(node, "catch_clause");
  const finallyClause = tree.child(node, "finally_clause");
  return {
    kind: "try",
    start: tree.start(node),
    end: tree.end(node),
    parent,
    body: expr(tree, tree.parts(node)[0]),
    handler: catchClause ? handler(tree, catchClause) : undefined,
    finalizer: finallyClause ? expr(tree, tree.parts(finallyClause)[0]) : undefined,
  };
}

function handler(tree: Tree, node: number): Expr {
  if (!tree.child(node, "=>")) return expr(tree, tree.parts(node)[0]);
  const only = caseClause(tree, node, tree.next(tree.first(node)));
  return { kind: "cases", start: only.start, end: only.end, parent, cases: [only] };
}

export function comprehension(tree: Tree, node: number): For {
  const [list, body] = tree.parts(node);
  const { start, end } = tree.span(node);
  const steps = tree.parts(list).flatMap((each) => enumerators(tree, each));
  for (const step of steps) tree.capture("enumerator", step.start, step);
  const yields = tree.child(node, "yield") !== undefined;
  return { kind: "for", start, end, parent, enumerators: steps, yields, body: expr(tree, body) };
}

function enumerators(tree: Tree, node: number): Enumerator[] {
  const parts = tree.parts(node);
  const result: Enumerator[] = [];
  if (tree.type(parts[0]) !== "guard") {
    result.push({
      kind: "enumerator",
      start: tree.start(node),
      end: tree.end(parts[1]),
      parent,
      form: tree.child(node, "<-") ? "generator" : "value",
      pattern: pattern(tree, parts[0], true),
      value: expr(tree, parts[1]),
    });
  }
  for (const guard of parts) {
    if (tree.type(guard) !== "guard") continue;
    const value = expr(tree, tree.parts(guard)[0]);
    result.push({ kind: "enumerator", start: tree.start(guard), end: tree.end(guard), parent, form: "guard", value });
  }
  return result;
}
