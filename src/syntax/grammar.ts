import { createRequire } from "node:module";
import type Parser from "tree-sitter";
import { END, NEXT, NODE_SIZE, NODE_TYPES, START, TYPE } from "./flat-tree.js";
import { PARSE_TIMEOUT_SECONDS, UnreadableSource } from "./limits.js";
import { type Piece, render } from "./workarounds/copy.js";

/** The binding has these members, but its typings leave some out. */
type Cursor = Parser.TreeCursor & { nodeTypeId: number };

const TYPE_IDS = new Map<string, number>(NODE_TYPES.map((name, id) => [name, id]));
const OTHER = TYPE_IDS.get("other") as number;
const TOKEN = -1;
const IDENTIFIER = -2;
const NAMED_TOKENS = new Map([
  ["identifier", IDENTIFIER],
  ["type_identifier", IDENTIFIER],
  ["operator_identifier", TOKEN],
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

function learnSymbol(cursor: Cursor): number {
  const name = cursor.nodeType;
  const type = cursor.nodeIsNamed ? (NAMED_TOKENS.get(name) ?? TYPE_IDS.get(name) ?? OTHER) : TOKEN;
  typeOfSymbol[cursor.nodeTypeId] = type;
  return type;
}

/** Native calls are the cost here. The leaves are the pieces, in order, so no call is spent on a position. */
function flatten(cursor: Cursor, count: number, pieces: Piece[]): Int32Array | undefined {
  const nodes = new Int32Array(count * NODE_SIZE);
  const open: number[] = [];
  let size = 0;
  let read = 0;
  for (;;) {
    const type = typeOfSymbol[cursor.nodeTypeId] ?? learnSymbol(cursor);
    const piece = pieces[read];
    const node = size;
    size += NODE_SIZE;
    nodes[node + START] = piece?.start ?? 0;
    if (type >= 0) {
      nodes[node + TYPE] = type;
      if (cursor.gotoFirstChild()) {
        open.push(node);
        continue;
      }
    } else {
      // Where a keyword does not fit, the grammar takes it for a name and reports nothing.
      if (!piece || (type === IDENTIFIER && piece.text !== "a" && piece.text !== "_")) return undefined;
      nodes[node + TYPE] = TYPE_IDS.get(piece.role) ?? 0;
      read++;
    }
    const end = pieces[read - 1]?.end ?? 0;
    nodes[node + END] = end;
    nodes[node + NEXT] = size;
    while (!cursor.gotoNextSibling()) {
      const parent = open.pop();
      if (parent === undefined) return read === pieces.length ? nodes : undefined;
      cursor.gotoParent();
      nodes[parent + END] = end;
      nodes[parent + NEXT] = size;
    }
  }
}
