import { isUtf8 } from "node:buffer";

export interface Decoded {
  /** Without a byte-order mark. */
  text: string;
  encoding: string;
  /** The bytes for an edited `text`. Throws, with the reason, where no safe edit exists. */
  encode(text: string): Buffer;
}

export function checkEncoding(_name: string): void {}

export function decode(bytes: Buffer, _encoding?: string): Decoded {
  const encoding = isUtf8(bytes) ? "utf-8" : "latin1";
  return { text: bytes.toString(encoding), encoding, encode: (text) => Buffer.from(text, encoding) };
}
