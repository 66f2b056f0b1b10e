import { groupBy } from "../core/collections.js";
import type { Diagnostic, Location } from "../core/diagnostic.js";
import { RULE_IDS } from "../core/ids.js";
import type { Lines } from "../core/lines.js";
import { suggestion } from "../core/validation.js";
import type { Examination } from "../engine/types.js";
import type { LinesOf } from "./lines.js";
import type { UnusedSuppression } from "./types.js";

export const SUPPRESSION_MARK = "spark-ser-fix:";
const DIRECTIVE = /^\/[/*][\s/*]*spark-ser-fix:(.*)/;
const USAGE = "write `spark-ser-fix: ignore RULE -- reason`, or `ignore-file`";

type Comment = Location & { text: string };

export interface Suppressed {
  ids: Set<string>;
  unused: UnusedSuppression[];
}

/** Applies the suppression comments of these files. */
export function suppress(examination: Examination, files: string[], linesOf: LinesOf): Suppressed {
  const result: Suppressed = { ids: new Set(), unused: [] };
  const problemsByFile = groupBy(examination.problems, (problem) => problem.file);
  for (const file of files) {
    const comments = examination.comments(file);
    const lines = linesOf(file);
    const problems = problemsByFile.get(file) ?? [];
    const byLine = indexByLine(problems);
    // Where part of a file has no verdict, a comment may be there for that part.
    const hasVerdict = !examination.unanalysed.some((entry) => entry.file === file);
    for (const [index, comment] of comments.entries()) {
      const words = wordsOf(comment);
      if (!words) continue;
      const complain = (message: string): void => {
        result.unused.push({ file, line: comment.line, column: comment.column, message });
      };
      const [verb, ...rules] = words;
      if (verb !== "ignore" && verb !== "ignore-file") {
        complain(`this comment is not understood: ${USAGE}`);
        continue;
      }
      const covered = verb === "ignore" ? problemsAt(targetLine(comments, index, lines), byLine, lines) : problems;
      for (const rule of rules.length > 0 ? rules : [undefined]) {
        const hidden = covered.filter((problem) => rule === undefined || problem.rule === rule);
        for (const { id } of hidden) result.ids.add(id);
        if (rule !== undefined && !RULE_IDS.some((id) => id === rule)) {
          complain(`there is no rule \`${rule}\`${suggestion(rule, RULE_IDS) || `: ${USAGE}`}`);
        } else if (hidden.length === 0 && hasVerdict) {
          complain(`${rule ? `${rule} is not` : "nothing is"} found here, so this suppression can go`);
        }
      }
    }
  }
  return result;
}

/** The verb and the rules of a directive, without its reason. */
function wordsOf({ text }: Comment): string[] | undefined {
  const directive = DIRECTIVE.exec(text.replace(/\*\/$/, ""))?.[1];
  return directive
    ?.split("--")[0]
    ?.split(/[\s,]+/)
    .filter(Boolean);
}

/** A comment beside code is about that line. Any other is about the next line of code. */
function targetLine(comments: Comment[], index: number, lines: Lines): number {
  const comment = comments[index] as Comment;
  if (
    lines
      .line(comment.line)
      .slice(0, comment.column - 1)
      .trim() !== ""
  )
    return comment.line;
  const blank = /\s*/y;
  for (let next = index + 1; ; next++) {
    const { endLine, endColumn } = comments[next - 1] as Comment;
    blank.lastIndex = lines.offset(endLine, endColumn);
    blank.test(lines.text);
    const { line, column } = lines.position(blank.lastIndex);
    if (comments[next]?.line !== line || comments[next]?.column !== column) return line;
  }
}

/** A problem is covered from any line of its closure, and from the first line of any statement around it. */
function indexByLine(problems: Diagnostic[]): Map<number, Diagnostic[]> {
  const byLine = new Map<number, Diagnostic[]>();
  for (const problem of problems) {
    const { line, endLine, call, statementLines } = problem;
    const own = Array.from({ length: endLine - line + 1 }, (_, offset) => line + offset);
    for (const number of new Set([...own, call.line, call.endLine, ...statementLines])) {
      if (!byLine.get(number)?.push(problem)) byLine.set(number, [problem]);
    }
  }
  return byLine;
}

/** A link of a chain that has no problem of its own, such as a last `.collect()`, stands for the links above it. */
function problemsAt(line: number, byLine: Map<number, Diagnostic[]>, lines: Lines): Diagnostic[] {
  let at = line;
  while (!byLine.has(at) && lines.line(at).trimStart().startsWith(".")) at--;
  return byLine.get(at) ?? [];
}
