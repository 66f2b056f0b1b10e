import type { Expr, Select } from "../ast.js";
import { block } from "./blocks.js";
import { expr } from "./placeholders.js";
import { parent, type Tree } from "./tree.js";
import { typeList } from "./types.js";

/** Adds `.name`, `[T]` or an argument list to an expression. */
export function extend(tree: Tree, target: Expr, link: number): Expr {
  const { start } = target;
  const end = tree.end(link);
  const second = tree.next(tree.first(link));
  if (tree.type(link) === "field_expression") return member(tree, target, tree.next(second));
  if (tree.type(link) === "generic_function") {
    if (target.kind === "this" && target.super) return { ...target, end };
    return { kind: "type-apply", start, end, parent, callee: target, typeArgs: typeList(tree, second) };
  }
  const inParens = tree.type(second) === "arguments";
  const args = inParens
    ? argumentList(tree, second)
    : [tree.capture("argument", tree.start(second), block(tree, second))];
  const bracketed = inParens ? "parens" : "braces";
  const style = tree.type(tree.first(second)) === ":" ? "colon" : bracketed;
  return { kind: "apply", start, end, parent, callee: target, args, style };
}

/** `target.name`, which may also be `Outer.this`, or `f _` as the copy spells it. */
export function member(tree: Tree, target: Expr, name: number): Expr {
  const { start } = target;
  const end = tree.end(name);
  if (tree.type(name) === "eta") return { kind: "eta", start, end, parent, target };
  const selected = select(tree, target, name);
  if (target.kind !== "name" || (selected.name !== "this" && selected.name !== "super")) return selected;
  return { kind: "this", start, end, parent, super: selected.name === "super", qualifier: target.name };
}

export function select(tree: Tree, target: Expr, name: number): Select {
  const nameSpan = tree.span(name);
  const { start } = target;
  const selected: Select = {
    kind: "select",
    start,
    end: nameSpan.end,
    parent,
    target,
    name: tree.name(name),
    nameSpan,
  };
  return tree.capture("method", nameSpan.start, selected);
}

export function argumentList(tree: Tree, node: number): Expr[] {
  return tree.parts(node).map((part) => tree.capture("argument", tree.start(part), asArgument(expr(tree, part))));
}

/** Among arguments, `a = b` names one, and Scala 3's `xs*` spreads a sequence. */
export function asArgument(argument: Expr): Expr {
  const { start, end } = argument;
  if (argument.kind === "select" && argument.name === "*") {
    return { kind: "ascription", start, end, parent, expr: argument.target, spread: true };
  }
  if (argument.kind !== "assign" || argument.target.kind !== "name") return argument;
  return { kind: "named-arg", start, end, parent, name: argument.target.name, value: argument.value };
}
