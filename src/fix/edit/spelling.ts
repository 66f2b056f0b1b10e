/** How code is spelled, where the tree does not say. A comment is never taken for code. */

import type { Decl } from "../../semantic/declarations.js";
import type { Expr, Node, Select, SourceFile, Span } from "../../syntax/ast.js";
import { fileOf, textOf } from "../../syntax/tree.js";
import { type Edit, isWithin, replace } from "./edit.js";

/** The comments that lie wholly within a span. */
export function commentsIn(file: SourceFile, span: Span): Span[] {
  return file.comments.filter((comment) => isWithin(comment, span));
}

/** The end of the last token before the offset. */
export function previousTokenEnd(file: SourceFile, offset: number): number {
  let at = offset;
  while (file.text[at - 1]?.trim() === "") at--;
  const comment = file.comments.find(({ start, end }) => start < at && at <= end);
  return comment ? previousTokenEnd(file, comment.start) : at;
}

/** The comments between the offset and the last token before it. */
export function commentsBefore(file: SourceFile, offset: number): Span[] {
  return commentsIn(file, { start: previousTokenEnd(file, offset), end: offset });
}

/** The start of the first token at or after the offset. */
export function nextTokenStart(file: SourceFile, offset: number): number {
  let at = offset;
  while (file.text[at]?.trim() === "") at++;
  const comment = file.text[at] === "/" && file.comments.find(({ start }) => start === at);
  return comment ? nextTokenStart(file, comment.end) : at;
}

/** Whether the code after the offset starts with one of these tokens. */
export function isFollowedBy(near: Node, offset: number, ...tokens: string[]): boolean {
  const file = fileOf(near);
  return tokens.some((token) => file.text.startsWith(token, nextTokenStart(file, offset)));
}

/** With its backticks, if it has any. */
export function sourceName(named: Decl | Select): string {
  return fileOf(named).text.slice(named.nameSpan.start, named.nameSpan.end);
}

/** Neither an operator nor in backticks. */
export function isPlainName(code: string): boolean {
  return /^[\p{L}_][\p{L}\p{N}_]*$/u.test(code);
}

/** The read on one line, as a new val would have it. */
export function sourceOf(read: Expr): string {
  const text = textOf(read);
  if (!/[\r\n]/.test(text)) return text;
  if (read.kind === "apply") return `${sourceOf(read.callee)}(${read.args.map(sourceOf).join(", ")})`;
  if (read.kind !== "select") return text;
  return `${sourceOf(read.target)}.${sourceName(read)}`;
}

/** Replaces a read, with the braces that a string needs, or the backticks that make a pattern compare. */
export function substitution(read: Node, code: string): Edit {
  const { parent } = read;
  if (parent.kind === "interpolation") return replace(read, isPlainName(code) ? code : `{${code}}`);
  if (parent.kind === "stable-pattern") return replace(read, code.startsWith("`") ? code : `\`${code}\``);
  const isSplice = parent.kind === "block" && parent.parent.kind === "interpolation" && parent.parent.prefix !== "xml";
  const fillsBraces = read.kind !== "name" && parent.start === read.start - 1 && parent.end === read.end + 1;
  const isFollowedByName = /[\p{L}\p{N}_]/u.test(fileOf(read).text.charAt(parent.end));
  return replace(isSplice && fillsBraces && isPlainName(code) && !isFollowedByName ? parent : read, code);
}
