import type { Apply, Expr } from "../ast.js";
import { asArgument, select } from "./calls.js";
import { operand } from "./expressions.js";
import { bindsRight, group, MATCH_PRECEDENCE, type Operator, precedenceOf } from "./precedence.js";
import { parent, type Tree } from "./tree.js";

/** The operands and operators of a chain that the grammar has nested to the left. */
export function flattenInfix(tree: Tree, node: number): { operands: number[]; operators: Operator[] } {
  const operands: number[] = [];
  const operators: Operator[] = [];
  let left = node;
  for (; tree.type(left) === tree.type(node); left = tree.first(left)) {
    const operator = tree.next(tree.first(left));
    const name = tree.name(operator);
    const precedence = tree.type(operator) === "match" ? MATCH_PRECEDENCE : precedenceOf(name);
    operators.push({ node: operator, name, precedence });
    operands.push(tree.next(operator));
  }
  operands.push(left);
  return { operands: operands.reverse(), operators: operators.reverse() };
}

export function infix(tree: Tree, node: number): Expr {
  const { operands, operators } = flattenInfix(tree, node);
  let values = [operand(tree, operands[0] as number)];
  let pending: Operator[] = [];
  const join = (left: Expr, operator: Operator, right: Expr): Expr => infixCall(tree, left, operator, right);
  operators.forEach((operator, position) => {
    const right = operand(tree, operands[position + 1] as number);
    if (operator.precedence !== MATCH_PRECEDENCE) {
      pending.push(operator);
      values.push(right);
      return;
    }
    const subject = group(values, pending, join);
    const { start } = subject;
    const { end } = right;
    values = [
      right.kind === "cases"
        ? { kind: "match", start, end, parent, subject, cases: right.cases }
        : { kind: "opaque", start, end, parent, statements: [subject, right] },
    ];
    pending = [];
  });
  return group(values, pending, join);
}

function infixCall(tree: Tree, left: Expr, operator: Operator, right: Expr): Apply {
  const flipped = bindsRight(operator);
  const callee = select(tree, flipped ? right : left, operator.node);
  const argument = flipped ? left : right;
  if (flipped) {
    callee.start = callee.nameSpan.start;
    callee.end = right.end;
  }
  return {
    kind: "apply",
    start: left.start,
    end: right.end,
    parent,
    callee,
    args: flipped ? [argument] : argumentsIn(argument),
    style: "infix",
    argsSpan: { start: argument.start, end: argument.end },
  };
}

function argumentsIn(right: Expr): Expr[] {
  if (right.kind === "parens") return [asArgument(right.expr)];
  return right.kind === "tuple" ? right.items.map(asArgument) : [right];
}

export function postfix(tree: Tree, node: number): Expr {
  const [left, name] = tree.parts(node);
  const target = operand(tree, left);
  if (tree.source(name) !== "*") return select(tree, target, name);
  return { kind: "ascription", start: target.start, end: tree.end(node), parent, expr: target, spread: true };
}

export function prefix(tree: Tree, node: number): Expr {
  const [operator, right] = tree.parts(node);
  const target = operand(tree, right);
  const { start, end } = tree.span(node);
  const name = `unary_${tree.name(operator)}`;
  if (name === "unary_-" && target.kind === "literal" && /\d/.test(tree.text[start + 1] ?? "")) {
    return { ...target, start };
  }
  return { kind: "select", start, end, parent, target, name, nameSpan: tree.span(operator) };
}
