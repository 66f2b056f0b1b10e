import { type Tokens, words } from "./tokens.js";

const SOFT_MODIFIERS = words("inline opaque open transparent infix");
export const DEFINITION_KEYWORDS = words("def val var class trait object type");
export const MODIFIERS = words("abstract final sealed implicit lazy override private protected");
const SOFT_WORDS = new Set([...SOFT_MODIFIERS, ...words("end using given enum extension export derives then macro")]);
const BEFORE_DEFINITION = new Set([...MODIFIERS, "modifier", "{", ";", "]"]);
const ENDED_BY_MARKER = words("name if while for match try new val");
const AFTER_USING = words("name literal quote new");
const OPENS_BODY = words("= else try yield finally");
/** Searches are bounded, so that no file can make them quadratic. */
const LOOKBEHIND = 400;
const LOOKAHEAD = 400;

const BEFORE_NAME = words(". @ def val var");

/**
 * Gives the words that only Scala 3 reserves their own kind where they act as keywords, so that they stay names
 * everywhere else. Returns whether the file has syntax that only Scala 3 accepts.
 */
export function markSoftKeywords(tokens: Tokens): boolean {
  let scala3 = false;
  for (let index = 0; index < tokens.list.length; index++) {
    const token = tokens.at(index);
    if (token.kind === "name") {
      if (!SOFT_WORDS.has(token.word)) continue;
      token.kind = softKind(tokens, index);
      scala3 ||= token.kind !== "name" && token.kind !== "macro";
    } else if (!scala3) {
      const inClassHeader = token.kind === "class" || token.kind === "object" || token.kind === "trait";
      scala3 = inClassHeader ? headerEndsInColon(tokens, index) : needsIndentation(tokens, index);
    }
  }
  return scala3;
}

function softKind(tokens: Tokens, index: number): string {
  const { word } = tokens.at(index);
  if (BEFORE_NAME.has(tokens.at(index - 1).kind) || !actsAsKeyword(tokens, index)) return "name";
  return SOFT_MODIFIERS.has(word) ? "modifier" : word;
}

function actsAsKeyword(tokens: Tokens, index: number): boolean {
  const { word } = tokens.at(index);
  const previous = tokens.at(index - 1);
  const next = tokens.at(index + 1);
  if (word === "then") return followsIf(tokens, index);
  if (word === "using") return previous.kind === "(" && AFTER_USING.has(next.kind);
  if (tokens.startsLine(index + 1)) return false;
  const leads = tokens.startsLine(index) || BEFORE_DEFINITION.has(previous.kind) || previous.word === "main";
  switch (word) {
    case "end":
      return tokens.startsLine(index) && isEndMarker(tokens, index);
    case "macro":
      return previous.kind === "=" && next.kind === "name";
    case "derives":
      return next.kind === "name" && isInClassHeader(tokens, index);
    case "enum":
      return leads && next.kind === "name" && findOnLine(tokens, index, ": { extends");
    case "export":
      return leads && next.kind === "name" && tokens.at(index + 2).kind === ".";
    case "given":
      return leads && "name [ (".includes(next.kind) && findOnLine(tokens, index, "= with :");
    case "extension":
      return leads && isExtension(tokens, index);
    default:
      return isSoftModifier(tokens, index);
  }
}

function isEndMarker(tokens: Tokens, index: number): boolean {
  const next = tokens.at(index + 1);
  // Scala 2's `end toString` is a postfix call, and does not sit left of the line above it.
  let above = index - 1;
  while (above > 0 && !tokens.startsLine(above)) above--;
  const closesRegion = tokens.at(above).indent > tokens.at(index).indent || "}:".includes(tokens.at(index - 1).kind);
  return ENDED_BY_MARKER.has(next.kind) && tokens.startsLine(index + 2) && closesRegion;
}

function isSoftModifier(tokens: Tokens, index: number): boolean {
  const next = tokens.at(index + 1);
  if (DEFINITION_KEYWORDS.has(next.kind) || MODIFIERS.has(next.kind)) return true;
  if (SOFT_MODIFIERS.has(next.word) || next.word === "given") return true;
  const isParameter = next.kind === "name" && tokens.at(index + 2).kind === ":";
  const isMatch =
    (next.kind === "name" || next.kind === "(") &&
    next.start > tokens.at(index).end &&
    findOnLine(tokens, index, "match");
  return tokens.at(index).word === "inline" && (next.kind === "if" || isParameter || isMatch);
}

function isExtension(tokens: Tokens, index: number): boolean {
  const open = tokens.at(index + 1).kind === "[" ? tokens.after(index + 1) : index + 1;
  const name = tokens.at(open + 1).word === "inline" ? open + 2 : open + 1;
  return tokens.at(open).kind === "(" && (tokens.at(name + 1).kind === ":" || tokens.at(name).word === "using");
}

function followsIf(tokens: Tokens, index: number): boolean {
  const next = tokens.at(index + 1);
  if (!tokens.startsLine(index + 1) && ". , ) = : =>".split(" ").includes(next.kind)) return false;
  if (next.kind === "(" && next.start === tokens.at(index).end) return false;
  for (let at = index - 1; at >= Math.max(0, index - LOOKBEHIND); at--) {
    const { kind } = tokens.at(at);
    if (kind === "if") return true;
    if (kind === "then" || kind === "def") return false;
  }
  return false;
}

function isInClassHeader(tokens: Tokens, index: number): boolean {
  for (let at = index - 1; at >= Math.max(0, index - LOOKBEHIND); at--) {
    const { kind } = tokens.at(at);
    if (kind === "class" || kind === "trait" || kind === "enum" || kind === "object") return true;
    if (kind === "{" || kind === "def") return false;
  }
  return false;
}

function findOnLine(tokens: Tokens, index: number, kinds: string): boolean {
  const wanted = words(kinds);
  for (let at = index + 1; at < index + LOOKAHEAD && !tokens.startsLine(at); at = tokens.after(at)) {
    if (wanted.has(tokens.at(at).kind)) return true;
  }
  return false;
}

function headerEndsInColon(tokens: Tokens, index: number): boolean {
  for (let at = index + 1; !tokens.followsBreak(at); at = tokens.after(at)) {
    const { kind } = tokens.at(at);
    if (kind === ":") return tokens.startsLine(at + 1);
    if (kind === "{" || kind === "}" || kind === ";" || kind === "eof" || DEFINITION_KEYWORDS.has(kind)) break;
  }
  return false;
}

function needsIndentation(tokens: Tokens, index: number): boolean {
  const { kind, word } = tokens.at(index);
  const next = tokens.at(index + 1);
  if (kind === "match" || kind === "catch") return next.kind === "case";
  if (kind === "for" || kind === "while") return next.kind !== "(" && next.kind !== "{";
  if (kind === ":") return next.indent > 0 && tokens.at(index - 2).kind === ".";
  if (kind === "@") return next.word === "main" && tokens.at(index + 2).kind === "def";
  if (word === "*") return tokens.at(index - 1).kind === "." && next.indent >= 0 && isInImport(tokens, index);
  return next.indent > 0 && OPENS_BODY.has(kind) && (DEFINITION_KEYWORDS.has(next.kind) || next.kind === "import");
}

function isInImport(tokens: Tokens, index: number): boolean {
  let at = index - 1;
  while (tokens.at(at).kind === ".") at -= 2;
  return tokens.at(at).kind === "import";
}
