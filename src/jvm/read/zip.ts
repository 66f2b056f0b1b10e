/** Reads a ZIP file's directory, and single entries. No file stays open between calls. */
import fs from "node:fs";
import zlib from "node:zlib";
import { getOrAdd } from "../../core/collections.js";
import { BadFile, corrupt } from "./bad-file.js";

export const MAX_CLASS_BYTES = 16 * 2 ** 20;
const MAX_DIRECTORY_BYTES = 256 * 2 ** 20;

const SIGNATURE = { local: 0x04034b50, entry: 0x02014b50, end64: 0x06064b50, locator64: 0x07064b50 };
const END_SIGNATURE = Buffer.from("PK\x05\x06", "latin1");
const SIZE = { local: 30, entry: 46, end: 22, end64: 56, locator64: 20, longestComment: 0xffff };
const IN_ZIP64_FIELD = 0xffffffff;
const ZIP64_FIELD = 1;
const STORED = 0;
const SLASH = 0x2f;

export function tooLarge(): never {
  throw new BadFile("too-large", `it is larger than the limit of ${MAX_CLASS_BYTES / 2 ** 20} MB`);
}

export type ReadAt = (position: number, length: number) => Buffer;

export function withFile<T>(path: string, use: (readAt: ReadAt, size: number) => T): T {
  const file = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const { size } = fs.fstatSync(file);
    return use((position, length) => {
      if (position < 0 || position + length > size) corrupt("it is cut short");
      const bytes = Buffer.allocUnsafe(length);
      return bytes.subarray(0, fs.readSync(file, bytes, 0, length, position));
    }, size);
  } finally {
    fs.closeSync(file);
  }
}

/** The end record is the last one whose comment fits in the file. */
function findEnd(readAt: ReadAt, size: number): number {
  for (const comment of [0, SIZE.longestComment]) {
    const start = Math.max(0, size - SIZE.end - comment);
    const tail = readAt(start, size - start);
    for (let at = tail.length; at > 0; ) {
      at = tail.lastIndexOf(END_SIGNATURE, at - 1);
      if (at >= 0 && at + SIZE.end <= tail.length && at + SIZE.end + tail.readUInt16LE(at + 20) <= tail.length) {
        return start + at;
      }
    }
  }
  return corrupt("it is cut short, or is not a ZIP file");
}

function locateDirectory(readAt: ReadAt, size: number): { end: number; length: number; offset: number } {
  const end = findEnd(readAt, size);
  const end64 = end - SIZE.locator64 - SIZE.end64;
  const long = end64 >= 0 ? readAt(end64, SIZE.end64 + SIZE.locator64) : undefined;
  if (long?.readUInt32LE(0) === SIGNATURE.end64 && long.readUInt32LE(SIZE.end64) === SIGNATURE.locator64) {
    return { end: end64, length: Number(long.readBigUInt64LE(40)), offset: Number(long.readBigUInt64LE(48)) };
  }
  const record = readAt(end, SIZE.end);
  return { end, length: record.readUInt32LE(12), offset: record.readUInt32LE(16) };
}

/** An entry is its position in the directory. Names are decoded on demand, as most are never asked for. */
export class Zip {
  readonly #directory: Buffer;
  /** The bytes in front of the ZIP data: four in a jmod, or a launch script. */
  readonly #prefix: number;
  /** The entries of each folder, whose name has no slash at its end. */
  readonly folders = new Map<string, number[]>();

  constructor(readonly path: string) {
    [this.#directory, this.#prefix] = withFile(path, (readAt, size) => {
      const { end, length, offset } = locateDirectory(readAt, size);
      if (length > MAX_DIRECTORY_BYTES) throw new BadFile("too-large", "its directory is too large");
      return [readAt(end - length, length), end - length - offset] as const;
    });
    this.#groupByFolder();
  }

  #groupByFolder(): void {
    const bytes = this.#directory;
    let last = { start: 0, length: -1, entries: [] as number[] };
    for (let at = 0; at < bytes.length; ) {
      if (bytes.readUInt32LE(at) !== SIGNATURE.entry) corrupt("its directory is corrupt");
      const start = at + SIZE.entry;
      const end = start + bytes.readUInt16LE(at + 28);
      let length = end - start;
      while (length > 0 && bytes[start + length] !== SLASH) length--;
      if (length !== last.length || !sameBytes(bytes, start, last.start, length)) {
        const folder = bytes.toString("utf8", start, start + length);
        last = { start, length, entries: getOrAdd(this.folders, folder, () => []) };
      }
      last.entries.push(at);
      at = end + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
    }
  }

  /** The name without its folder. */
  fileName(entry: number): string {
    const start = entry + SIZE.entry;
    const name = this.#directory.toString("utf8", start, start + this.#directory.readUInt16LE(entry + 28));
    return name.slice(name.lastIndexOf("/") + 1);
  }

  read(entry: number): Buffer {
    const [size = 0, packedSize = 0, offset = 0] = this.#extentOf(entry);
    if (Math.max(size, packedSize) > MAX_CLASS_BYTES) tooLarge();
    const packed = withFile(this.path, (readAt) => {
      const start = this.#prefix + offset;
      const header = readAt(start, SIZE.local);
      if (header.readUInt32LE(0) !== SIGNATURE.local) corrupt("it is corrupt");
      return readAt(start + SIZE.local + header.readUInt16LE(26) + header.readUInt16LE(28), packedSize);
    });
    const bytes = this.#directory.readUInt16LE(entry + 10) === STORED ? packed : inflate(packed, size);
    // Node has `crc32` from 20.15.
    const isChanged = "crc32" in zlib && zlib.crc32(bytes) !== this.#directory.readUInt32LE(entry + 16);
    return isChanged || bytes.length !== size ? corrupt("its checksum is wrong") : bytes;
  }

  /** Its size, packed size and offset. Those that do not fit in four bytes follow in that order in an extra field. */
  #extentOf(entry: number): number[] {
    const bytes = this.#directory;
    const short = [24, 20, 42].map((at) => bytes.readUInt32LE(entry + at));
    if (!short.includes(IN_ZIP64_FIELD)) return short;
    let field = entry + SIZE.entry + bytes.readUInt16LE(entry + 28);
    while (bytes.readUInt16LE(field) !== ZIP64_FIELD) field += 4 + bytes.readUInt16LE(field + 2);
    let taken = 0;
    return short.map((n) => (n === IN_ZIP64_FIELD ? Number(bytes.readBigUInt64LE(field + 4 + 8 * taken++)) : n));
  }
}

function sameBytes(bytes: Buffer, a: number, b: number, length: number): boolean {
  for (let i = length - 1; i >= 0; i--) if (bytes[a + i] !== bytes[b + i]) return false;
  return true;
}

/** The stated size may be a lie, so the limit is applied again. */
function inflate(packed: Buffer, size: number): Buffer {
  try {
    return zlib.inflateRawSync(packed, { maxOutputLength: MAX_CLASS_BYTES, chunkSize: Math.max(size + 1, 1024) });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") tooLarge();
    throw error;
  }
}
