import type { Span } from "./ast.js";
import type { FlatTree } from "./flat-tree.js";
import { parsePieces } from "./grammar.js";
import { parseByShape } from "./shapes.js";
import { correct } from "./workarounds/correct.js";
import { lex } from "./workarounds/lexer.js";
import { repair } from "./workarounds/repair.js";
import { markSoftKeywords } from "./workarounds/soft-keywords.js";

export interface ParseOptions {
  /** Whether indentation counts. By default it does in a file with syntax that Scala 2 rejects. */
  scala3?: boolean;
  /** Whether a block of Scala 2 is parsed only when its statements are read. */
  defer?: boolean;
  /** Whether the grammar is spared each statement and argument whose shape it has read before. */
  byShape?: boolean;
}

/** The first stage of parsing, and the only one that needs tree-sitter. */
export function readTree(text: string, options: ParseOptions = {}, span?: Span): FlatTree {
  const { tokens, comments, errors } = lex(text, span);
  const looksLikeScala3 = markSoftKeywords(tokens);
  let scala3 = options.scala3 ?? looksLikeScala3;
  let copy = correct(tokens, scala3, options.defer && errors.length === 0);
  let nodes = (options.byShape && parseByShape(copy.pieces)) || parsePieces(copy.pieces);
  if (!nodes && copy.deferred.size > 0) return readTree(text, { scala3: options.scala3 }, span);
  if (!nodes && options.scala3 === undefined && !looksLikeScala3 && errors.length === 0) {
    const indented = correct(tokens, true);
    nodes = parsePieces(indented.pieces);
    if (nodes) [copy, scala3] = [indented, true];
  }
  if (!nodes) {
    const unread: Span[] = [];
    nodes = parsePieces(repair(copy.pieces, (part) => parsePieces(part) !== undefined, unread)) as Int32Array;
    for (const span of unread) errors.push(span);
  }
  return {
    nodes,
    modifiers: Int32Array.from(copy.modifiers),
    endMarkers: Int32Array.from(copy.endMarkers),
    comments: pack(comments),
    errors: pack(errors.sort((a, b) => a.start - b.start)),
    deferred: copy.deferred,
    scala3,
  };
}

function pack(spans: Span[]): Int32Array {
  const offsets = new Int32Array(spans.length * 2);
  spans.forEach(({ start, end }, index) => {
    offsets[index * 2] = start;
    offsets[index * 2 + 1] = end;
  });
  return offsets;
}
