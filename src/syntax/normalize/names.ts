import type { Layout } from "./layout.js";
import { bodyAfterColon } from "./lookahead.js";
import { PREFIX_OPERATORS, type Token, words } from "./tokens.js";

const BEFORE_SIMPLE_NAME = words(". def class object trait type");
const STARTS_OPERAND = words("name literal quote new _ ( {");

/** Writes a name or an operator. Its position says which part it plays, whatever its spelling. */
export function name(layout: Layout, token: Token): void {
  const { copy } = layout;
  const { inImport } = layout.regions.top;
  const isInfix = layout.afterOperand;
  layout.after = isInfix ? "infix" : "operand";
  if (inImport && (token.word === "given" || (token.word === "as" && isInfix))) {
    copy.keep(token, token.word, token.word);
  } else if (inImport && token.word === "*") copy.keep(token, "*", "name");
  else if (isInfix) operator(layout, token);
  else if (isPrefix(layout, token)) {
    copy.keep(token, token.word, "name");
    layout.after = "opener";
  } else copy.keep(token, "a", "name");
}

function operator(layout: Layout, token: Token): void {
  const { copy, tokens } = layout;
  const { inPattern, header } = layout.regions.top;
  if (inPattern && token.word === "|") {
    // The grammar takes the bar in `_: A | _: B` for part of a type.
    copy.keep(token, ",", "|");
    return;
  }
  copy.keep(token, token.word === "*" ? "*" : "%", "name");
  // The grammar has no type arguments for an operator, as in `xs map[T] f`, so they are left out.
  if (tokens.at(layout.index + 1).kind === "[" && header === "") layout.index = tokens.at(layout.index + 1).partner;
  // Before `:` or `match`, the grammar looks for a postfix operator's right side.
  if (isPostfixInChain(layout)) copy.add("a", "no-operand");
}

function isPrefix({ copy, tokens, index }: Layout, { word }: Token): boolean {
  if (!PREFIX_OPERATORS.has(word) || BEFORE_SIMPLE_NAME.has(copy.lastText)) return false;
  return STARTS_OPERAND.has(tokens.at(index + 1).kind);
}

function isPostfixInChain({ tokens, index, regions, scala3 }: Layout): boolean {
  const { kind } = tokens.at(index + 1);
  if (kind !== ":" || regions.top.header !== "") return kind === "match";
  return !scala3 || bodyAfterColon(tokens, index + 1) < 0;
}
