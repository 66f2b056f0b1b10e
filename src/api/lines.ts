import { groupBy } from "../core/collections.js";
import { Lines } from "../core/lines.js";
import type { Change, Edit } from "./types.js";

export type LinesOf = (file: string) => Lines;

/** Indexes each file once, when it is first asked for. */
export function indexLines(textOf: (file: string) => string | undefined): LinesOf {
  const known = new Map<string, Lines>();
  return (file) => {
    const lines = known.get(file) ?? new Lines(textOf(file) ?? "");
    known.set(file, lines);
    return lines;
  };
}

/** What the edits of one fix do to each of their files. */
export function applyEdits(edits: Edit[], linesOf: LinesOf): Omit<Change, "outsidePaths">[] {
  return [...groupBy(edits, (edit) => edit.file)].map(([file, inFile]) => {
    const lines = linesOf(file);
    const spans = inFile.map((edit) => ({
      start: lines.offset(edit.line, edit.column),
      end: lines.offset(edit.endLine, edit.endColumn),
      text: edit.text,
    }));
    let [after, position] = ["", 0];
    for (const { start, end, text } of spans.sort((a, b) => a.start - b.start || a.end - b.end)) {
      after += lines.text.slice(position, start) + text;
      position = end;
    }
    return { file, before: lines.text, after: after + lines.text.slice(position) };
  });
}
