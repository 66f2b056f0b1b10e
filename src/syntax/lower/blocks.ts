import type { Block, Case, Cases, Expr, Lambda, Statement } from "../ast.js";
import { isExpr } from "../tree.js";
import { param } from "./parameters.js";
import { pattern } from "./patterns.js";
import { expr } from "./placeholders.js";
import { statements } from "./statements.js";
import { parent, type Tree } from "./tree.js";

/** A `block` or a `case_block`, whether its braces are the user's or the copy's. */
export function block(tree: Tree, node: number): Expr {
  const opener = tree.type(tree.first(node));
  const parts = tree.parts(node);
  const deferred = opener === "{" && parts.length === 0 ? tree.deferredBlock(node) : undefined;
  if (deferred) return deferred;
  if (parts.length > 0 && tree.type(node) === "case_block") return cases(tree, node, parts);
  const inside = statements(tree, parts);
  if (opener === "{") {
    return { kind: "block", start: tree.start(node), end: tree.end(node), parent, braces: true, statements: inside };
  }
  const [only] = inside;
  if (opener === "indent" && only && inside.length === 1 && isExpr(only)) return only;
  return bareBlock(inside, tree.end(node));
}

function bareBlock(inside: Statement[], emptyAt: number): Block {
  const start = inside[0]?.start ?? emptyAt;
  return { kind: "block", start, end: inside.at(-1)?.end ?? emptyAt, parent, braces: false, statements: inside };
}

function cases(tree: Tree, node: number, clauses: number[]): Cases {
  const start = tree.start(tree.type(tree.first(node)) === "{" ? node : (clauses[0] as number));
  return { kind: "cases", start, end: tree.end(node), parent, cases: clauses.map((each) => caseClause(tree, each)) };
}

/** The node's children from `case` on are a clause: a `case_clause`, or Scala 3's `catch case …`. */
export function caseClause(tree: Tree, node: number, keyword = tree.first(node)): Case {
  const parts = tree.parts(node);
  const arrow = tree.child(node, "=>") as number;
  const condition = tree.child(node, "guard");
  const inBody = parts.filter((part) => part > arrow);
  const matched = pattern(tree, parts[0]);
  const guard = condition ? expr(tree, tree.parts(condition)[0]) : undefined;
  const body = bareBlock(statements(tree, inBody), tree.end(arrow));
  const start = tree.start(keyword);
  return { kind: "case", start, end: body.end, parent, pattern: matched, guard, arrow: tree.span(arrow), body };
}

export function lambda(tree: Tree, node: number): Lambda {
  const parts = tree.parts(node);
  const head = parts.at(-2) as number;
  const params = (tree.type(head) === "bindings" ? tree.parts(head) : [head]).map((each) => param(tree, each));
  const body = expr(tree, parts.at(-1) as number);
  const start = tree.outerStart(node);
  return { kind: "lambda", start, end: body.end, parent, params, arrow: tree.span(tree.next(head)), body };
}
