import type { Expr, Interpolation, Literal } from "../ast.js";
import { parent, type Tree } from "./tree.js";

export function literal(tree: Tree, node: number): Literal | Interpolation {
  const type = literalType(tree.source(node));
  if (!type) return interpolation(tree, node, []);
  return { kind: "literal", start: tree.start(node), end: tree.end(node), parent, type };
}

export function interpolation(tree: Tree, node: number, parts: Expr[]): Interpolation {
  const { start, end } = tree.span(node);
  const prefix = tree.text[start] === "<" ? "xml" : tree.text.slice(start, tree.text.indexOf('"', start));
  return { kind: "interpolation", start, end, parent, prefix, parts };
}

function literalType(source: string): Literal["type"] | undefined {
  if (source[0] === '"') return "String";
  if (source[0] === "'") return source.length > 2 && source.endsWith("'") ? "Char" : "Symbol";
  if (source === "true" || source === "false") return "Boolean";
  if (source[0] === "(") return "Unit";
  if (source === "null") return "Null";
  if (!/^[-.\d]/.test(source)) return undefined;
  if (/l$/i.test(source)) return "Long";
  if (/^-?0x/i.test(source)) return "Int";
  if (/f$/i.test(source)) return "Float";
  return /[.ed]/i.test(source) ? "Double" : "Int";
}
