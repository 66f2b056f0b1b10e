import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import { TYPE_IDS } from "./flat-tree.js";
import { PARSE_TIMEOUT_SECONDS, UnreadableSource } from "./limits.js";
import { CLOSE, LEAF, NodeWriter, type Outline } from "./outline.js";
import { type Piece, render } from "./workarounds/copy.js";

/** The binding has these members, but its typings leave some out. */
type Cursor = Parser.TreeCursor & { nodeTypeId: number };

const OTHER = TYPE_IDS.get("other") as number;
/** Rules whose first and last children are their only brackets. */
const BRACKETED = new Set(
  ["arguments", "block", "type_arguments", "parameters", "parenthesized_expression"].map((name) => TYPE_IDS.get(name)),
);
const INFIX_TYPE = TYPE_IDS.get("infix_type");
const NAMES = new Set(["a", "_", "%", "*", "+", "-", "!", "~"]);
const CLOSERS = new Set([")", "]", "}"]);
const SEPARATORS = new Set([",", ".", "="]);
const TOKEN = -1;
const IDENTIFIER = -2;
const NAMED_TOKENS = new Map([
  ["identifier", IDENTIFIER],
  ["type_identifier", IDENTIFIER],
  ["operator_identifier", IDENTIFIER],
  ["integer_literal", TOKEN],
  ["wildcard", TOKEN],
  ["namespace_wildcard", TOKEN],
]);

/** Our type for each of the grammar's symbols, filled in as they are met. */
const typeOfSymbol: (number | undefined)[] = new Array(1024).fill(undefined);
let parser: Parser | undefined;

function loadParser(): Parser {
  const require = createRequire(import.meta.url);
  const TreeSitter = require("tree-sitter") as typeof Parser;
  const scala = require("tree-sitter-scala");
  const loaded = new TreeSitter();
  // Without this description the binding does not generate a class for each rule, which nothing here would use.
  scala.nodeTypeInfo = [];
  loaded.setLanguage(scala);
  loaded.setTimeoutMicros(PARSE_TIMEOUT_SECONDS * 1e6);
  return loaded;
}

/** How the grammar reads these tokens, or nothing if it finds any fault. */
export function outlineOf(texts: string[]): Outline | undefined {
  if (texts.length === 0) return [OTHER, CLOSE];
  parser ??= loadParser();
  const source = render(texts);
  const tree: Parser.Tree | undefined = parser.parse(source, undefined, { bufferSize: source.length + 2 });
  if (!tree) {
    parser.reset();
    throw new UnreadableSource(`parsing it took more than ${PARSE_TIMEOUT_SECONDS} seconds`);
  }
  const root = tree.rootNode;
  return root.hasError ? undefined : trace(root.walk() as Cursor, texts);
}

/** The nodes of a FlatTree, or nothing if the grammar finds any fault. */
export function parsePieces(pieces: Piece[]): Int32Array | undefined {
  const outline = outlineOf(pieces.map(({ text }) => text));
  if (!outline) return undefined;
  const writer = new NodeWriter(pieces);
  for (const step of outline) writer.take(step);
  return writer.nodes();
}

function mayBeName(text: string, inside: number): boolean {
  // The grammar reads the bounds of a wildcard type as operators.
  return NAMES.has(text) || ((text === "<:" || text === ">:") && inside === INFIX_TYPE);
}

function learnSymbol(cursor: Cursor): number {
  const name = cursor.nodeType;
  const type = cursor.nodeIsNamed ? (NAMED_TOKENS.get(name) ?? TYPE_IDS.get(name) ?? OTHER) : TOKEN;
  typeOfSymbol[cursor.nodeTypeId] = type;
  return type;
}

/**
 * Native calls are the cost here. The leaves are the tokens, in order, so no call is spent on a position,
 * nor on the type of a token that can start no rule, nor on looking past a closing bracket.
 */
function trace(cursor: Cursor, texts: string[]): Outline | undefined {
  const outline: Outline = [];
  const open: number[] = [];
  let read = 0;
  for (let inside = OTHER; ; ) {
    const text = texts[read++];
    if (text === undefined) return undefined;
    const isBracket = BRACKETED.has(inside) && CLOSERS.has(text);
    let type = isBracket || SEPARATORS.has(text) ? TOKEN : (typeOfSymbol[cursor.nodeTypeId] ?? learnSymbol(cursor));
    while (type >= 0) {
      outline.push(type);
      open.push(type);
      inside = type;
      if (!cursor.gotoFirstChild()) return undefined;
      type = BRACKETED.has(type) ? TOKEN : (typeOfSymbol[cursor.nodeTypeId] ?? learnSymbol(cursor));
    }
    // Where a keyword does not fit, the grammar takes it for a name and reports nothing.
    if (type === IDENTIFIER && !mayBeName(text, inside)) return undefined;
    outline.push(LEAF);
    for (let isLast = isBracket; isLast || !cursor.gotoNextSibling(); isLast = false) {
      outline.push(CLOSE);
      open.pop();
      if (open.length === 0) return read === texts.length ? outline : undefined;
      inside = open[open.length - 1] as number;
      cursor.gotoParent();
    }
  }
}
