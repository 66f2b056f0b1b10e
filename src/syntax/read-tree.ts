import type { Span } from "./ast.js";
import type { FlatTree } from "./flat-tree.js";
import { parsePieces } from "./grammar.js";
import { correct } from "./workarounds/correct.js";
import { lex } from "./workarounds/lexer.js";
import { repair } from "./workarounds/repair.js";
import { markSoftKeywords } from "./workarounds/soft-keywords.js";

export interface ParseOptions {
  /** The build says Scala 3. Without it, indentation counts only in a file with syntax that Scala 2 rejects. */
  scala3?: boolean;
}

/** The first stage of parsing, and the only one that needs tree-sitter. */
export function readTree(text: string, options: ParseOptions = {}): FlatTree {
  const { tokens, comments, errors } = lex(text);
  const scala3 = markSoftKeywords(tokens) || options.scala3 === true;
  const { pieces, modifiers, endMarkers } = correct(tokens, scala3);
  let nodes = parsePieces(pieces);
  if (!nodes) {
    const unread: Span[] = [];
    nodes = parsePieces(repair(pieces, (part) => parsePieces(part) !== undefined, unread)) as Int32Array;
    for (const span of unread) errors.push(span);
  }
  return {
    nodes,
    modifiers: Int32Array.from(modifiers),
    endMarkers: Int32Array.from(endMarkers),
    comments: pack(comments),
    errors: pack(errors.sort((a, b) => a.start - b.start)),
  };
}

function pack(spans: Span[]): Int32Array {
  return Int32Array.from(spans.flatMap(({ start, end }) => [start, end]));
}
