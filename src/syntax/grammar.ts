import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import { END, NEXT, NODE_SIZE, NODE_TYPES, START, TYPE } from "./flat-tree.js";
import { PARSE_TIMEOUT_SECONDS, UnreadableSource } from "./limits.js";
import { type Piece, render } from "./workarounds/copy.js";

/** The binding has these members, but its typings leave some out. */
type Cursor = Parser.TreeCursor & { nodeTypeId: number };

const TYPE_IDS = new Map<string, number>(NODE_TYPES.map((name, id) => [name, id]));
const OTHER = TYPE_IDS.get("other") as number;
const NAME = TYPE_IDS.get("name") as number;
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

/** The nodes of a FlatTree, or nothing if the grammar finds any fault. */
export function parsePieces(pieces: Piece[]): Int32Array | undefined {
  if (pieces.length === 0) return Int32Array.of(OTHER, 0, 0, NODE_SIZE);
  parser ??= loadParser();
  const source = render(pieces);
  const tree: Parser.Tree | undefined = parser.parse(source, undefined, { bufferSize: source.length + 2 });
  if (!tree) {
    parser.reset();
    throw new UnreadableSource(`parsing it took more than ${PARSE_TIMEOUT_SECONDS} seconds`);
  }
  const root = tree.rootNode;
  return root.hasError ? undefined : flatten(root.walk() as Cursor, root.descendantCount, pieces);
}

function mayBeName({ text }: Piece, inside: number): boolean {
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
 * Native calls are the cost here. The leaves are the pieces, in order, so no call is spent on a position,
 * nor on the type of a piece that can start no rule, nor on looking past a closing bracket.
 */
function flatten(cursor: Cursor, count: number, pieces: Piece[]): Int32Array | undefined {
  const steps = pieces.reduce((sum, piece) => sum + (piece.steps?.length ?? 0), 0);
  const nodes = new Int32Array((count + steps) * NODE_SIZE);
  const open: number[] = [];
  let size = 0;
  let read = 0;
  const add = (type: number, start: number, end: number): number => {
    const node = size;
    size += NODE_SIZE;
    nodes[node + TYPE] = type;
    nodes[node + START] = start;
    nodes[node + END] = end;
    nodes[node + NEXT] = size;
    return node;
  };
  for (let inside = OTHER; ; ) {
    const piece = pieces[read];
    if (!piece) return undefined;
    const isBracket = BRACKETED.has(inside) && CLOSERS.has(piece.text);
    let type =
      isBracket || SEPARATORS.has(piece.text) ? TOKEN : (typeOfSymbol[cursor.nodeTypeId] ?? learnSymbol(cursor));
    while (type >= 0) {
      open.push(add(type, piece.start, 0));
      inside = type;
      if (!cursor.gotoFirstChild()) return undefined;
      type = BRACKETED.has(type) ? TOKEN : (typeOfSymbol[cursor.nodeTypeId] ?? learnSymbol(cursor));
    }
    // Where a keyword does not fit, the grammar takes it for a name and reports nothing.
    if (type === IDENTIFIER && !mayBeName(piece, inside)) return undefined;
    const leaf = add(TYPE_IDS.get(piece.role) ?? 0, piece.start, piece.end);
    for (const step of piece.steps ?? []) add(NAME, step.start, step.end);
    nodes[leaf + NEXT] = size;
    read++;
    for (let isLast = isBracket; isLast || !cursor.gotoNextSibling(); isLast = false) {
      const parent = open.pop() as number;
      nodes[parent + END] = piece.end;
      nodes[parent + NEXT] = size;
      if (open.length === 0) return read === pieces.length ? nodes : undefined;
      inside = nodes[open[open.length - 1] as number] as number;
      cursor.gotoParent();
    }
  }
}
