import { MODIFIERS } from "./soft-keywords.js";
import { PREFIX_OPERATORS, type Tokens, words } from "./tokens.js";

const IN_TYPE = words("name operator . [ ( { with # _ type @ forSome");
const STARTS_EXPRESSION = words("name operator literal quote _ ( { new if for while try throw return do");
const ENDS_CONDITION = words("eof if while for else ) } ;");
const STARTS_DEFINITION = new Set([...MODIFIERS, ...words("class object")]);

function isArrow(kind: string): boolean {
  return kind === "=>" || kind === "?=>";
}

export function startsExpression(tokens: Tokens, index: number): boolean {
  return STARTS_EXPRESSION.has(tokens.at(index).kind);
}

/** `case` as in `case class`, which starts no clause. */
export function isCaseModifier(tokens: Tokens, index: number): boolean {
  return tokens.at(index).kind === "case" && STARTS_DEFINITION.has(tokens.at(index + 1).kind);
}

/** The index of the arrow, if a statement that starts here is a lambda or a self type. Otherwise -1. */
export function arrowOfBlockLambda(tokens: Tokens, index: number): number {
  const { kind } = tokens.at(index);
  if (kind !== "name" && kind !== "_" && kind !== "(") return -1;
  let at = tokens.after(index);
  if (kind !== "(" && tokens.at(at).kind === ":") {
    at++;
    while (IN_TYPE.has(tokens.at(at).kind) && !tokens.followsBreak(at)) at = tokens.after(at);
  }
  return isArrow(tokens.at(at).kind) ? at : -1;
}

/** The index of the first indented token, if the colon here opens a Scala 3 body or argument. Otherwise -1. */
export function bodyAfterColon(tokens: Tokens, index: number): number {
  if (tokens.startsLine(index + 1)) return index + 1;
  const arrow = tokens.after(index + 1);
  return isArrow(tokens.at(arrow).kind) && tokens.startsLine(arrow + 1) ? arrow + 1 : -1;
}

/** The index after the annotation whose `@` is here. */
export function afterAnnotation(tokens: Tokens, index: number): number {
  let at = tokens.after(index + 1);
  while (tokens.at(at).kind === "." && tokens.at(at + 1).kind === "name") at += 2;
  if (tokens.at(at).kind === "[") at = tokens.after(at);
  if (tokens.at(at).kind === "(" && !tokens.startsLine(at)) at = tokens.after(at);
  return Math.min(at, tokens.list.length - 1);
}

/** False if the condition of the Scala 3 `if` or `while` here needs parentheses added. */
export function hasWholeCondition(tokens: Tokens, index: number, closer: string): boolean {
  if (tokens.at(index + 1).kind !== "(")
    return !startsExpression(tokens, index + 1) || tokens.at(index + 1).kind === "do";
  const after = tokens.after(index + 1);
  if (tokens.at(after).kind === closer) return true;
  for (let at = after; ; at = tokens.after(at)) {
    const { kind } = tokens.at(at);
    if (kind === closer) return false;
    if (ENDS_CONDITION.has(kind)) return true;
    const continues = tokens.at(at - 1).kind === "operator" || isLeadingOperator(tokens, at, true);
    if (tokens.followsBreak(at) && !continues) return true;
  }
}

/** An operator at the start of a line continues the line above, unless Scala 2 can read it as a prefix. */
export function isLeadingOperator(tokens: Tokens, index: number, scala3: boolean): boolean {
  const token = tokens.at(index);
  if (token.kind !== "operator" || token.word === "???" || tokens.at(index + 1).start === token.end) return false;
  return (scala3 || !PREFIX_OPERATORS.has(token.word)) && startsExpression(tokens, index + 1);
}
