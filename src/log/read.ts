import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { StringDecoder } from "node:string_decoder";
import { InputError, reasonOf } from "../core/errors.js";
import type { Failure } from "./failure.js";
import { Scanner } from "./scan.js";

type Chunks = AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

const CHUNK_BYTES = 256 * 1024;
const [UTF16_MARK, GZIP_MARK] = ["fffe", "1f8b"];

/** Reads a log from a path or a stream, such as standard input. Throws `InputError` if it cannot be read. */
export async function readLog(input: string | Chunks): Promise<Failure[]> {
  const scanner = new Scanner();
  try {
    const chunks = typeof input === "string" ? createReadStream(input, { highWaterMark: CHUNK_BYTES }) : input;
    let decoder: StringDecoder | undefined;
    for await (const bytes of unzipped(withWholeSignature(chunks))) {
      // Windows PowerShell redirects output as UTF-16.
      decoder ??= new StringDecoder(bytes.toString("hex", 0, 2) === UTF16_MARK ? "utf16le" : "utf8");
      scanner.write(decoder.write(bytes));
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot read the log${typeof input === "string" ? ` ${input}` : ""}: ${reasonOf(error)}`);
  }
  return scanner.end();
}

/** The same bytes, with enough of them in the first chunk to tell the format. */
async function* withWholeSignature(chunks: Chunks): AsyncGenerator<Buffer> {
  let held: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    let bytes =
      typeof chunk === "string" ? Buffer.from(chunk) : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length);
    if (held) bytes = Buffer.concat([held, bytes]);
    held = held && bytes.length < 2 ? bytes : undefined;
    if (!held) yield bytes;
  }
}

async function* unzipped(chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const first = await chunks.next();
  if (first.done) return;
  async function* all(): AsyncGenerator<Buffer> {
    yield first.value;
    yield* chunks;
  }
  if (first.value.toString("hex", 0, 2) !== GZIP_MARK) return yield* all();
  const { constants, createGunzip } = await import("node:zlib");
  // A log that was cut short is read as far as it goes. Other errors reach the reader of the stream.
  yield* pipeline(all(), createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: CHUNK_BYTES }), () => {});
}
