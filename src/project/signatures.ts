/** One pass over the code of definitions. Most take no function, and their calls need not be resolved. */

import { addTo } from "../core/collections.js";
import { matchAt } from "../core/match-at.js";
import type { Source } from "../core/source.js";
import { codeOf } from "./code-text.js";

const WORD = String.raw`[\p{L}\p{N}_$]+`;
const OPERATOR = String.raw`[-!#%&*+/\\:<=>?@^|~\p{Sm}\p{So}]+`;
const DEFINITION = new RegExp(
  String.raw`\b(def|class|trait|enum|object|type|given)(?=\s+(\x60[^\x60\n]+\x60|${WORD}(?:(?<=_)${OPERATOR})?|${OPERATOR}))`,
  "gu",
);
const WORDS = new RegExp(WORD, "gu");
const FUNCTION_TYPE = /=>|⇒|Function|\.\s*type\b/;
/** A type member with its right side, or a renaming import. */
const ALIAS =
  /\btype +`?([^\s`[=]+)`?\s*(?=(?:\[[^=]*\]\s*)?=\s*(.*(?:\s*(?:=>|⇒|with\b))?))|\bimport\s[^\n{]*(\{[^}]*(?:=>|⇒|\sas\s)[^}]*\}|\sas\s.*)/g;
const RENAMING = new RegExp(String.raw`(\S*?)\s*(?:=>|⇒|\sas\s)\s*\x60?(${WORD})`, "gu");
const BRACKET = /[()[\]]|`[^`\n]*`/g;
const BEFORE_LIST = /(?:\s|@[\w.]+|(?:private|protected)\b(?=\s*[(@[]))*(?=[([])/y;
const HAS_PARENT = /\s*extends/y;

function namesFunction(code: string, aliases: Set<string>): boolean {
  return FUNCTION_TYPE.test(code) || (code.match(WORDS) ?? []).some((word) => aliases.has(word));
}

/** Every name that may stand for a function type, among others. */
function functionAliases(sources: Source[]): Set<string> {
  const meanings = sources.flatMap((source) =>
    [...codeOf(source).matchAll(ALIAS)].flatMap(([, name = "", type = "", renamings]) =>
      renamings ? [...renamings.matchAll(RENAMING)].map(([, from, to]) => [to, from]) : [[name, type]],
    ),
  ) as [string, string][];
  const isUnfinished = (type: string): boolean => type === "" || type.split(/[([]/).length > type.split(/[)\]]/).length;
  const aliases = new Set<string>();
  for (let known = -1; known < aliases.size; ) {
    known = aliases.size;
    for (const [name, type] of meanings) if (namesFunction(type, aliases) || isUnfinished(type)) aliases.add(name);
  }
  aliases.delete("_");
  return aliases;
}

/** Where the bracketed lists that start at an offset end. None if they are not closed. */
function endOfLists(text: string, start: number): number | undefined {
  let end = start;
  for (let depth = 0; ; end = BRACKET.lastIndex) {
    const from = depth > 0 ? end : matchAt(BEFORE_LIST, text, end);
    if (!from) return end;
    BRACKET.lastIndex = from;
    const mark = BRACKET.exec(text)?.[0];
    if (mark === undefined) return undefined;
    if (mark.length === 1) depth += "([".includes(mark) ? 1 : -1;
  }
}

export class Signatures {
  /** The sources that may have a def, by its name. */
  readonly definers = new Map<string, Source[]>();
  /** The defs, classes and objects whose calls may reach a function or by-name parameter. */
  readonly functionTakers = new Set<string>();

  constructor(
    sources: Source[],
    readonly aliases = functionAliases(sources),
  ) {
    for (const source of sources) this.scan(source);
  }

  private scan(source: Source): void {
    const text = codeOf(source);
    const types: string[] = [];
    let hasNamelessTaker = false;
    for (const { 1: keyword, 2: written = "", index } of text.matchAll(DEFINITION)) {
      const name = written[0] === "`" ? written.slice(1, -1) : written;
      const takes = this.mayTakeFunction(
        keyword,
        text,
        text.indexOf(written, index + (keyword?.length ?? 0)) + written.length,
      );
      if (takes) this.functionTakers.add(name);
      if (keyword !== "def") types.push(name);
      else if (this.definers.get(name)?.at(-1) !== source) addTo(this.definers, name, source);
      hasNamelessTaker ||= takes && (name === "apply" || name === "this");
    }
    if (hasNamelessTaker) for (const name of types) this.functionTakers.add(name);
  }

  /** An alias or an object's parent could lead anywhere. */
  private mayTakeFunction(keyword: string | undefined, text: string, nameEnd: number): boolean {
    if (keyword === "type" || keyword === "given") return /^\s*[=[:<]/.test(text.slice(nameEnd, nameEnd + 80));
    if (keyword === "object") return matchAt(HAS_PARENT, text, nameEnd) > 0;
    const end = endOfLists(text, nameEnd);
    return end === undefined || namesFunction(text.slice(nameEnd, end), this.aliases);
  }
}
