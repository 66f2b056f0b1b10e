/** The words of the code, as opposed to those of its comments and strings. */

import { perObject } from "../core/memo.js";
import type { Node, SourceFile, Span } from "./ast.js";
import { fileOf, indexOf, nodesIn } from "./tree.js";

/** The text of a span, with a space in place of each of the `holes`. */
export function textWithout(file: SourceFile, { start, end }: Span, holes: Span[]): string {
  const inside = holes.filter((hole) => start <= hole.start && hole.end <= end);
  const starts = [start, ...inside.map((hole) => hole.end)];
  return starts.map((from, index) => file.text.slice(from, inside[index]?.start ?? end)).join(" ");
}

/** The text of a node, less its comments and all but the spaces between words. */
export function compactText(node: Node): string {
  const text = textWithout(fileOf(node), node, fileOf(node).comments);
  return text.replace(/\s+/g, " ").replace(/ ?([.,#()[\]]) ?/g, "$1");
}

/** The tree keeps nothing of a wildcard's bounds, a lower bound or a structural type, so their code is read. */
export function isOpaqueType(node: Node): boolean {
  return node.kind === "type-param" || (node.kind === "type" && node.form === "other");
}

export function identifiersOf(node: Node): string[] {
  if (isOpaqueType(node)) return compactText(node).split(/[^\p{L}\p{N}_]+/u);
  if (node.kind === "import") return [...node.from, ...node.names.flatMap(({ name, alias }) => [name, alias])];
  if (node.kind === "type") return node.path;
  return "name" in node ? [node.name] : [];
}

/** Every name that the code defines, uses or selects. */
export const identifiersIn = perObject((code: Node): Set<string> => new Set(nodesIn(code).flatMap(identifiersOf)));

/** The same for one name in a file, which need not all be parsed if a reference has it. */
export function hasIdentifier(file: SourceFile, name: string): boolean {
  return indexOf(file).references.has(name) || identifiersIn(file).has(name);
}
