import type { Layout } from "./layout.js";
import { bodyAfterColon } from "./lookahead.js";
import { PREFIX_OPERATORS, type Token, words } from "./tokens.js";

const BEFORE_SIMPLE_NAME = words(". def class object trait type");
const STARTS_OPERAND = words("name literal quote new _ ( {");

/** Writes a name or an operator. Its position says which part it plays, whatever its spelling. */
export function name(layout: Layout, token: Token): void {
  const { copy, tokens } = layout;
  const { inImport, inPattern } = layout.regions.top;
  const isInfix = layout.afterOperand;
  layout.after = isInfix ? "infix" : "operand";
  if (inImport && (token.word === "given" || (token.word === "as" && isInfix))) {
    copy.keep(token, token.word, token.word);
  } else if (inImport && token.word === "*") copy.keep(token, "*", "name");
  else if (isInfix && inPattern && token.word === "|") {
    // The grammar takes the bar in `_: A | _: B` for part of a type.
    copy.keep(token, ",", "|");
  } else if (isInfix) {
    copy.keep(token, token.word === "*" ? "*" : "%", "name");
    // The grammar has no type arguments for an operator, as in `xs map[T] f`, so they are left out.
    if (tokens.at(layout.index + 1).kind === "[" && layout.regions.top.header === "")
      layout.index = tokens.at(layout.index + 1).partner;
    // Before `:` or `match`, the grammar looks for a postfix operator's right side.
    if (isPostfixInChain(layout)) copy.add("a", "no-operand");
  } else if (BEFORE_SIMPLE_NAME.has(copy.lastText)) copy.keep(token, "a", "name");
  else if (PREFIX_OPERATORS.has(token.word) && STARTS_OPERAND.has(tokens.at(layout.index + 1).kind)) {
    copy.keep(token, token.word, "name");
    layout.after = "opener";
  } else {
    copy.keep(token, "a", "name");
    while (continuesPath(layout)) {
      layout.index += 2;
      copy.addStep(tokens.at(layout.index));
    }
  }
}

/** A path has only one reading, and each token that the grammar does not see saves time. */
function continuesPath({ tokens, index, regions }: Layout): boolean {
  const dot = tokens.at(index + 1);
  if (dot.kind !== "." || dot.indent >= 0) return false;
  const step = tokens.at(index + 2);
  if (step.kind !== "name" || step.indent >= 0) return false;
  return !regions.top.inImport || (step.word !== "given" && tokens.at(index + 3).word !== "as");
}

function isPostfixInChain({ tokens, index, regions, scala3 }: Layout): boolean {
  const { kind } = tokens.at(index + 1);
  if (kind !== ":" || regions.top.header !== "") return kind === "match";
  return !scala3 || bodyAfterColon(tokens, index + 1) < 0;
}
