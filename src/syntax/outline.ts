/** A tree without its tokens, and the writing of a FlatTree's nodes from one. */
import { END, NEXT, NODE_SIZE, START, TYPE, TYPE_IDS } from "./flat-tree.js";
import type { Piece } from "./workarounds/copy.js";

/** In source order: the type of each node that opens, `LEAF` for each token, and `CLOSE`. */
export type Outline = number[];
export const LEAF = -1;
export const CLOSE = -2;

const NAME = TYPE_IDS.get("name") as number;

export class NodeWriter {
  /** How many pieces have been written. */
  position = 0;
  private written: Int32Array;
  private size = 0;
  private lastEnd = 0;
  private readonly open: number[] = [];

  constructor(private readonly pieces: Piece[]) {
    this.written = new Int32Array((pieces.length * 2 + 1) * NODE_SIZE);
  }

  take(step: number): void {
    if (step === LEAF) this.leaf();
    else if (step === CLOSE) this.close();
    else this.open.push(this.add(step, this.pieces[this.position]?.start ?? 0, 0));
  }

  nodes(): Int32Array {
    return this.written.slice(0, this.size);
  }

  private leaf(): void {
    const { role, start, end, steps } = this.pieces[this.position++] as Piece;
    const leaf = this.add(TYPE_IDS.get(role) ?? 0, start, end);
    this.lastEnd = end;
    if (!steps) return;
    for (const step of steps) this.add(NAME, step.start, step.end);
    this.written[leaf + NEXT] = this.size;
  }

  private close(): void {
    const node = this.open.pop() as number;
    this.written[node + END] = this.lastEnd;
    this.written[node + NEXT] = this.size;
  }

  private add(type: number, start: number, end: number): number {
    const node = this.size;
    if (node === this.written.length) {
      const larger = new Int32Array(node * 2);
      larger.set(this.written);
      this.written = larger;
    }
    const { written } = this;
    this.size += NODE_SIZE;
    written[node + TYPE] = type;
    written[node + START] = start;
    written[node + END] = end;
    written[node + NEXT] = this.size;
    return node;
  }
}
