/** Merging the edits of many fixes, and applying them. magic-string does not notice conflicts, so they are found here. */
import MagicString from "magic-string";
import type { Edit } from "../../transforms/support/transform.js";
import type { TextEdit } from "../engine/types.js";
import { addTo, perObject } from "../model/memo.js";
import type { SourceFile } from "../syntax/ast.js";

function identity({ key, start, end, text, order }: Edit): string {
  return key ?? `${start} ${end} ${order} ${text}`;
}

/** Edits that may be made together. Equal edits from different fixes count once. */
export class EditSet {
  private readonly files = new Map<SourceFile, { edits: Map<string, Edit>; claims: Uint8Array }>();

  private of(file: SourceFile): { edits: Map<string, Edit>; claims: Uint8Array } {
    const entry = this.files.get(file) ?? { edits: new Map(), claims: new Uint8Array(2 * file.text.length + 2) };
    this.files.set(file, entry);
    return entry;
  }

  /** Even slots are the gaps between characters, and odd ones the characters. Only insertions may share a slot. */
  private static slots({ start, end }: Edit): [from: number, to: number, mark: number] {
    return start === end ? [2 * start, 2 * start + 1, 1] : [2 * start + 1, 2 * end, 2];
  }

  private collides(edit: Edit): boolean {
    const { edits, claims } = this.of(edit.file);
    const [from, to, mark] = EditSet.slots(edit);
    return (
      edits.get(identity(edit))?.start !== edit.start &&
      claims.subarray(from, to).some((claim) => claim + mark > 2 && claim > 0)
    );
  }

  /** Adds all the edits, or none if one overlaps an edit that is already there. */
  add(edits: Edit[]): boolean {
    if (edits.some((edit) => this.collides(edit))) return false;
    for (const edit of edits) {
      const entry = this.of(edit.file);
      const [from, to, mark] = EditSet.slots(edit);
      const twin = entry.edits.get(identity(edit));
      if (!twin || edit.start < twin.start) entry.edits.set(identity(edit), edit);
      entry.claims.fill(mark, from, to);
    }
    return true;
  }

  /** In order, with the insertions at each place joined into one, and with the line ends of the file. */
  flattened(): TextEdit[] {
    return [...this.files].flatMap(([file, { edits }]) => flatten(file, [...edits.values()]));
  }

  texts(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const [file, { edits }] of this.files) {
      if (edits.size === 0) continue;
      const text = new MagicString(file.text);
      for (const edit of flatten(file, [...edits.values()])) {
        if (edit.start === edit.end) text.appendLeft(edit.start, edit.text);
        else if (edit.text === "") text.remove(edit.start, edit.end);
        else text.update(edit.start, edit.end, edit.text);
      }
      texts.set(file.path, text.toString());
    }
    return texts;
  }
}

/** Whether the edits of one fix can all be made. */
export function isConsistent(edits: Edit[]): boolean {
  const distinct = new Map<SourceFile, Edit[]>();
  for (const edit of new Map(edits.map((one) => [`${one.file.path} ${identity(one)}`, one])).values())
    addTo(distinct, edit.file, edit);
  return [...distinct.values()].every((own) => {
    let reached = 0;
    return own
      .toSorted((a, b) => a.start - b.start || a.end - b.end)
      .every(({ start, end }) => {
        const isClear = start >= reached;
        reached = Math.max(reached, end);
        return isClear;
      });
  });
}

export function flattenAlone(edits: Edit[]): TextEdit[] {
  const byFile = new Map<SourceFile, Edit[]>();
  const earliestLast = edits
    .toSorted((a, b) => b.start - a.start)
    .map((one): [string, Edit] => [`${one.file.path} ${identity(one)}`, one]);
  const kept = new Map(earliestLast);
  for (const edit of new Set(edits.map((one) => kept.get(`${one.file.path} ${identity(one)}`) as Edit)))
    addTo(byFile, edit.file, edit);
  return [...byFile].flatMap(([file, own]) => flatten(file, own));
}

const usualLineEnd = perObject(({ text }: SourceFile): string => {
  const crlf = text.match(/\r\n/g)?.length ?? 0;
  const lf = (text.match(/\n/g)?.length ?? 0) - crlf;
  return crlf > lf ? "\r\n" : lf === 0 && text.includes("\r") ? "\r" : "\n";
});

/** In a file with mixed line ends, a new line ends like the one that it is next to. */
function lineEndAt(file: SourceFile, offset: number): string {
  return /\r\n?|\n/.exec(file.text.slice(offset, offset + 2000))?.[0] ?? usualLineEnd(file);
}

function flatten(file: SourceFile, edits: Edit[]): TextEdit[] {
  const flat: TextEdit[] = [];
  let previous: Edit | undefined;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end || (a.order ?? 0) - (b.order ?? 0))) {
    const last = flat.at(-1);
    const isAdjacent = last?.end === edit.start;
    const written = (isAdjacent && previous?.separator ? (edit.separator ?? "") : "") + edit.text;
    const text = written.replace(/(?<!\r)\n/g, lineEndAt(file, edit.start));
    if (last && isAdjacent) flat[flat.length - 1] = { ...last, end: edit.end, text: last.text + text };
    else flat.push({ file: file.path, start: edit.start, end: edit.end, text });
    previous = edit;
  }
  return flat;
}
