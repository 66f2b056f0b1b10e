import type { Apply, Expr } from "../ast.js";
import { NODE_SIZE } from "../flat-tree.js";
import { asArgument, extend, select } from "./calls.js";
import { operand } from "./expressions.js";
import { bindsRight, group, type Operator, precedenceOf } from "./precedence.js";
import { parent, type Tree } from "./tree.js";

const LINKS = new Set(["field_expression", "call_expression", "generic_function", "infix_expression"]);

export function operatorAt(tree: Tree, node: number): Operator {
  const name = tree.name(node);
  return { node, name, precedence: precedenceOf(name) };
}

/**
 * A run of selections, calls and operators, such as `a.b[T](c) + !d`. It is read left to right, whatever the nesting:
 * the grammar gives all operators one precedence, and takes `a + b[T]` for `(a + b)[T]`. A long run needs no stack.
 */
export function chain(tree: Tree, node: number): Expr {
  let link = node;
  while (LINKS.has(tree.type(link))) link = tree.first(link);
  const run = new Run(tree, link);
  // A node's first child comes straight after it, so the links are evenly spaced.
  for (link -= NODE_SIZE; link >= node; link -= NODE_SIZE) {
    if (tree.type(link) === "infix_expression") run.addOperator(tree.next(tree.first(link)));
    else run.last = extend(tree, run.last, link);
  }
  return run.finish();
}

class Run {
  /** The operand being read, without its prefix operator. */
  last: Expr;
  private prefix: number | undefined;
  private readonly operands: Expr[] = [];
  private readonly operators: Operator[] = [];

  constructor(
    private readonly tree: Tree,
    first: number,
  ) {
    this.last = this.read(first);
  }

  addOperator(node: number): void {
    const { tree } = this;
    const right = tree.next(node);
    if (tree.type(right) === "no-operand") this.last = select(tree, this.finish(), node);
    else if (tree.type(node) === "match") this.last = match(this.finish(), operand(tree, right));
    else {
      this.operands.push(this.takeOperand());
      this.operators.push(operatorAt(tree, node));
      this.last = this.read(right);
    }
  }

  finish(): Expr {
    const last = this.takeOperand();
    if (this.operators.length === 0) return last;
    return group([...this.operands.splice(0), last], this.operators.splice(0), (left, operator, right) =>
      infixCall(this.tree, left, operator, right),
    );
  }

  private read(node: number): Expr {
    const { tree } = this;
    if (tree.type(node) !== "prefix_expression") return operand(tree, node);
    this.prefix = tree.first(node);
    return operand(tree, tree.next(this.prefix));
  }

  private takeOperand(): Expr {
    const { prefix } = this;
    this.prefix = undefined;
    return prefix ? prefixed(this.tree, prefix, this.last) : this.last;
  }
}

function match(subject: Expr, right: Expr): Expr {
  const { start } = subject;
  const { end } = right;
  if (right.kind === "cases") return { kind: "match", start, end, parent, subject, cases: right.cases };
  return { kind: "opaque", start, end, parent, statements: [subject, right] };
}

function infixCall(tree: Tree, left: Expr, operator: Operator, right: Expr): Apply {
  const flipped = bindsRight(operator);
  const callee = select(tree, flipped ? right : left, operator.node);
  const argument = flipped ? left : right;
  if (flipped) {
    callee.start = callee.nameSpan.start;
    callee.end = right.end;
  }
  const args = flipped ? [argument] : argumentsIn(argument);
  for (const each of args) tree.capture("argument", each.start, each);
  return { kind: "apply", start: left.start, end: right.end, parent, callee, args, style: "infix" };
}

function argumentsIn(right: Expr): Expr[] {
  if (right.kind === "parens") return [asArgument(right.expr)];
  return right.kind === "tuple" ? right.items.map(asArgument) : [right];
}

export function postfix(tree: Tree, node: number): Expr {
  const [left, name] = tree.parts(node);
  return select(tree, operand(tree, left), name);
}

function prefixed(tree: Tree, operator: number, target: Expr): Expr {
  const nameSpan = tree.span(operator);
  const { start } = nameSpan;
  const name = `unary_${tree.name(operator)}`;
  if (name === "unary_-" && target.kind === "literal" && /\d/.test(tree.text[start + 1] ?? "")) {
    return { ...target, start };
  }
  return tree.capture("method", start, { kind: "select", start, end: target.end, parent, target, name, nameSpan });
}
