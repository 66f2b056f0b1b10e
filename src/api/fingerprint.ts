import type { Diagnostic } from "../core/diagnostic.js";
import type { LinesOf } from "./lines.js";

/** What identifies a problem when its lines have moved, or have been indented or wrapped anew. */
export function closureText(problem: Diagnostic, linesOf: LinesOf): string {
  return linesOf(problem.file).slice(problem).replace(/\s+/g, " ");
}

export function withoutSpaces(text: string): string {
  return text.replace(/\s+/g, "");
}
