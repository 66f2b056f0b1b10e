import type { Binding, GroupPattern, Pattern } from "../ast.js";
import { path, reference } from "./expressions.js";
import { operatorAt } from "./infix.js";
import { literal } from "./literals.js";
import { group, type Operator } from "./precedence.js";
import { parent, type Tree } from "./tree.js";
import { typeNode } from "./types.js";

const VARIABLE = /^[\p{Ll}_]/u;

export function binding(tree: Tree, name: number, inner?: Pattern): Binding {
  const nameSpan = tree.span(name);
  const end = inner?.end ?? nameSpan.end;
  return { kind: "binding", start: nameSpan.start, end, parent, name: tree.name(name), nameSpan, pattern: inner };
}

/** With `defines`, a lone name is a variable whatever its case, as on the left of a generator. */
export function pattern(tree: Tree, node: number, defines = false): Pattern {
  const { start, end } = tree.span(node);
  const parts = tree.parts(node);
  const grouped = (form: GroupPattern["form"], items: Pattern[] = []): GroupPattern => {
    return { kind: "group-pattern", start, end, parent, form, items };
  };
  switch (tree.type(node)) {
    case "name":
      if (defines || (VARIABLE.test(tree.source(node)) && tree.source(node) !== "this")) return binding(tree, node);
      return { kind: "stable-pattern", start, end, parent, value: path(tree, node) };
    case "stable_identifier":
      return { kind: "stable-pattern", start, end, parent, value: path(tree, node) };
    case "literal":
      return { kind: "stable-pattern", start, end, parent, value: literal(tree, node) };
    case "_":
      return grouped("wildcard");
    case "tuple_pattern":
    case "named_tuple_pattern": {
      const items = patternList(tree, node, tree.first(node));
      return items.length === 1 ? (items[0] as Pattern) : grouped("tuple", items);
    }
    case "case_class_pattern": {
      const args = patternList(tree, node, tree.next(parts[0]));
      return { kind: "extractor", start, end, parent, extractor: path(tree, parts[0]), args };
    }
    case "typed_pattern": {
      const type = typeNode(tree, parts[1]);
      return { kind: "typed-pattern", start, end, parent, pattern: pattern(tree, parts[0], true), type };
    }
    case "capture_pattern":
      return capture(tree, parts[0], pattern(tree, parts[1]), end);
    case "repeat_pattern":
      return { ...pattern(tree, parts[0]), end };
    case "named_pattern":
      return pattern(tree, parts[1]);
    case "infix_pattern":
      return infixPattern(tree, node);
    default: {
      const variables = tree.names(node).filter((name) => VARIABLE.test(tree.source(name)));
      return grouped(
        "other",
        variables.map((name) => binding(tree, name)),
      );
    }
  }
}

function capture(tree: Tree, name: number, inner: Pattern, end: number): Pattern {
  return tree.type(name) === "_" ? inner : { ...binding(tree, name, inner), end };
}

/** The patterns between parentheses, where the copy spells the bar of an alternative as a comma. */
function patternList(tree: Tree, node: number, opener: number): Pattern[] {
  const groups: number[][] = [];
  let continues = false;
  for (const child of tree.children(node)) {
    if (child <= opener) continue;
    if (!tree.isPart(child)) continues = tree.type(child) === "|";
    else if (continues) groups.at(-1)?.push(child);
    else groups.push([child]);
  }
  return groups.map((choices) => {
    const items = choices.map((choice) => pattern(tree, choice));
    if (items.length === 1) return items[0] as Pattern;
    const start = tree.start(choices[0] as number);
    const end = tree.end(choices.at(-1) as number);
    return { kind: "group-pattern", start, end, parent, form: "alternatives", items };
  });
}

function infixPattern(tree: Tree, node: number): Pattern {
  const operands: number[] = [];
  const operators: Operator[] = [];
  let first = node;
  for (; tree.type(first) === "infix_pattern"; first = tree.first(first)) {
    const [, operator, right] = tree.parts(first);
    operators.unshift(operatorAt(tree, operator));
    operands.unshift(right);
  }
  operands.unshift(first);
  // In `all @ a :: b` the grammar binds `all` to `a` alone.
  const binder = tree.type(first) === "capture_pattern" ? tree.parts(first) : undefined;
  if (binder) operands[0] = binder[1];
  // A pattern in parentheses keeps its inner span, so the outer one travels beside it.
  const sides = operands.map((each) => ({ value: pattern(tree, each), ...tree.span(each) }));
  const { value } = group(sides, operators, (left, operator, right) => {
    const span = { start: left.start, end: right.end };
    const items = [left.value, right.value];
    const extractor = reference(tree, operator.node);
    const joined: Pattern =
      operator.name === "|"
        ? { kind: "group-pattern", ...span, parent, form: "alternatives", items }
        : { kind: "extractor", ...span, parent, extractor, args: items };
    return { value: joined, ...span };
  });
  return binder ? capture(tree, binder[0], value, tree.end(node)) : value;
}
