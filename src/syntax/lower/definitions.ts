import type { ClassDef, DefDef, Expr, Extension, TypeDef, TypeNode, ValDef } from "../ast.js";
import { addBody, parentOf } from "./classes.js";
import { paramLists, typeParams } from "./parameters.js";
import { binding, pattern } from "./patterns.js";
import { expr } from "./placeholders.js";
import { statements } from "./statements.js";
import { impliedModifier, parent, type Tree } from "./tree.js";
import { typeNode } from "./types.js";

function declaredType(tree: Tree, node: number): TypeNode | undefined {
  const type = tree.after(node, ":");
  return type ? typeNode(tree, type) : undefined;
}

export function valDef(tree: Tree, node: number): ValDef {
  const keyword = tree.first(node);
  const equals = tree.child(node, "=");
  const target = tree.parts(node)[0];
  // The grammar may read `x: T` as one pattern.
  const typed = tree.type(target) === "typed_pattern" ? target : node;
  const left = typed === target ? tree.first(target) : target;
  const colon = tree.child(node, ":") ?? 0;
  let names: number[] = [];
  if (!equals) names = tree.parts(node).filter((part) => part < colon);
  else if (tree.type(left) === "name" || tree.type(left) === "identifiers") names = tree.names(left);
  return {
    kind: "val",
    start: tree.outerStart(node),
    end: tree.end(node),
    parent,
    modifiers: tree.modifiers(node),
    mutable: tree.type(keyword) === "var",
    keyword: tree.span(keyword),
    patterns: names.length > 0 ? names.map((name) => binding(tree, name)) : [pattern(tree, left)],
    type: declaredType(tree, typed),
    equals: equals && tree.start(equals),
    value: equals ? initializer(tree, tree.next(equals)) : undefined,
  };
}

function initializer(tree: Tree, node: number): Expr {
  if (tree.type(node) !== "_") return expr(tree, node);
  return { kind: "literal", start: tree.start(node), end: tree.end(node), parent, type: "Null" };
}

export function defDef(tree: Tree, node: number): DefDef {
  const parts = tree.parts(node);
  const [name] = parts;
  const equals = tree.child(node, "=");
  return {
    kind: "def",
    ...tree.named(node, name),
    typeParams: typeParams(tree, node),
    paramLists: paramLists(tree, node),
    type: declaredType(tree, node),
    equals: equals && tree.start(equals),
    body: tree.type(node) === "function_definition" ? expr(tree, parts.at(-1) as number) : undefined,
  };
}

export function typeDef(tree: Tree, node: number): TypeDef {
  const [name] = tree.parts(node);
  const alias = tree.after(node, "=");
  const bound = tree.child(node, "upper_bound");
  const type = alias ?? (bound && tree.parts(bound)[0]);
  return {
    kind: "type-def",
    ...tree.named(node, name),
    typeParams: typeParams(tree, node),
    type: type ? typeNode(tree, type) : undefined,
    abstract: !alias,
  };
}

export function extension(tree: Tree, node: number): Extension {
  const members = tree.parts(node).filter((part) => !/^(?:type_)?parameters$/.test(tree.type(part)));
  return {
    kind: "extension",
    start: tree.start(node),
    end: tree.end(node),
    parent,
    typeParams: typeParams(tree, node),
    paramLists: paramLists(tree, node),
    statements: statements(tree, members),
  };
}

export function given(tree: Tree, node: number): ClassDef | DefDef | ValDef {
  const keyword = tree.span(tree.first(node));
  const parts = tree.parts(node);
  const equals = tree.child(node, "=");
  const template = tree.after(node, "with");
  const typePart = parts.at(equals || template ? -2 : -1) as number;
  const type = typeNode(tree, typePart);
  const isNamed = parts[0] !== typePart && tree.type(parts[0]) === "name";
  const name = isNamed ? tree.name(parts[0]) : `given_${type.path.at(-1) ?? ""}`;
  const nameSpan = isNamed ? tree.span(parts[0]) : keyword;
  const modifiers = [...tree.modifiers(node), impliedModifier("implicit", keyword.start)];
  const base = { start: tree.outerStart(node), end: tree.end(node), parent, modifiers };
  const signature = { name, nameSpan, typeParams: typeParams(tree, node), paramLists: paramLists(tree, node) };
  if (template) {
    const result: ClassDef = {
      kind: "class",
      ...base,
      ...signature,
      form: "object",
      parents: [parentOf(tree, typePart)],
      headerEnd: type.end,
      statements: [],
    };
    addBody(tree, template, result);
    if (result.body && !result.body.braces) result.body.start = tree.start(tree.child(node, "with") as number);
    return result;
  }
  const value = equals ? expr(tree, tree.next(equals)) : undefined;
  const typed = { type, equals: equals && tree.start(equals) };
  if (signature.typeParams.length + signature.paramLists.length > 0) {
    return { kind: "def", ...base, ...signature, ...typed, body: value };
  }
  modifiers.push(impliedModifier("lazy", keyword.start));
  const patterns: ValDef["patterns"] = [{ kind: "binding", ...nameSpan, parent, name, nameSpan }];
  return { kind: "val", ...base, mutable: false, keyword, patterns, ...typed, value };
}
