/** A cheap look at the text of a def's parameters. Most take no function, and their calls need not be resolved. */
import type { Source } from "../engine/types.js";

const FUNCTION_TYPE = /=>|⇒|Function|\.\s*type\b/;
/** A type member with the rest of its line and the next, or a renaming import. */
const ALIAS = /\btype\s+(?=(.*\s*.*))|\bimport\s[^\n{]*(\{[^}]*(?:=>|⇒|\sas\s)[^}]*\}|\sas\s.*)/g;
const WORDS = /[\p{L}\p{N}_$]+/gu;
/** A bracket, or what could hide one. */
const MARK = /[()[\]"'`/]/g;
const NEXT_LIST = /`?\s*[([/]/y;

/** Every name that may stand for a function type, among others. */
export function functionAliases(sources: Source[]): Set<string> {
  const aliases = new Set<string>();
  const definitions = sources.flatMap(({ text }) => [...text.matchAll(ALIAS)]);
  for (let known = -1; known < aliases.size; ) {
    known = aliases.size;
    for (const [, type, renaming = ""] of definitions) {
      if (type !== undefined && namesFunction(type, aliases)) aliases.add(type.match(WORDS)?.[0] ?? "");
      for (const [, from = "", to = ""] of renaming.matchAll(/(\S*?)\s*(?:=>|⇒|\sas\s)\s*`?([\p{L}\p{N}_$]+)/gu))
        if (from === "" || namesFunction(from, aliases)) aliases.add(to);
    }
  }
  return aliases;
}

function namesFunction(code: string, aliases: Set<string>): boolean {
  return FUNCTION_TYPE.test(code) || (code.match(WORDS) ?? []).some((word) => aliases.has(word));
}

/** Where the bracketed lists that start at an offset end. None if a literal or a comment makes that hard to tell. */
function endOfLists(text: string, start: number): number | undefined {
  let end = start;
  for (let depth = 0; ; end = MARK.lastIndex) {
    NEXT_LIST.lastIndex = MARK.lastIndex = end;
    if (depth === 0 && !NEXT_LIST.test(text)) return end;
    const mark = MARK.exec(text)?.[0];
    if (mark === "(" || mark === "[") depth++;
    else if (mark === ")" || mark === "]") depth--;
    else return undefined;
  }
}

/** Whether a def whose name ends at this offset may have a function or by-name parameter. */
export function mayTakeFunction(text: string, nameEnd: number, aliases: Set<string>): boolean {
  const end = endOfLists(text, nameEnd);
  return end === undefined || namesFunction(text.slice(nameEnd, end), aliases);
}
