import type { Copy } from "./copy.js";
import { deferBlock } from "./defer.js";
import { continuesNew, keyword } from "./keywords.js";
import { Layout } from "./layout.js";
import { arrowOfBlockLambda, bodyAfterColon } from "./lookahead.js";
import { setsAside } from "./modifiers.js";
import { name } from "./names.js";
import { type Token, type Tokens, words } from "./tokens.js";

const HAS_CONSTRUCTOR = words("class trait enum");

/** Rewrites the tokens in the part of Scala that the grammar reads correctly. docs/parser.md lists each rule. */
export function normalize(tokens: Tokens, scala3: boolean, defer = false): Copy {
  const layout = new Layout(tokens, scala3, defer);
  const { copy, regions } = layout;
  for (; ; layout.index++) {
    const token = tokens.at(layout.index);
    copy.nextStart = token.start;
    if (token.kind === "eof") break;
    if (regions.top.kind === "new" && !continuesNew(layout, token)) {
      regions.pop();
      layout.after = "closed";
    }
    if (token.indent >= 0) layout.lineBreak(token);
    read(layout, token);
  }
  regions.popAdded();
  return copy;
}

function read(layout: Layout, token: Token): void {
  const region = layout.regions.top;
  if (token.kind === "end") {
    layout.copy.lastEnd = layout.tokens.at(++layout.index).end;
    layout.copy.endMarkers.set(region.statementStart, layout.copy.lastEnd);
    return;
  }
  if (region.statementStart < 0 && region.hasStatements) startStatement(layout, token);
  if (isTrailingComma(layout, token) || setsAside(layout, token)) return;
  let closed = layout.justClosed;
  const endsEnumerators = region.purpose === "for" && (token.kind === "do" || token.kind === "yield");
  if (endsEnumerators && region.kind === "indent" && closed?.purpose !== "for") {
    closed = layout.regions.pop();
    layout.after = "opener";
  }
  layout.justClosed = undefined;
  if (token.kind === "do" && closed?.purpose === "for") return;
  write(layout, token);
}

/** Scala 2.12 drops a comma before a line break and `}`, even in a block. */
function isTrailingComma({ tokens, index }: Layout, token: Token): boolean {
  return token.kind === "," && tokens.at(index + 1).kind === "}" && tokens.at(index + 1).indent >= 0;
}

function startStatement(layout: Layout, token: Token): void {
  const region = layout.regions.top;
  region.statementStart = token.start;
  region.statementIndent = layout.lineIndent;
  if (region.purpose === "for") return;
  const first = token.kind === "implicit" ? layout.index + 1 : layout.index;
  const arrow = arrowOfBlockLambda(layout.tokens, first);
  // In Scala 3, `f: x =>` at the end of a line passes a lambda to `f`.
  if (arrow < 0 || (layout.scala3 && isColonLambda(layout, first, arrow))) return;
  layout.blockArrow = arrow;
  layout.wrapsParameter = layout.tokens.at(first).kind !== "(" && arrow > first + 1;
  if (layout.wrapsParameter) layout.copy.add("(");
}

function isColonLambda(layout: Layout, first: number, arrow: number): boolean {
  const parameter = layout.tokens.at(first + 2);
  const isTerm = parameter.kind === "_" || parameter.kind === "(" || /^\p{Ll}/u.test(parameter.word);
  return layout.tokens.at(first + 1).kind === ":" && isTerm && bodyAfterColon(layout.tokens, first + 1) === arrow + 1;
}

function write(layout: Layout, token: Token): void {
  const { copy, regions } = layout;
  const region = regions.top;
  switch (token.kind) {
    case "name":
    case "operator":
      name(layout, token);
      return;
    case "quote":
      copy.keep(token, "'");
      layout.after = "opener";
      return;
    case "literal":
      copy.keep(token, "1");
      layout.after = "operand";
      return;
    case "_":
      // The grammar would read the `_` of `f _` as an infix operator.
      if (layout.afterOperand && !region.inCase) {
        copy.add(".");
        copy.keep(token, "a", "eta");
      } else copy.keep(token);
      layout.after = "operand";
      return;
    case "(":
      if (isUnitPattern(layout))
        write(layout, { ...token, kind: "literal", end: layout.tokens.at(++layout.index).end });
      else open(layout, token, token.kind);
      return;
    case "[":
    case "{":
      open(layout, token, token.kind);
      return;
    case ")":
    case "]":
    case "}":
      close(layout, token);
      return;
    case ";":
      semicolon(layout);
      return;
    case "=>":
    case "?=>":
      arrow(layout, token);
      return;
    default:
      layout.after = "opener";
      keyword(layout, token);
  }
}

/** The grammar has no `()` pattern. */
function isUnitPattern({ tokens, index, regions, afterOperand }: Layout): boolean {
  if (afterOperand || tokens.at(index + 1).kind !== ")") return false;
  const next = tokens.at(index + 2).kind;
  return next === "<-" || (regions.top.inPattern && (regions.top.inCase || next !== "=>"));
}

function open(layout: Layout, token: Token, kind: "(" | "[" | "{"): void {
  const { copy, regions } = layout;
  const region = regions.top;
  let purpose = layout.nextPurpose;
  layout.nextPurpose = "plain";
  const resume = kind === "{" ? deferBlock(layout) : undefined;
  if (kind === "{") purpose = layout.purposeOfBody();
  else if (kind === "(" && region.inPattern) purpose = "pattern";
  else if (kind === "(" && HAS_CONSTRUCTOR.has(region.header)) purpose = "constructor";
  else if (kind === "(" && region.header === "extends" && copy.lastText === ")") {
    // A parent gets one argument list from the grammar, so each further list goes to a nameless parent.
    copy.add("with");
    copy.add("a", "more-arguments");
  }
  // Modifiers of a constructor are not those of its first parameter.
  if (region.header !== "") copy.dropLooseModifiers();
  copy.keep(token);
  regions.push(kind, purpose);
  if (resume) layout.index = resume - 1;
  layout.after = "opener";
}

function close(layout: Layout, token: Token): void {
  const { copy, regions } = layout;
  regions.popAdded();
  const closed = regions.pop();
  copy.dropLooseModifiers();
  copy.keep(token);
  layout.justClosed = closed;
  layout.after = token.kind === "}" && closed.purpose !== "argument" ? "closed" : "operand";
  if (closed.purpose === "for") layout.after = "opener";
  if (closed.purpose === "if" || closed.purpose === "while") {
    const keyword = closed.purpose === "if" ? "then" : "do";
    if (layout.tokens.at(layout.index + 1).kind !== keyword || !layout.scala3) copy.add(keyword);
    layout.after = "opener";
  }
}

function semicolon(layout: Layout): void {
  const next = layout.tokens.at(layout.index + 1).kind;
  if (next === "else" || (next === "while" && layout.regions.top.openDos > 0)) return;
  layout.endStatement();
}

function arrow(layout: Layout, token: Token): void {
  const { copy, regions } = layout;
  const region = regions.top;
  // The grammar takes `(f: A => B)` for the start of an indented argument, but not with the other arrow.
  const text = region.kind === "(" && layout.afterOperand ? "?=>" : token.kind;
  layout.after = "opener";
  if (layout.index === layout.blockArrow) {
    if (layout.wrapsParameter) copy.add(")");
    copy.keep(token);
    copy.nextStart = layout.tokens.at(layout.index + 1).start;
    copy.add("{", "lambda-body");
    regions.push("lambda-body");
    return;
  }
  regions.endPattern();
  copy.keep(token, text);
  if (region.inCase) region.statementStart = -1;
  region.inCase = false;
}
