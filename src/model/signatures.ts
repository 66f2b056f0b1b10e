/** A cheap look at the text of parameter lists. Most take no function, and their calls need not be resolved. */
import type { Source } from "../engine/types.js";

const FUNCTION_TYPE = /=>|⇒|Function|\.\s*type\b/;
/** A type member with the rest of its line and the next, or a renaming import. */
const ALIAS = /\btype\s+(?=(.*\s*.*))|\bimport\s[^\n{]*(\{[^}]*(?:=>|⇒|\sas\s)[^}]*\}|\sas\s.*)/g;
const WORDS = /[\p{L}\p{N}_$]+/gu;
/** A bracket, or what could hide one. */
const MARK = /[()[\]"'`/]/g;
const NEXT_LIST = /`?\s*[([/]/y;
/** A constructor's modifiers come before its parameters. */
const MORE_TO_COME = /`?\s*(?:@|(?:private|protected)\s*[(@[])/y;
const HAS_PARENT = /`?\s*(?:extends|\/)/y;
export const AFTER_DEF = /(?<=\bdef\s+`?)/y;
const AFTER_CLASS = /(?<=\b(?:class|trait|enum)\s+`?)/y;
const AFTER_OBJECT = /(?<=\bobject\s+`?)/y;
const AFTER_ALIAS = /(?<=\b(?:type|given)\s+`?)/y;

export function holdsAt(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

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

/** Whether the def, class or object whose name ends at this offset may have a function or by-name parameter. */
function mayTakeFunction(text: string, nameEnd: number, aliases: Set<string>): boolean {
  const end = endOfLists(text, nameEnd);
  return end === undefined || namesFunction(text.slice(nameEnd, end), aliases) || holdsAt(MORE_TO_COME, text, end);
}

function endsOfName(text: string, name: string, after: RegExp): number[] {
  const ends: number[] = [];
  for (let start = text.indexOf(name); start >= 0 && start < text.length; start = text.indexOf(name, start + 1)) {
    if (holdsAt(after, text, start)) ends.push(start + name.length);
  }
  return ends;
}

export function defMayTakeFunction(text: string, name: string, aliases: Set<string>): boolean {
  return endsOfName(text, name, AFTER_DEF).some((end) => mayTakeFunction(text, end, aliases));
}

/** For `Name(…)` and `new Name(…)`. An alias or an object's parent could lead anywhere. */
export function classMayTakeFunction(text: string, name: string, aliases: Set<string>): boolean {
  return (
    endsOfName(text, name, AFTER_ALIAS).length > 0 ||
    endsOfName(text, name, AFTER_OBJECT).some((end) => holdsAt(HAS_PARENT, text, end)) ||
    endsOfName(text, name, AFTER_CLASS).some((end) => mayTakeFunction(text, end, aliases)) ||
    ["apply", "this"].some((method) => defMayTakeFunction(text, method, aliases))
  );
}
