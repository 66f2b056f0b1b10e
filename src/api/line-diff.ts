import { diffArrays } from "diff/lib/diff/array.js";

const NEWLINE = 10;

/** One line, with its line end if it has one. */
export interface DiffLine {
  sign: " " | "-" | "+";
  text: string;
}

/**
 * The lines from the first change to the last, with `context` lines around them, and the number of the first.
 * Only `\n` ends a line, as for git.
 */
export function changedStretch(
  before: string,
  after: string,
  context: number,
): { firstLine: number; lines: DiffLine[] } {
  const shorter = Math.min(before.length, after.length);
  let [same, start, line] = [0, 0, 1];
  for (; same < shorter && before.charCodeAt(same) === after.charCodeAt(same); same++) {
    if (before.charCodeAt(same) !== NEWLINE) continue;
    start = same + 1;
    line++;
  }
  let tail = 0;
  for (let back = 1; back <= shorter - start; back++) {
    const code = before.charCodeAt(before.length - back);
    if (code !== after.charCodeAt(after.length - back)) break;
    if (code === NEWLINE) tail = back - 1;
  }
  const end = before.length - tail;
  let [from, to] = [start, end];
  for (let count = 0; count < context; count++) {
    from = from > 1 ? before.lastIndexOf("\n", from - 2) + 1 : 0;
    to = before.indexOf("\n", to) + 1 || before.length;
  }
  const unchanged = (text: string): DiffLine[] => splitLines(text).map((each) => ({ sign: " ", text: each }));
  const above = unchanged(before.slice(from, start));
  const changed = diffLines(before.slice(start, end), after.slice(start, after.length - tail));
  return { firstLine: line - above.length, lines: [...above, ...changed, ...unchanged(before.slice(end, to))] };
}

function diffLines(before: string, after: string): DiffLine[] {
  const old = splitLines(before);
  const fresh = splitLines(after);
  const lines: DiffLine[] = [];
  let [oldAt, freshAt] = [0, 0];
  // Myers' algorithm is quadratic in the number of changes, so it is given only the gaps between anchors.
  for (const [oldEnd, freshEnd] of [...anchors(old, fresh), [old.length, fresh.length] as Pair]) {
    if (oldEnd > oldAt || freshEnd > freshAt) {
      for (const part of diffArrays(old.slice(oldAt, oldEnd), fresh.slice(freshAt, freshEnd))) {
        const sign = part.added ? "+" : part.removed ? "-" : " ";
        for (const text of part.value) lines.push({ sign, text });
      }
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
