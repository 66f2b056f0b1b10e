import type { Span } from "../ast.js";

export interface Token extends Span {
  /** A keyword or punctuation as written, or `name`, `operator`, `literal`, `quote` or `eof`. */
  kind: string;
  /** The text of a name or operator. */
  word: string;
  /** The column if this is the first token on its line, or else -1. */
  indent: number;
  /** For an opening bracket, the index of the one that closes it. */
  partner: number;
}

export function words(list: string): Set<string> {
  return new Set(list.split(" "));
}

export const KEYWORDS = words(
  "abstract case catch class def do else extends final finally for forSome if implicit import lazy match new " +
    "object override package private protected return sealed throw trait try type val var while with yield _ " +
    ": = => <- <: >: <% # @",
);

export const ENDS_STATEMENT = words("name operator literal _ ) ] } return type");

export const CONTINUES_STATEMENT = words(
  "catch else extends finally forSome match with yield then derives , . ; : = => ?=> =>> <- <: >: <% # [ ) ] } eof",
);

export const PREFIX_OPERATORS = words("+ - ! ~");

export class Tokens {
  constructor(
    readonly text: string,
    readonly list: Token[],
  ) {}

  /** Past either end this is the `eof` token. */
  at(index: number): Token {
    return (this.list[index] ?? this.list[this.list.length - 1]) as Token;
  }

  /** The index after a token, or after the whole group if it opens one. */
  after(index: number): number {
    return Math.max(index, this.at(index).partner) + 1;
  }

  startsLine(index: number): boolean {
    return this.at(index).indent >= 0;
  }

  /** Whether a line break that could end a statement comes before this token. */
  followsBreak(index: number): boolean {
    const token = this.at(index);
    return token.indent >= 0 && ENDS_STATEMENT.has(this.at(index - 1).kind) && !CONTINUES_STATEMENT.has(token.kind);
  }

  followsBlankLine(index: number): boolean {
    return /\n[ \t\r]*\n/.test(this.text.slice(this.at(index - 1).end, this.at(index).start));
  }
}
