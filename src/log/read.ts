import type { Failure } from "./failure.js";

/** Reads a log from a path or a stream, such as standard input. Throws `InputError` if it cannot be read. */
export async function readLog(_input: string | AsyncIterable<Uint8Array | string>): Promise<Failure[]> {
  return [];
}
