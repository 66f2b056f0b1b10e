/** Builds nodes of the plain tree, and lowers Java's types, modifiers and parameters. */
import type * as Ast from "../ast.js";
import type { Expr, Modifier, Node, Param, Span, Statement, TypeNode, TypeParam } from "../ast.js";
import type { Part } from "./grammar.js";

type Word = Span & { text: string };
type Fields<K> = Omit<Node & { kind: K }, "kind" | "start" | "end" | "parent">;

/** Its parent is set when the file is complete. */
export function node<K extends Node["kind"]>(kind: K, { start, end }: Span, fields: Fields<K>): Node & { kind: K } {
  return { kind, start, end, parent: undefined, ...fields } as unknown as Node & { kind: K };
}

/** The place of something that is not written. */
export function before({ start }: Span): Span {
  return { start, end: start };
}

export function opaque(at: Span, statements: Statement[] = []): Ast.Opaque {
  return node("opaque", at, { statements });
}

export function block(at: Span, statements: Statement[]): Ast.Block {
  return node("block", at, { braces: true, statements });
}

export function select(at: Span, target: Expr, name: string, { start, end }: Span = at): Ast.Select {
  return node("select", { start: at.start, end }, { target, name, nameSpan: { start, end } });
}

export function apply(at: Span, callee: Expr, args: Expr[], style: Ast.Apply["style"] = "parens"): Ast.Apply {
  return node("apply", at, { callee, args, style });
}

export function modifiers(at: Span, ...names: string[]): Modifier[] {
  return names.map((name) => ({ name, ...before(at) }));
}

export function named({ text, start, end }: Word): { name: string; nameSpan: Span } {
  return { name: text, nameSpan: { start, end } };
}

export function variable(at: Span, name: Word, fields: Omit<Fields<"val">, "keyword" | "patterns">): Ast.ValDef {
  return node("val", at, { ...fields, keyword: before(at), patterns: [node("binding", name, named(name))] });
}

export function says(declaration: Part, keyword: string): boolean {
  return declaration.inside("modifiers").some(({ text }) => text === keyword);
}

const SCALA_MODIFIERS = new Map([
  ...["public", "private", "protected", "abstract", "final", "static"].map((word): [string, string] => [word, word]),
  ["transient", "@transient"],
  ["volatile", "@volatile"],
  ["@Override", "override"],
]);

export function modifiersOf(declaration: Part): Modifier[] {
  return declaration.inside("modifiers").flatMap((part) => {
    const name = SCALA_MODIFIERS.get(part.text);
    return name ? [{ name, start: part.start, end: part.end }] : [];
  });
}

export function namedType(at: Span, path: string[], args: TypeNode[] = []): TypeNode {
  return node("type", at, { form: "named", path, args });
}

export function arrayOf(element: TypeNode): TypeNode {
  return namedType(element, ["_root_", "scala", "Array"], [element]);
}

/** The names in `a.b.C`, without type arguments and annotations. */
export function pathOf(part: Part): string[] {
  if (part.type === "identifier" || part.type === "type_identifier") return [part.text];
  return part.type === "type_arguments" || part.type.endsWith("annotation") ? [] : part.children.flatMap(pathOf);
}

export function lowerType(part: Part): TypeNode {
  const last = part.children.at(-1);
  switch (part.type) {
    case "void_type":
      return namedType(part, ["_root_", "scala", "Unit"]);
    case "integral_type":
    case "floating_point_type":
    case "boolean_type":
      return namedType(part, ["_root_", "scala", part.text.charAt(0).toUpperCase() + part.text.slice(1)]);
    case "array_type":
      return arrayOf(lowerType(part.get("element")));
    case "annotated_type":
      return lowerType(last as Part);
    case "wildcard":
      return last && !part.find("super") ? lowerType(last) : node("type", part, { form: "other", path: [], args: [] });
    default:
      return namedType(part, pathOf(part), part.inside("type_arguments").map(lowerType));
  }
}

/** The type of a variable or a result. Brackets may follow the name, and `var` says nothing. */
export function declaredType(declaration: Part, declarator = declaration): TypeNode | undefined {
  const written = declaration.find("type");
  if (!written || written.text === "var") return undefined;
  return declarator.find("dimensions") ? arrayOf(lowerType(written)) : lowerType(written);
}

export function typeParamsOf(declaration: Part): TypeParam[] {
  return declaration.inside("type_parameters").map((part) => {
    const [bound] = part.inside("type_bound").map(lowerType);
    const fields = { modifiers: [], upperBound: bound, contextBounds: [] };
    return node("type-param", part, { ...named(part.get("type_identifier")), ...fields });
  });
}

function lowerParam(part: Part, reassigned: Set<string>): Param {
  const repeated = part.type === "spread_parameter";
  const name = (part.find("variable_declarator") ?? part).find("name") ?? part;
  const element = part.children.find(({ type }) => type !== "modifiers");
  const type = repeated ? lowerType(element as Part) : declaredType(part);
  const own = reassigned.has(name.text) ? modifiers(part, "var") : [];
  return node("param", part, { ...named(name), modifiers: own, type, byName: false, repeated });
}

export function paramList(list: Part, reassigned: Set<string>): Ast.ParamList {
  const parts = list.type === "identifier" ? [list] : list.children.filter(({ type }) => type !== "receiver_parameter");
  const params = parts.map((part) => lowerParam(part, reassigned));
  return { start: list.start, end: list.end, params, implicit: false };
}
