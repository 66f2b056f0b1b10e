import { diffArrays } from "diff/lib/diff/array.js";

/** One line, with its line end if it has one. */
export interface DiffLine {
  sign: " " | "-" | "+";
  text: string;
}

/**
 * The lines from the first change to the last, with `context` lines around them, and the number of the first.
 * Only `\n` ends a line, as for git.
 */
export function changedStretch(before: string, after: string, context: number): { first: number; lines: DiffLine[] } {
  const [old, fresh] = [splitLines(before), splitLines(after)];
  const shorter = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === fresh[head]) head++;
  while (head + tail + 1 < shorter && old.at(-tail - 1) === fresh.at(-tail - 1)) tail++;
  const [from, end] = [Math.max(head - context, 0), old.length - tail];
  const unchanged = (start: number, stop: number): DiffLine[] =>
    old.slice(start, stop).map((text) => ({ sign: " ", text }));
  const changed = diffLines(old.slice(head, end), fresh.slice(head, fresh.length - tail));
  return { first: from + 1, lines: [...unchanged(from, head), ...changed, ...unchanged(end, end + context)] };
}

function diffLines(old: string[], fresh: string[]): DiffLine[] {
  const lines: DiffLine[] = [];
  let [oldAt, freshAt] = [0, 0];
  // The library's algorithm is quadratic in the number of changes, so it is given only the gaps between anchors.
  for (const [oldEnd, freshEnd] of [...anchors(old, fresh), [old.length, fresh.length] as Pair]) {
    for (const { added, removed, value } of diffArrays(old.slice(oldAt, oldEnd), fresh.slice(freshAt, freshEnd))) {
      const sign = removed ? "-" : " ";
      for (const text of value) lines.push({ sign: added ? "+" : sign, text });
    }
    const anchor = old[oldEnd];
    if (anchor !== undefined) lines.push({ sign: " ", text: anchor });
    [oldAt, freshAt] = [oldEnd + 1, freshEnd + 1];
  }
  return lines;
}

type Pair = [old: number, fresh: number];

function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** The longest run of lines that occur once in each text, and in the same order. */
function anchors(old: string[], fresh: string[]): Pair[] {
  const inFresh = uniquePositions(fresh);
  type Link = { pair: Pair; previous: Link | undefined };
  const tails: Link[] = [];
  for (const [text, oldIndex] of uniquePositions(old)) {
    const freshIndex = inFresh.get(text) ?? -1;
    if (oldIndex < 0 || freshIndex < 0) continue;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tails[middle] as Link).pair[1] < freshIndex) low = middle + 1;
      else high = middle;
    }
    tails[low] = { pair: [oldIndex, freshIndex], previous: tails[low - 1] };
  }
  const pairs: Pair[] = [];
  for (let link = tails.at(-1); link; link = link.previous) pairs.push(link.pair);
  return pairs.reverse();
}

/** The index of each line, or -1 for one that repeats. */
function uniquePositions(lines: string[]): Map<string, number> {
  const positions = new Map<string, number>();
  for (const [index, text] of lines.entries()) positions.set(text, positions.has(text) ? -1 : index);
  return positions;
}
