import type { Span } from "../ast.js";
import type { Token } from "./tokens.js";

/** The part of the lexer that an XML literal needs. */
export interface Scanner {
  readonly text: string;
  position: number;
  firstOnLine: boolean;
  match(pattern: RegExp): number;
  add(kind: string, end: number): Token;
  followsOperand(): boolean;
  splice(head: Token): void;
  endLiteral(head: Token): void;
  readonly errors: Span[];
}

const XML_START = /<(?:[\p{L}_]|!--|!\[CDATA\[|\?\p{L})/uy;
const XML_ASIDE = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<\?[\s\S]*?(?:\?>|$)/y;
const XML_SIBLING = /\s*(?=<[\p{L}_])/uy;

export function startsXml(scanner: Scanner): boolean {
  const before = scanner.text[scanner.position - 1] ?? " ";
  return /[\s({>]/.test(before) && scanner.match(XML_START) > 0 && (scanner.firstOnLine || xmlCloses(scanner));
}

/** Keeps `a <b` a comparison, although scalac would reject it. */
function xmlCloses(scanner: Scanner): boolean {
  return !scanner.followsOperand() || /<\/|\/>/.test(scanner.text.slice(scanner.position, scanner.position + 2000));
}

export function readXml(scanner: Scanner): void {
  const { text } = scanner;
  const head = scanner.add("literal", scanner.position);
  let depth = 0;
  do {
    if (scanner.match(XML_ASIDE)) scanner.position = XML_ASIDE.lastIndex;
    else if (text[scanner.position] === "<") depth += tag(scanner, head);
    else if (text.startsWith("{{", scanner.position)) scanner.position += 2;
    else if (text[scanner.position] === "{") scanner.splice(head);
    else scanner.position++;
    if (depth <= 0) scanner.position = scanner.match(XML_SIBLING) || scanner.position;
  } while (scanner.position < text.length && (depth > 0 || scanner.match(XML_START)));
  if (depth !== 0) scanner.errors.push({ start: head.start, end: scanner.position });
  scanner.endLiteral(head);
}

/** Reads one tag, and returns how it changes the depth. */
function tag(scanner: Scanner, head: Token): number {
  const { text, position: start } = scanner;
  while (scanner.position < text.length) {
    const character = text[scanner.position];
    if (character === "{") scanner.splice(head);
    else if (character === '"' || character === "'") {
      scanner.position = text.indexOf(character, scanner.position + 1) + 1 || text.length;
    } else if (text[scanner.position++] === ">") {
      if (text[start + 1] === "/") return -1;
      return text[scanner.position - 2] === "/" ? 0 : 1;
    }
  }
  return 1;
}
