import MagicString from "magic-string";

/** Replaces the text between two offsets, which count UTF-16 units. */
export interface TextEdit {
  file: string;
  start: number;
  end: number;
  text: string;
}

/** The edits of one file, which must not overlap. Insertions at one offset keep their order. */
export function applyTextEdits(source: string, edits: Iterable<Omit<TextEdit, "file">>): string {
  const result = new MagicString(source);
  for (const { start, end, text } of edits) {
    if (start === end) result.appendLeft(start, text);
    else result.update(start, end, text);
  }
  return result.toString();
}
