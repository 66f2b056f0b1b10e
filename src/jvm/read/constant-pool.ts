import { corrupt } from "./bad-file.js";

const TAG = { utf8: 1, int: 3, float: 4, long: 5, double: 6, class: 7, string: 8, handle: 15 };
/** The bytes that follow each tag, by tag. Those of a text are counted in the entry. */
const ENTRY_SIZES = [0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

export class Cursor {
  constructor(
    readonly bytes: Buffer,
    public at = 0,
  ) {}

  /** Moves on, and gives the position that it was at. */
  skip(count: number): number {
    if (this.at + count > this.bytes.length) corrupt("it is cut short");
    this.at += count;
    return this.at - count;
  }
  u1 = (): number => this.bytes.readUInt8(this.skip(1));
  u2 = (): number => this.bytes.readUInt16BE(this.skip(2));
  s1 = (): number => this.bytes.readInt8(this.skip(1));
  s2 = (): number => this.bytes.readInt16BE(this.skip(2));
  s4 = (): number => this.bytes.readInt32BE(this.skip(4));

  /** The bytes behind a four-byte length. */
  block(): Buffer {
    const start = this.skip(this.bytes.readUInt32BE(this.skip(4)));
    return this.bytes.subarray(start, this.at);
  }

  list<T>(read: () => T, count = this.u2()): T[] {
    const items: T[] = [];
    while (items.length < count) items.push(read());
    return items;
  }
}

export interface MemberRef {
  owner: string;
  name: string;
  descriptor: string;
}

export type Constant = { int: number } | { string: string } | { class: string };

/** Only the positions of the constants are found at first. */
export class ConstantPool {
  readonly #bytes: Buffer;
  readonly #positions: Uint32Array;
  readonly #texts: string[] = [];

  constructor(cursor: Cursor) {
    this.#bytes = cursor.bytes;
    this.#positions = new Uint32Array(cursor.u2());
    for (let index = 1; index < this.#positions.length; index++) {
      const tag = cursor.u1();
      this.#positions[index] = cursor.at;
      cursor.skip(tag === TAG.utf8 ? cursor.u2() : ENTRY_SIZES[tag] || corrupt("a constant is of no known kind"));
      if (tag === TAG.long || tag === TAG.double) index++;
    }
  }

  #positionOf(index: number, tag?: number): number {
    const at = this.#positions[index];
    return at && (tag === undefined || this.#bytes[at - 1] === tag) ? at : corrupt("a constant is missing");
  }

  /** The one or two indexes that an entry consists of. */
  part(index: number, which: 0 | 1): number {
    return this.#bytes.readUInt16BE(this.#positionOf(index) + 2 * which);
  }

  text(index: number): string {
    if (this.#texts[index] === undefined) {
      const at = this.#positionOf(index, TAG.utf8);
      this.#texts[index] = this.#bytes.toString("utf8", at + 2, at + 2 + this.#bytes.readUInt16BE(at));
    }
    return this.#texts[index];
  }

  className(index: number): string {
    return this.text(this.#bytes.readUInt16BE(this.#positionOf(index, TAG.class)));
  }

  /** Of a reference to a member, or of a call site. */
  nameAndType(index: number): { name: string; descriptor: string } {
    const pair = this.part(index, 1);
    return { name: this.text(this.part(pair, 0)), descriptor: this.text(this.part(pair, 1)) };
  }

  member(index: number): MemberRef {
    return { owner: this.className(this.part(index, 0)), ...this.nameAndType(index) };
  }

  handle(index: number): { kind: number; member: MemberRef } {
    const at = this.#positionOf(index, TAG.handle);
    return { kind: this.#bytes.readUInt8(at), member: this.member(this.#bytes.readUInt16BE(at + 1)) };
  }

  /** Undefined for the kinds whose values are not followed. */
  constant(index: number): Constant | undefined {
    const at = this.#positionOf(index);
    const tag = this.#bytes[at - 1];
    if (tag === TAG.int) return { int: this.#bytes.readInt32BE(at) };
    if (tag === TAG.string) return { string: this.text(this.part(index, 0)) };
    return tag === TAG.class ? { class: this.className(index) } : undefined;
  }
}
