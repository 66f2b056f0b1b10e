/** Writes a new definition into the text: as one more line, or in a new block that is laid out like the code around it. */
import { perObject } from "../core/memo.js";
import type { Node, SourceFile, Span } from "../syntax/ast.js";
import { fileOf, indexOf } from "../syntax/tree.js";
import {
  continuationLines,
  endOfOwnLine,
  indentAt,
  indentOf,
  indentUnit,
  insert,
  isBraceless,
  replace,
  startsLine,
} from "./layout.js";
import type { Edit } from "./transform.js";

export interface Definition {
  /** The text, whose later lines have this indentation. */
  write(indent: string): string;
  key: string;
}

/** Opens a block whose lines move one level in. */
interface Opening extends Edit {
  shifts: Span & { by: string };
}

/** The order of insertions at one offset. Closing braces go by where their block starts, innermost first. */
const [INDENT, STATEMENT, OPEN, DEFINITION] = [-40, -30, -20, -10];

const commentsByEnd = perObject(
  ({ comments }: SourceFile): Map<number, Span> => new Map(comments.map((comment) => [comment.end, comment])),
);

function skipSpaceBack({ text }: SourceFile, offset: number): number {
  let at = offset;
  while (at > 0 && text[at - 1]?.trim() === "") at--;
  return at;
}

function commentBefore(file: SourceFile, offset: number): Span | undefined {
  const comments = commentsByEnd(file);
  // A line comment may end in spaces.
  for (let at = skipSpaceBack(file, offset); at <= offset; at++) if (comments.has(at)) return comments.get(at);
  return undefined;
}

/** The end of the last token before the offset. */
function previousTokenEnd(file: SourceFile, offset: number): number {
  const comment = commentBefore(file, offset);
  return comment ? previousTokenEnd(file, comment.start) : skipSpaceBack(file, offset);
}

/** A comment on the line above a statement, such as a suppression, belongs to that statement. */
function startWithComments(file: SourceFile, start: number): number {
  const comment = commentBefore(file, start);
  const isAttached =
    comment !== undefined &&
    /^[ \t]*(\r\n?|\n)[ \t]*$/.test(file.text.slice(comment.end, start)) &&
    startsLine(file, comment.start) &&
    indentAt(file, comment.start) === indentAt(file, start);
  return isAttached ? startWithComments(file, comment.start) : start;
}

function idOf({ start, end }: Span): string {
  return `${start}-${end}`;
}

function shiftedLines(node: Node): Edit[] {
  const file = fileOf(node);
  return continuationLines(node).map((at) => insert(file, at, indentUnit(file), INDENT, `indent ${idOf(node)} ${at}`));
}

/** The opening edit of a block, and the edits that move its later lines in. */
function withShift(opening: Edit, node: Node): Edit[] {
  const marked: Opening = { ...opening, shifts: { start: node.start, end: node.end, by: indentUnit(opening.file) } };
  return [marked, ...shiftedLines(node)];
}

/** The lines that one fix adds move in with the lines around them, when another fix puts those in a block. */
export function nestedInBlocks(edits: Edit[]): Edit[] {
  let open: Opening["shifts"][] = [];
  return edits.map((edit) => {
    open = open.filter(({ end }) => edit.start <= end);
    const around = open.filter((block) => block.start < edit.start && edit.key !== `close ${idOf(block)}`);
    if ("shifts" in edit) open.push((edit as Opening).shifts);
    const shift = around.map(({ by }) => by).join("");
    return shift ? { ...edit, text: edit.text.replace(/\n(?!\r?\n)/g, `\n${shift}`) } : edit;
  });
}

/** Moves a body from the line of its header to a line of its own, unless the lines after its first are deep enough. */
function onNewLine(body: Node, opening: string, indent: string): Edit[] {
  const file = fileOf(body);
  const edit = replace(body, `${opening}\n${indent}`, { start: previousTokenEnd(file, body.start), end: body.start });
  const lines = continuationLines(body);
  const isShallow = lines.length === 0 || lines.some((at) => indentAt(file, at).length <= indent.length);
  return isShallow ? withShift(edit, body) : [edit];
}

function followsHeaderDirectly(body: Node): boolean {
  return commentBefore(fileOf(body), body.start) === undefined;
}

export function statementBefore(node: Node, { write, key }: Definition): Edit[] {
  const file = fileOf(node);
  if (startsLine(file, node.start)) {
    const indent = indentOf(node);
    return [insert(file, startWithComments(file, node.start), `${write(indent)}\n${indent}`, STATEMENT, key)];
  }
  const { parent: body } = node;
  const isOnCaseLine =
    body.parent.kind === "case" &&
    body.start === node.start &&
    body.end === node.end &&
    startsLine(file, body.parent.start) &&
    endOfOwnLine(file, node.end) !== undefined;
  if (!isOnCaseLine || !followsHeaderDirectly(node))
    return [insert(file, node.start, `${write(indentOf(node))}; `, STATEMENT, key)];
  const indent = indentOf(body.parent) + indentUnit(file);
  return [...onNewLine(node, "", indent), insert(file, node.start, `${write(indent)}\n${indent}`, STATEMENT, key)];
}

/** A brace on the very next line would be read as an argument of the new value. */
function lineBefore(node: Node, { write, key }: Definition, indent: string): Edit {
  const gap = fileOf(node).text[node.start] === "{" ? "\n\n" : "\n";
  return insert(fileOf(node), node.start, write(indent) + gap + indent, DEFINITION, key);
}

function inlineBlock(node: Node, opening: string, { write, key }: Definition): Edit[] {
  const file = fileOf(node);
  return [
    insert(file, node.start, `${opening} `, OPEN, `open ${idOf(node)}`),
    insert(file, node.start, `${write(indentOf(node))}; `, DEFINITION, key),
    insert(file, node.end, " }", -node.start, `close ${idOf(node)}`),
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
    ...withShift(insert(file, node.start, `${opening}\n${inner}`, OPEN, `open ${idOf(node)}`), node),
    lineBefore(node, definition, inner),
    insert(file, end, `\n${outer}}`, -node.start, `close ${idOf(node)}`),
  ];
}

/** Whether the node is what follows an `=`, a `=>`, or the header of a control structure. */
function isBody(node: Node): boolean {
  const { parent } = node;
  switch (parent.kind) {
    case "def":
    case "lambda":
    case "for":
    case "while":
      return parent.body === node;
    case "if":
      return parent.condition !== node;
    default:
      return parent.kind === "val" || parent.kind === "try";
  }
}

/** The brace goes before an `else`, `catch` or `finally` that starts the next line, and else on a line of its own. */
function closingBrace(node: Node, lineEnd: number, outer: string): Edit {
  const file = fileOf(node);
  const gap = /^\s+(?=(else|catch|finally)\b)/.exec(file.text.slice(lineEnd, lineEnd + 200))?.[0];
  const key = `close ${idOf(node)}`;
  return gap && node.parent.end > lineEnd
    ? insert(file, lineEnd + gap.length, "} ", -node.start, key)
    : insert(file, lineEnd, `\n${outer}}`, -node.start, key);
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
  return [insert(file, opener, " {", OPEN, `open ${idOf(node)}`), line, closingBrace(node, end ?? node.end, outer)];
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
  if (!hasRoom || !followsHeaderDirectly(node)) return inlineBlock(node, "{", definition);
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
