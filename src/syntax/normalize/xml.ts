import type { Lexer } from "./lexer.js";
import type { Token } from "./tokens.js";

const XML_START = /<(?:[\p{L}_]|!--|!\[CDATA\[|\?\p{L})/uy;
const XML_ASIDE = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<\?[\s\S]*?(?:\?>|$)/y;
const XML_SIBLING = /\s*(?=<[\p{L}_])/uy;

export function startsXml(lexer: Lexer): boolean {
  const before = lexer.text[lexer.position - 1] ?? " ";
  return /[\s({>]/.test(before) && lexer.match(XML_START) > 0 && (lexer.firstOnLine || xmlCloses(lexer));
}

/** Keeps `a <b` a comparison, although scalac would reject it. */
function xmlCloses(lexer: Lexer): boolean {
  return !lexer.followsOperand() || /<\/|\/>/.test(lexer.text.slice(lexer.position, lexer.position + 2000));
}

export function readXml(lexer: Lexer): void {
  const { text } = lexer;
  const head = lexer.add("literal", lexer.position);
  let depth = 0;
  do {
    if (lexer.match(XML_ASIDE)) lexer.position = XML_ASIDE.lastIndex;
    else if (text[lexer.position] === "<") depth += tag(lexer, head);
    else if (text.startsWith("{{", lexer.position)) lexer.position += 2;
    else if (text[lexer.position] === "{") lexer.splice(head);
    else lexer.position++;
    if (depth <= 0) lexer.position = lexer.match(XML_SIBLING) || lexer.position;
  } while (lexer.position < text.length && (depth > 0 || lexer.match(XML_START)));
  if (depth !== 0) lexer.errors.push({ start: head.start, end: lexer.position });
  lexer.endLiteral(head);
}

/** Reads one tag, and returns how it changes the depth. */
function tag(lexer: Lexer, head: Token): number {
  const { text, position: start } = lexer;
  while (lexer.position < text.length) {
    const character = text[lexer.position];
    if (character === "{") lexer.splice(head);
    else if (character === '"' || character === "'") {
      lexer.position = text.indexOf(character, lexer.position + 1) + 1 || text.length;
    } else if (text[lexer.position++] === ">") {
      if (text[start + 1] === "/") return -1;
      return text[lexer.position - 2] === "/" ? 0 : 1;
    }
  }
  return 1;
}
