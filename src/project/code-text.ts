/** A source without its comments and the contents of its literals, so that prose never decides which files are read. */

import { perObject } from "../core/memo.js";
import type { Source } from "../core/source.js";
import { isJavaPath } from "../core/source.js";

/** What starts a comment, a literal or a quoted name; an XML literal; and the braces that may end a splice. */
const START = /\/[/*]|"(?:"")?|'(?:\\u*\w{4}|\\.|[^\\'\n])'|`[^`\n]*`|(?<=[\s({])<[A-Za-z][\w:-]*[\s/>]/g;
const START_IN_SPLICE = new RegExp(`${START.source}|[{}]`, "g");
const COMMENT_MARK = /\/\*|\*\//g;
const LINE_END = /[\r\n]/g;
const STRING_END = { '"': /\\[^\n]|"|\n/g, '"""': /"{3,}/g };
const INTERPOLATION_MARK = { '"': /\\[^\n$]|\$[$"{]|\$\w+|"|\n/g, '"""': /\$[$"{]|\$\w+|"{3,}/g };

type Quote = keyof typeof STRING_END;

class Scanner {
  readonly kept: string[] = [];
  private at = 0;

  constructor(private readonly text: string) {}

  /** Reads to the end of the text, or of a `${…}`. */
  code(pattern: RegExp): void {
    for (let depth = 1; depth > 0; ) {
      const from = this.at;
      const mark = this.next(pattern);
      // The text of an XML literal may look like anything, so all that follows is kept.
      if (mark.startsWith("<")) this.at = this.text.length;
      if (mark === "" || mark.startsWith("<")) return void this.kept.push(this.text.slice(from));
      const start = this.at - mark.length;
      this.kept.push(this.text.slice(from, start));
      depth += Number(mark === "{") - Number(mark === "}");
      this.skip(mark, start);
    }
  }

  private skip(mark: string, start: number): void {
    if (mark === "//") this.kept.push(this.next(LINE_END));
    else if (mark === "/*") this.comment();
    else if (mark[0] === '"') this.string(mark as Quote, /\w/.test(this.text[start - 1] ?? ""));
    else this.kept.push(mark[0] === "'" ? '""' : mark);
  }

  private comment(): void {
    const from = this.at;
    for (let depth = 1, mark = "/*"; depth > 0 && mark !== ""; depth += mark === "/*" ? 1 : -1)
      mark = this.next(COMMENT_MARK);
    this.kept.push(this.text.slice(from, this.at).includes("\n") ? "\n" : " ");
  }

  private string(quote: Quote, isInterpolated: boolean): void {
    const marks = (isInterpolated ? INTERPOLATION_MARK : STRING_END)[quote];
    this.kept.push('"');
    for (let mark = this.next(marks); /^[$\\]/.test(mark); mark = this.next(marks)) {
      if (/^\$[\w{]/.test(mark)) this.kept.push(` ${mark.slice(1)}`);
      if (mark === "${") this.code(START_IN_SPLICE);
    }
    this.kept.push('"');
  }

  /** Moves past the next match, or to the end of the text. */
  private next(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const mark = pattern.exec(this.text)?.[0];
    this.at = mark === undefined ? this.text.length : pattern.lastIndex;
    return mark ?? "";
  }
}

/** Java's comments do not nest, and its literals hold no code. */
const JAVA_PROSE = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"""[\s\S]*?(?<!\\)"""|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'\\?.'/g;

export const codeOf = perObject(({ path, text }: Source): string => {
  if (isJavaPath(path)) return text.replace(JAVA_PROSE, " ");
  const scanner = new Scanner(text);
  scanner.code(START);
  return scanner.kept.join("");
});
