import type { Span } from "../ast.js";
import type { NormalToken } from "./copy.js";

type Reads = (tokens: NormalToken[]) => boolean;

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
export function repair(tokens: NormalToken[], reads: Reads, errors: Span[]): NormalToken[] {
  let budget = EFFORT * tokens.length + ALLOWANCE;
  const isSound = (part: NormalToken[]): boolean => {
    budget -= part.length + COST_OF_A_PARSE;
    return budget > 0 && reads(part);
  };

  function statements(part: NormalToken[]): NormalToken[] {
    return split(part).flatMap((statement) => {
      if (statement.length === 1 && statement[0]?.text === ";") return statement;
      if (isSound(statement)) return statement;
      const blocks: NormalToken[][] = [];
      const repaired = mapBlocks(statement, (block) => {
        const sound = budget > 0 ? repairBlock(block) : block;
        blocks.push(sound);
        return sound;
      });
      if (blocks.length > 0 && isSound(repaired)) return repaired;
      errors.push(spanOf(statement));
      return unread(statement, blocks.filter(isSound));
    });
  }

  function repairBlock(block: NormalToken[]): NormalToken[] {
    if (isSound(block)) return block;
    const inside = block.slice(1, -1);
    if (inside[0]?.text !== "case") {
      return [block[0] as NormalToken, ...statements(inside), block.at(-1) as NormalToken];
    }
    return [block[0] as NormalToken, ...cases(inside), block.at(-1) as NormalToken];
  }

  function cases(inside: NormalToken[]): NormalToken[] {
    const starts = topLevel(inside).filter((index) => inside[index]?.text === "case");
    return starts.flatMap((start, position) => {
      const clause = inside.slice(start, starts[position + 1]);
      const body = (topLevel(clause).find((index) => clause[index]?.text === "=>") ?? clause.length) + 1;
      return [...clause.slice(0, body), ...statements(clause.slice(body))];
    });
  }

  const repaired = statements(tokens);
  if (errors.length > 0 && reads(repaired)) return repaired;
  errors.push(spanOf(tokens));
  return unread(tokens, []);
}

/** The indexes of the tokens outside all brackets, the outermost brackets included. */
function topLevel(tokens: NormalToken[]): number[] {
  const indexes: number[] = [];
  let depth = 0;
  tokens.forEach(({ text }, index) => {
    if (CLOSERS.has(text)) depth--;
    if (depth === 0) indexes.push(index);
    if (OPENERS.has(text)) depth++;
  });
  return indexes;
}

/** Statements, and each separator on its own. */
function split(tokens: NormalToken[]): NormalToken[][] {
  const parts: NormalToken[][] = [];
  let start = 0;
  for (const index of topLevel(tokens)) {
    if (tokens[index]?.text !== ";") continue;
    parts.push(tokens.slice(start, index), tokens.slice(index, index + 1));
    start = index + 1;
  }
  parts.push(tokens.slice(start));
  return parts.filter((part) => part.length > 0);
}

/** Replaces each outermost pair of braces. Those of an import or a `for` hold no statements, and stay. */
function mapBlocks(tokens: NormalToken[], replace: (block: NormalToken[]) => NormalToken[]): NormalToken[] {
  const parts: NormalToken[][] = [];
  let copied = 0;
  let start = 0;
  let depth = 0;
  tokens.forEach(({ text }, index) => {
    if (text === "{" && depth++ === 0) start = index;
    if (text !== "}" || --depth > 0) return;
    const before = tokens[start - 1]?.text;
    if (before === "for" || before === ".") return;
    parts.push(tokens.slice(copied, start), replace(tokens.slice(start, index + 1)));
    copied = index + 1;
  });
  return [...parts.flat(), ...tokens.slice(copied)];
}

function spanOf(tokens: NormalToken[]): Span {
  const { start } = tokens[0] as NormalToken;
  const { end } = tokens.at(-1) as NormalToken;
  return { start: Math.min(start, end), end };
}

/** A quote, which lowering turns into an Opaque node, round the blocks that could be read. */
function unread(statement: NormalToken[], blocks: NormalToken[][]): NormalToken[] {
  const span = spanOf(statement);
  const token = (text: string, role = "added"): NormalToken => ({ role, text, ...span });
  if (blocks.length === 0) return [token("1", "unread")];
  return [token("'", "unread"), token("{"), ...blocks.flatMap((block) => [...block, token(";")]), token("}")];
}
