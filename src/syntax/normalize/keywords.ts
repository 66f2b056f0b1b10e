import type { Layout } from "./layout.js";
import { bodyAfterColon, hasWholeCondition } from "./lookahead.js";
import { type Token, words } from "./tokens.js";

const STARTS_HEADER = words("def val var type class trait object enum given extension package import export");
const HAS_DECLARED_TYPE = words("def val var");
const COLON_STARTS_TYPE = words("def val var type : given");

/** Writes a keyword, or punctuation other than a bracket, `;` or arrow. */
export function keyword(layout: Layout, token: Token): void {
  const { copy } = layout;
  switch (token.kind) {
    case "case":
      caseClause(layout, token);
      break;
    case "if":
    case "while":
      conditional(layout, token, token.kind);
      break;
    case "new":
      newInstance(layout, token);
      break;
    case "match":
      // As an operator it is grouped by lowering. The grammar lets it take `a = b` or `if … else b` as its subject.
      if (copy.lastText === ".") copy.tokens.pop();
      copy.keep(token, "%");
      break;
    case "for":
      comprehension(layout, token);
      break;
    default:
      if (opensBody(layout, token)) return;
      trackHeader(layout, token);
      trackExpression(layout, token);
      copy.keep(token);
  }
}

/** The grammar reads a class's parents far better than those of `new`. */
function newInstance(layout: Layout, token: Token): void {
  const { copy, regions } = layout;
  copy.keep(token, "'");
  for (const text of ["{", "class", "a"]) copy.add(text);
  regions.push("new").header = "extends";
  if (!startsBodyOfNew(layout)) copy.add("extends");
}

function opensBody(layout: Layout, token: Token): boolean {
  if (token.kind === ":") return opensColonBody(layout, token);
  return token.kind === "with" && layout.regions.top.isGiven && opensGivenBody(layout, token);
}

/** Follows which part of a definition is being read. */
function trackHeader({ copy, regions: { top } }: Layout, { kind }: Token): void {
  // The braces held early definitions, so the header goes on.
  const resumes = kind === "with" && copy.lastText === "}" && top.header === "" && top.hasStatements && !top.inCase;
  if (kind === "extends" || resumes) top.header = "extends";
  else if (kind === "=") top.header = "";
  else if (kind === ":" && HAS_DECLARED_TYPE.has(top.header)) top.header = ":";
  else if (STARTS_HEADER.has(kind) && !(kind === "type" && copy.lastText === ".")) {
    top.header = kind;
    top.isEnum = kind === "enum";
    top.isGiven = kind === "given";
  }
}

/** Ends the regions that the token ends, and notes what it waits for. */
function trackExpression(layout: Layout, { kind }: Token): void {
  const { copy, regions } = layout;
  if (kind === "," && regions.written.kind === "(") regions.popAdded();
  else if ((kind === "then" || kind === "do") && regions.top.kind === "condition") regions.pop();
  else if (kind === "do" && !layout.scala3) regions.top.openDos++;
  else if (kind === "return") layout.after = "return";
  else if (kind === "type" && copy.lastText === ".") layout.after = "operand";
}

function comprehension(layout: Layout, token: Token): void {
  const { copy, tokens, index } = layout;
  const next = tokens.at(index + 1);
  copy.keep(token);
  if (next.kind === "(" && tokens.at(tokens.after(index + 1)).kind !== "<-") layout.nextPurpose = "for";
  else if (next.kind !== "{" && next.indent < 0) {
    // Scala 3's enumerators on the line of their `for` end at `do` or `yield`, however later lines are indented.
    copy.nextStart = next.start;
    copy.add("{", "indent");
    layout.openIndent(0, "for");
  }
}

function caseClause(layout: Layout, token: Token): void {
  const { copy, regions } = layout;
  while (regions.top.kind === "lambda-body") regions.pop();
  const region = regions.top;
  if (region.purpose === "for") return;
  copy.keep(token);
  if (region.purpose === "enum") {
    region.header = "class";
    return;
  }
  region.inCase = true;
  region.statementStart = token.start;
  region.statementIndent = layout.lineIndent;
  copy.nextStart = layout.tokens.at(layout.index + 1).start;
  region.patternOpener = copy.add("(");
}

function conditional(layout: Layout, token: Token, kind: "if" | "while"): void {
  const { copy, regions, tokens } = layout;
  const region = regions.top;
  const last = copy.lastText;
  const inFor = region.purpose === "for";
  const isGuard = region.inCase || (inFor && last !== "=" && last !== "<-" && last !== "else");
  if (kind === "if" && isGuard) {
    regions.endPattern();
    if (!region.inCase) copy.separate();
    copy.keep(token);
  } else if (kind === "while" && region.openDos > 0 && last !== "do") {
    region.openDos--;
    copy.keep(token);
  } else if (!layout.scala3 || hasWholeCondition(tokens, layout.index, kind === "if" ? "then" : "do")) {
    copy.keep(token);
    if (tokens.at(layout.index + 1).kind === "(") layout.nextPurpose = kind;
  } else {
    copy.keep(token);
    copy.nextStart = tokens.at(layout.index + 1).start;
    copy.add("(");
    regions.push("condition");
  }
}

function opensColonBody(layout: Layout, token: Token): boolean {
  const region = layout.regions.top;
  if (!layout.scala3 || region.inCase || region.kind === "[" || layout.index < layout.blockArrow) return false;
  const body = bodyAfterColon(layout.tokens, layout.index);
  if (body < 0 || layout.tokens.at(body).indent <= region.statementIndent) {
    // A class whose body is empty but for its end marker.
    const isEmpty = body > 0 && layout.tokens.at(body).kind === "end";
    if (isEmpty) layout.after = "closed";
    return isEmpty;
  }
  const endsGivenHeader = region.isGiven && region.header !== "" && body === layout.index + 1;
  if (endsGivenHeader) return opensGivenBody(layout, token);
  if (COLON_STARTS_TYPE.has(region.header)) return false;
  layout.copy.keep(token, "{");
  layout.openIndent(layout.tokens.at(body).indent, layout.purposeOfBody());
  return true;
}

/** The grammar wants the body of `given … with` indented, so it is written as `= { … }`. */
function opensGivenBody(layout: Layout, token: Token): boolean {
  const next = layout.tokens.at(layout.index + 1);
  if (layout.regions.top.header === "" || (next.kind !== "{" && next.indent < 0)) return false;
  layout.copy.keep(token, "=", "with");
  layout.regions.top.header = "";
  if (next.kind === "{") return true;
  layout.copy.nextStart = next.start;
  layout.copy.add("{", "indent");
  layout.openIndent(Math.max(next.indent, layout.regions.top.statementIndent + 1), "plain");
  return true;
}

function startsBodyOfNew(layout: Layout): boolean {
  const { tokens, index } = layout;
  const { kind } = tokens.at(index + 1);
  return kind === ":" || (kind === "{" && tokens.at(tokens.after(index + 1)).kind !== "with");
}

export function continuesNew(layout: Layout, { kind, indent }: Token): boolean {
  const last = layout.copy.lastText;
  if (kind === "with") {
    layout.regions.top.header = "extends";
    return true;
  }
  if (last === "}") return false;
  if (layout.after === "opener") return kind === "name" || "({:".includes(kind) || kind === "operator";
  if (kind === ":") return layout.scala3 && layout.tokens.startsLine(layout.index + 1);
  if (kind === "{") return indent < 0 || !layout.tokens.followsBlankLine(layout.index);
  if (kind === "(") return indent < 0 || layout.regions.written.kind === "(";
  return kind === "#" ? last !== ")" : (kind === "." || kind === "[") && last === "a";
}
