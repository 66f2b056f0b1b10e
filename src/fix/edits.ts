/** Merging the edits of many fixes, and applying them. magic-string does not notice conflicts, so they are found here. */

import MagicString from "magic-string";
import { addTo } from "../core/collections.js";
import { perObject } from "../core/memo.js";
import type { TextEdit } from "../engine/types.js";
import type { SourceFile } from "../syntax/ast.js";
import { nestedInBlocks } from "./blocks.js";
import type { Edit } from "./transform.js";

function identity({ file, key, start, end, text, order }: Edit): string {
  return `${file.path} ${key ?? `${start} ${end} ${order} ${text}`}`;
}

/** By file and in order. Equal edits count once, and of those that share a key, the earliest stays. */
function distinct(edits: Edit[]): Map<SourceFile, Edit[]> {
  const sorted = edits.toSorted((a, b) => a.start - b.start || a.end - b.end || (a.order ?? 0) - (b.order ?? 0));
  const seen = new Set<string>();
  const byFile = new Map<SourceFile, Edit[]>();
  for (const edit of sorted) {
    if (!seen.has(identity(edit))) addTo(byFile, edit.file, edit);
    seen.add(identity(edit));
  }
  return byFile;
}

/** Whether the edits of one fix can all be made. */
export function isConsistent(edits: Edit[]): boolean {
  return [...distinct(edits).values()].every((own) =>
    own.every(({ start }, index) => start >= (own[index - 1]?.end ?? 0)),
  );
}

const [FREE, INSERTED, REPLACED] = [0, 1, 2];

/** The text that the fixes of a pass have taken so far. */
export class Claims {
  private readonly made = new Set<string>();
  /** Even slots are the gaps between characters, and odd ones the characters. */
  private readonly slotsOf = perObject(({ text }: SourceFile) => new Uint8Array(2 * text.length + 1));

  private slots({ file, start, end }: Edit): Uint8Array {
    return start === end
      ? this.slotsOf(file).subarray(2 * start, 2 * start + 1)
      : this.slotsOf(file).subarray(2 * start + 1, 2 * end);
  }

  private collides(edit: Edit): boolean {
    if (edit.start === edit.end) return this.slots(edit).includes(REPLACED);
    return !this.made.has(identity(edit)) && this.slots(edit).some((slot) => slot !== FREE);
  }

  /** Takes the text of all the edits, or of none if another fix has some of it. */
  take(edits: Edit[]): boolean {
    if (edits.some((edit) => this.collides(edit))) return false;
    for (const edit of edits) {
      this.made.add(identity(edit));
      this.slots(edit).fill(edit.start === edit.end ? INSERTED : REPLACED);
    }
    return true;
  }
}

/** In a file with mixed line ends, a new line ends like the one that it is next to. */
function lineEndAt({ text }: SourceFile, offset: number): string {
  const next = /\r\n?|\n/g;
  next.lastIndex = offset;
  return next.exec(text)?.[0] ?? /\r\n?|\n/.exec(text)?.[0] ?? "\n";
}

/** Statements that are taken away one by one may leave a blank line at the top of their block. */
function withoutLeadingGap({ text }: SourceFile, edit: TextEdit, next: TextEdit | undefined): TextEdit {
  const isAtTop =
    edit.text === "" && /[{:][ \t]*(\r\n?|\n)$/.test(text.slice(Math.max(0, edit.start - 80), edit.start));
  const gap = isAtTop ? /^[ \t]*(\r\n?|\n)/.exec(text.slice(edit.end, next?.start)) : undefined;
  return gap ? { ...edit, end: edit.end + gap[0].length } : edit;
}

/** Edits that touch are joined into one, and new lines get the file's own ending. */
function joined(file: SourceFile, edits: Edit[]): TextEdit[] {
  const flat: TextEdit[] = [];
  for (const [index, edit] of nestedInBlocks(edits).entries()) {
    const last = flat.at(-1);
    const isAdjacent = last?.end === edit.start;
    const separator = isAdjacent && edits[index - 1]?.separator ? (edit.separator ?? "") : "";
    const text = (separator + edit.text).replace(/(?<!\r)\n/g, () => lineEndAt(file, edit.start));
    if (last && isAdjacent) flat[flat.length - 1] = { ...last, end: edit.end, text: last.text + text };
    else flat.push({ file: file.path, start: edit.start, end: edit.end, text });
  }
  return flat.map((edit, index) => withoutLeadingGap(file, edit, flat[index + 1]));
}

export function toTextEdits(edits: Edit[]): TextEdit[] {
  return [...distinct(edits)].flatMap(([file, own]) => joined(file, own));
}

/** The new text of each file that has an edit. */
export function applyEdits(edits: Edit[]): Map<string, string> {
  const texts = new Map<string, string>();
  for (const [file, own] of distinct(edits)) {
    const result = new MagicString(file.text);
    for (const { start, end, text } of joined(file, own)) {
      if (start === end) result.appendLeft(start, text);
      else result.update(start, end, text);
    }
    texts.set(file.path, result.toString());
  }
  return texts;
}
