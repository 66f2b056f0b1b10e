import type { Span } from "../ast.js";
import { tooDeep } from "../limits.js";
import type { Token } from "./tokens.js";

/** One token of the normalized copy. An added one starts where the next real token does, and ends where the last did. */
export interface NormalToken extends Span {
  /** What lowering sees: the kind of the user's token, or `added`, `indent` or `lambda-body`. */
  role: string;
  /** What the grammar sees. */
  text: string;
}

/** The normalized copy, as it is being written. */
export class Copy {
  readonly tokens: NormalToken[] = [];
  readonly modifiers = new Map<number, Span[]>();
  readonly endMarkers = new Map<number, number>();
  readonly deferred = new Map<number, string>();
  /** The span of the gap that added tokens go in. */
  lastEnd = 0;
  nextStart = 0;
  /** Modifiers that wait for the token that they are on. */
  looseModifiers: Span[] = [];

  /** Writes one of the user's tokens. */
  keep(token: Token, text = token.kind, role = token.kind): void {
    if (this.looseModifiers.length > 0) this.modifiers.set(token.start, this.looseModifiers.splice(0));
    this.tokens.push({ role, text, start: token.start, end: token.end });
    this.lastEnd = token.end;
  }

  add(text: string, role = "added"): NormalToken {
    const token = { role, text, start: this.nextStart, end: this.lastEnd };
    this.tokens.push(token);
    return token;
  }

  dropLooseModifiers(): void {
    this.looseModifiers = [];
  }

  get lastText(): string {
    return this.tokens[this.tokens.length - 1]?.text ?? "{";
  }

  separate(): void {
    const last = this.lastText;
    if (last !== ";" && last !== "{" && last !== "=>") this.add(";");
  }

  dropSeparator(): void {
    if (this.lastText === ";") this.tokens.pop();
  }
}

const MAX_TOKENS_ON_LINE = 6000;

/**
 * The grammar's scanner rereads the line at each token, so lines are kept short.
 * They break only where it cannot take the break for a semicolon or an indent.
 * Exactly one character follows each token, which is how captures are traced back.
 */
export function render(tokens: NormalToken[]): string {
  let source = "";
  let onLine = 0;
  for (const { text } of tokens) {
    if (text === ";" || text === "," || text === "(" || text === "." || text === "case") {
      source += `${text}\n`;
      onLine = 0;
    } else {
      source += `${text} `;
      if (++onLine > MAX_TOKENS_ON_LINE) throw tooDeep();
    }
  }
  return source;
}
