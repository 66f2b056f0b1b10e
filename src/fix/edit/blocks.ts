/** Writes a new definition into the text: as one more line, or in a new block that is laid out like the code around it. */

import type { Node } from "../../syntax/ast.js";
import { fileOf, indexOf } from "../../syntax/tree.js";
import { closing, type Edit, type Intent, insert, replace } from "./edit.js";
import {
  continuationLines,
  endOfOwnLine,
  indentAt,
  indented,
  indentOf,
  indentUnit,
  isBraceless,
  startsLine,
  startWithComments,
} from "./layout.js";
import { commentsBefore, previousTokenEnd } from "./spelling.js";

/** Gives a text whose later lines have this indentation. */
export type Writer = (indent: string) => string;

interface Definition {
  write: Writer;
  once: Intent["once"];
}

/** The opening edit of a block, and the edits that move its later lines in. */
function withShift(opening: Edit, node: Node): Edit[] {
  return [
    { ...opening, indents: { start: node.start, end: node.end, by: indentUnit(opening.file) } },
    ...indented(node),
  ];
}

/** Moves a body from the line of its header to a line of its own, unless the lines after its first are deep enough. */
function onNewLine(body: Node, opening: string, indent: string): Edit[] {
  const file = fileOf(body);
  const edit = replace(body, `${opening}\n${indent}`, { start: previousTokenEnd(file, body.start), end: body.start });
  const lines = continuationLines(body);
  const isShallow = lines.length === 0 || lines.some((at) => indentAt(file, at).length <= indent.length);
  return isShallow ? withShift(edit, body) : [edit];
}

export function statementBefore(node: Node, { write, once }: Definition): Edit[] {
  const file = fileOf(node);
  const statement = (at: number, indent: string, after = `\n${indent}`): Edit =>
    insert(file, at, write(indent) + after, { phase: "statement", once });
  if (startsLine(file, node.start)) return [statement(startWithComments(node, indentOf(node)), indentOf(node))];
  const { parent: body } = node;
  const isOnCaseLine =
    body.parent.kind === "case" &&
    body.start === node.start &&
    body.end === node.end &&
    startsLine(file, body.parent.start) &&
    endOfOwnLine(file, node.end) !== undefined;
  if (!isOnCaseLine || commentsBefore(file, node.start).length > 0)
    return [statement(node.start, indentOf(node), "; ")];
  const indent = indentOf(body.parent) + indentUnit(file);
  return [...onNewLine(node, "", indent), statement(node.start, indent)];
}

/** A brace on the very next line would be read as an argument of the new value. */
function lineBefore(node: Node, { write, once }: Definition, indent: string): Edit {
  const gap = fileOf(node).text[node.start] === "{" ? "\n\n" : "\n";
  return insert(fileOf(node), node.start, write(indent) + gap + indent, { phase: "definition", once });
}

function inlineBlock(node: Node, opening: string, { write, once }: Definition): Edit[] {
  return [
    insert(node, node.start, `${opening} `, { phase: "open", owner: node }),
    insert(node, node.start, `${write(indentOf(node))}; `, { phase: "definition", once }),
    insert(node, node.end, " }", closing(node)),
  ];
}

/** A bare brace could be read as an argument of the line above. */
function statementBlock(node: Node, definition: Definition): Edit[] {
  const file = fileOf(node);
  const isHidden = indexOf(file).defsNamed("locally").length > 0;
  const opening = isHidden ? "Predef.locally {" : "locally {";
  const end = endOfOwnLine(file, node.end);
  if (!startsLine(file, node.start) || end === undefined) return inlineBlock(node, opening, definition);
  const outer = indentOf(node);
  const inner = outer + indentUnit(file);
  return [
    ...withShift(insert(file, node.start, `${opening}\n${inner}`, { phase: "open", owner: node }), node),
    lineBefore(node, definition, inner),
    insert(file, end, `\n${outer}}`, closing(node)),
  ];
}

/** Whether the node is what follows an `=`, a `=>`, or the header of a control structure. */
function isBody(node: Node): boolean {
  const { parent } = node;
  if (parent.kind === "if") return parent.condition !== node;
  return parent.kind === "val" || parent.kind === "try" || ("body" in parent && parent.body === node);
}

/** The brace goes before an `else`, `catch` or `finally` that starts the next line, and else on a line of its own. */
function closingBrace(node: Node, lineEnd: number, outer: string): Edit {
  const file = fileOf(node);
  const gap = /^\s+(?=(else|catch|finally)\b)/.exec(file.text.slice(lineEnd, lineEnd + 200))?.[0];

  return gap && node.parent.end > lineEnd
    ? insert(file, lineEnd + gap.length, "} ", closing(node))
    : insert(file, lineEnd, `\n${outer}}`, closing(node));
}

/** A body that has a line of its own gets braces around that line, or none where indentation will do. */
function ownLineBlock(node: Node, definition: Definition): Edit[] {
  const file = fileOf(node);
  const { parent } = node;
  const opener = previousTokenEnd(file, node.start);
  const isDefinition = parent.kind === "def" || parent.kind === "val";
  const [outer, inner] = [indentAt(file, isDefinition ? parent.start : opener), indentOf(node)];
  const line = lineBefore(node, definition, inner);
  if (isBraceless(node) && inner.length > outer.length && parent.kind !== "lambda") return [line];
  const end = endOfOwnLine(file, node.end);
  if (end === undefined && parent.kind !== "lambda") return inlineBlock(node, "{", definition);
  return [insert(file, opener, " {", { phase: "open", owner: node }), line, closingBrace(node, end ?? node.end, outer)];
}

/** A body on the line of its header moves down, if it is a definition's or takes several lines. */
function sameLineBlock(node: Node, definition: Definition): Edit[] {
  const file = fileOf(node);
  const { parent } = node;
  const end = endOfOwnLine(file, node.end);
  const hasRoom =
    parent.kind === "lambda"
      ? continuationLines(node).length > 0
      : (parent.kind === "def" || parent.kind === "val") && end !== undefined && startsLine(file, parent.start);
  if (!hasRoom || commentsBefore(file, node.start).length > 0) return inlineBlock(node, "{", definition);
  const outer = indentOf(parent);
  const inner = outer + indentUnit(file);
  const hasBraces = !isBraceless(node) || parent.kind === "lambda";
  return [
    ...onNewLine(node, hasBraces ? " {" : "", inner),
    lineBefore(node, definition, inner),
    ...(hasBraces ? [closingBrace(node, end ?? node.end, outer)] : []),
  ];
}

export function blockAround(node: Node, definition: Definition): Edit[] {
  const { kind } = node.parent;
  if (kind === "class" || kind === "block" || kind === "file") return statementBlock(node, definition);
  if (!isBody(node)) return inlineBlock(node, "{", definition);
  return startsLine(fileOf(node), node.start) ? ownLineBlock(node, definition) : sameLineBlock(node, definition);
}
