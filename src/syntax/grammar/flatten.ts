/** Has the grammar read the normalized copy, and turns its tree and the queries' matches into plain data. */
import type { QueryMatch, TreeCursor } from "web-tree-sitter";
import {
  type Capture,
  type Captures,
  END,
  type FlatTree,
  NEXT,
  NODE_SIZE,
  noCaptures,
  START,
  TYPE_IDS,
} from "../flat-tree.js";
import { MAX_DEPTH, tooDeep } from "../limits.js";
import { type NormalToken, render } from "../normalize/copy.js";
import { Grammar } from "./loader.js";

/** The compiled code lies under `dist`, and the queries are read where they are written. */
export const scala = new Grammar("tree-sitter-scala", new URL("../../../../src/syntax/queries/", import.meta.url));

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

export type ParsedTokens = Pick<FlatTree, "nodes" | "captures">;

/** Nothing if the grammar finds any fault. */
export function parseTokens(tokens: NormalToken[]): ParsedTokens | undefined {
  if (tokens.length === 0) return { nodes: Int32Array.of(OTHER, 0, 0, NODE_SIZE), captures: noCaptures() };
  return scala.read(render(tokens), (cursor, matches) => {
    const nodes = new Flattener(cursor, tokens).run();
    return nodes && { nodes, captures: capturesOf(matches(), tokens) };
  });
}

export function isReadable(tokens: NormalToken[]): boolean {
  return (
    tokens.length === 0 || scala.read(render(tokens), (cursor) => new Flattener(cursor, tokens).run()) !== undefined
  );
}

function capturesOf(matches: QueryMatch[], tokens: NormalToken[]): Captures {
  const startInText = new Int32Array(tokens.reduce((length, { text }) => length + text.length + 1, 0));
  let startInCopy = 0;
  for (const { text, start } of tokens) {
    startInText[startInCopy] = start;
    startInCopy += text.length + 1;
  }
  const captures = noCaptures();
  for (const match of matches) {
    for (const { name, node } of match.captures) captures[name as Capture].add(startInText[node.startIndex] as number);
  }
  return captures;
}

function mayBeName(text: string, inside: number): boolean {
  // The grammar reads the bounds of a wildcard type as operators.
  return NAMES.has(text) || ((text === "<:" || text === ">:") && inside === INFIX_TYPE);
}

function learnSymbol(cursor: TreeCursor): number {
  const name = cursor.nodeType;
  const type = cursor.nodeIsNamed ? (NAMED_TOKENS.get(name) ?? TYPE_IDS.get(name) ?? OTHER) : TOKEN;
  typeOfSymbol[cursor.nodeTypeId] = type;
  return type;
}

/**
 * Calls into the binding are the cost here. The leaves are the tokens, in order, so no call is spent on a position,
 * nor on the type of a token that can start no rule, nor on looking past a closing bracket.
 */
class Flattener {
  private nodes: Int32Array;
  private size = 0;
  /** The nodes that have begun and not ended. */
  private readonly open: number[] = [];
  private position = 0;
  private inside = OTHER;

  constructor(
    private readonly cursor: TreeCursor,
    private readonly tokens: NormalToken[],
  ) {
    this.nodes = new Int32Array(tokens.length * 2 * NODE_SIZE);
  }

  run(): Int32Array | undefined {
    do {
      const token = this.tokens[this.position++];
      if (!token) return undefined;
      const isBracket = BRACKETED.has(this.inside) && CLOSERS.has(token.text);
      if (!isBracket && !SEPARATORS.has(token.text) && !this.descendTo(token)) return undefined;
      this.add(TYPE_IDS.get(token.role) ?? 0, token);
      this.leave(token, isBracket);
    } while (this.open.length > 0);
    return this.position === this.tokens.length ? this.nodes.slice(0, this.size) : undefined;
  }

  /** Begins each node that starts with the token. Says whether the grammar took the token for what it is. */
  private descendTo(token: NormalToken): boolean {
    let type = this.typeAtCursor();
    while (type >= 0) {
      // Lowering would refuse it too, but only after the queries, whose time grows with the square of the depth.
      if (this.open.push(this.add(type, token)) > 2 * MAX_DEPTH) throw tooDeep();
      this.inside = type;
      if (!this.cursor.gotoFirstChild()) return false;
      type = BRACKETED.has(type) ? TOKEN : this.typeAtCursor();
    }
    // Where a keyword does not fit, the grammar takes it for a name and reports nothing.
    return type !== IDENTIFIER || mayBeName(token.text, this.inside);
  }

  /** Ends each node that ends with the token. */
  private leave({ end }: NormalToken, isBracket: boolean): void {
    const { cursor, nodes, open } = this;
    for (let isLast = isBracket; isLast || !cursor.gotoNextSibling(); isLast = false) {
      const node = open.pop() as number;
      nodes[node + END] = end;
      nodes[node + NEXT] = this.size;
      if (open.length === 0) return;
      this.inside = nodes[open[open.length - 1] as number] as number;
      cursor.gotoParent();
    }
  }

  private typeAtCursor(): number {
    return typeOfSymbol[this.cursor.nodeTypeId] ?? learnSymbol(this.cursor);
  }

  private add(type: number, { start, end }: NormalToken): number {
    const node = this.size;
    if (node === this.nodes.length) {
      const larger = new Int32Array(node * 2);
      larger.set(this.nodes);
      this.nodes = larger;
    }
    const { nodes } = this;
    this.size += NODE_SIZE;
    nodes[node] = type;
    nodes[node + START] = start;
    nodes[node + END] = end;
    nodes[node + NEXT] = this.size;
    return node;
  }
}
