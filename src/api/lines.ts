import { getOrAdd, groupBy } from "../core/collections.js";
import type { Location } from "../core/diagnostic.js";
import { Lines } from "../core/lines.js";
import { applyTextEdits } from "../core/text-edits.js";
import type { Change, Edit } from "./types.js";

export type LinesOf = (file: string) => Lines;

/** Indexes each file once, when it is first asked for. */
export function indexLines(textOf: (file: string) => string | undefined): LinesOf {
  const known = new Map<string, Lines>();
  return (file) => getOrAdd(known, file, () => new Lines(textOf(file) ?? ""));
}

/** What the edits of one fix do to each of their files. */
export function changesBy(edits: Edit[], linesOf: LinesOf): Omit<Change, "outsidePaths">[] {
  return [...groupBy(edits, (edit) => edit.file)].map(([file, inFile]) => {
    const lines = linesOf(file);
    const spans = inFile.map((edit) => ({ ...lines.span(edit), text: edit.text }));
    return { file, before: lines.text, after: applyTextEdits(lines.text, spans) };
  });
}

/** What identifies a closure when its lines have moved, or have been indented or wrapped anew. */
export function closureText(closure: Location, linesOf: LinesOf, space: " " | ""): string {
  return linesOf(closure.file).slice(closure).replace(/\s+/g, space);
}
