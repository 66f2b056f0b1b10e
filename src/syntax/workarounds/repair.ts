import type { Span } from "../ast.js";
import type { Piece } from "./copy.js";

type Reads = (pieces: Piece[]) => boolean;

const OPENERS = new Set(["{", "(", "["]);
const CLOSERS = new Set(["}", ")", "]"]);

/** How many times over the file may be parsed in the search, beyond a fixed allowance for small files. */
const EFFORT = 12;
const ALLOWANCE = 20_000;
const COST_OF_A_PARSE = 20;

/**
 * Finds the smallest statements that the grammar cannot read, by parsing each on its own, and replaces them.
 * Tree-sitter's own recovery may move code far from the fault into another definition, so it is not used.
 */
export function repair(pieces: Piece[], reads: Reads, errors: Span[]): Piece[] {
  let budget = EFFORT * pieces.length + ALLOWANCE;
  const isSound = (part: Piece[]): boolean => {
    budget -= part.length + COST_OF_A_PARSE;
    return budget > 0 && reads(part);
  };

  function statements(part: Piece[]): Piece[] {
    return split(part).flatMap((statement) => {
      if (statement.length === 1 && statement[0]?.text === ";") return statement;
      if (isSound(statement)) return statement;
      const blocks: Piece[][] = [];
      const mended = mapBlocks(statement, (block) => {
        const sound = budget > 0 ? mendBlock(block) : block;
        blocks.push(sound);
        return sound;
      });
      if (blocks.length > 0 && isSound(mended)) return mended;
      errors.push(spanOf(statement));
      return unread(statement, blocks.filter(isSound));
    });
  }

  function mendBlock(block: Piece[]): Piece[] {
    if (isSound(block)) return block;
    const inside = block.slice(1, -1);
    if (inside[0]?.text !== "case") {
      return [block[0] as Piece, ...statements(inside), block.at(-1) as Piece];
    }
    return [block[0] as Piece, ...cases(inside), block.at(-1) as Piece];
  }

  function cases(inside: Piece[]): Piece[] {
    const starts = topLevel(inside).filter((index) => inside[index]?.text === "case");
    return starts.flatMap((start, position) => {
      const clause = inside.slice(start, starts[position + 1]);
      const body = (topLevel(clause).find((index) => clause[index]?.text === "=>") ?? clause.length) + 1;
      return [...clause.slice(0, body), ...statements(clause.slice(body))];
    });
  }

  const mended = statements(pieces);
  if (errors.length > 0 && reads(mended)) return mended;
  errors.push(spanOf(pieces));
  return unread(pieces, []);
}

/** The indexes of the pieces outside all brackets, the outermost brackets included. */
function topLevel(pieces: Piece[]): number[] {
  const indexes: number[] = [];
  let depth = 0;
  pieces.forEach(({ text }, index) => {
    if (CLOSERS.has(text)) depth--;
    if (depth === 0) indexes.push(index);
    if (OPENERS.has(text)) depth++;
  });
  return indexes;
}

/** Statements, and each separator on its own. */
function split(pieces: Piece[]): Piece[][] {
  const parts: Piece[][] = [];
  let start = 0;
  for (const index of topLevel(pieces)) {
    if (pieces[index]?.text !== ";") continue;
    parts.push(pieces.slice(start, index), pieces.slice(index, index + 1));
    start = index + 1;
  }
  parts.push(pieces.slice(start));
  return parts.filter((part) => part.length > 0);
}

/** Replaces each outermost pair of braces. Those of an import or a `for` hold no statements, and stay. */
function mapBlocks(pieces: Piece[], replace: (block: Piece[]) => Piece[]): Piece[] {
  const parts: Piece[][] = [];
  let copied = 0;
  let start = 0;
  let depth = 0;
  pieces.forEach(({ text }, index) => {
    if (text === "{" && depth++ === 0) start = index;
    if (text !== "}" || --depth > 0) return;
    const before = pieces[start - 1]?.text;
    if (before === "for" || before === ".") return;
    parts.push(pieces.slice(copied, start), replace(pieces.slice(start, index + 1)));
    copied = index + 1;
  });
  return [...parts.flat(), ...pieces.slice(copied)];
}

function spanOf(pieces: Piece[]): Span {
  const { start } = pieces[0] as Piece;
  const { end } = pieces.at(-1) as Piece;
  return { start: Math.min(start, end), end };
}

/** A quote, which lowering turns into an Opaque node, round the blocks that could be read. */
function unread(statement: Piece[], blocks: Piece[][]): Piece[] {
  const span = spanOf(statement);
  const piece = (text: string, role = "added"): Piece => ({ role, text, ...span, steps: undefined });
  if (blocks.length === 0) return [piece("1", "unread")];
  return [piece("'", "unread"), piece("{"), ...blocks.flatMap((block) => [...block, piece(";")]), piece("}")];
}
