import { isUtf8 } from "node:buffer";
import type iconvLite from "iconv-lite";
import { getOrAdd } from "../../core/collections.js";
import { lazyPackage } from "../../core/lazy.js";

export const iconv = lazyPackage<typeof iconvLite>("iconv-lite");

/** A file as text, and the way back to bytes. */
export interface Decoded {
  /** Without a byte-order mark. */
  text: string;
  encoding: string;
  /**
   * The bytes for an edited `text`. Whatever was in the file keeps its bytes, wherever it has moved to.
   * Throws, with the reason, where no safe edit exists.
   */
  encode(text: string): Buffer;
}

/** An encoding in which a byte below 0x80 is ASCII, unless it continues a character. */
export interface Codec {
  name: string;
  /** The character that these bytes spell, given as one Latin-1 character each. Nothing if they spell none. */
  character(bytes: string): string | undefined;
  bytes(character: string): string;
}

export const UTF8: Codec = {
  name: "utf-8",
  character(bytes) {
    const buffer = Buffer.from(bytes, "latin1");
    return isUtf8(buffer) ? buffer.toString() : undefined;
  },
  bytes: (character) => Buffer.from(character).toString("latin1"),
};

const charactersByCodec = new Map<string, Map<string, string>>();
const MAX_REMEMBERED = 200_000;

export function legacyCodec(name: string): Codec {
  const characters = getOrAdd(charactersByCodec, name, () => new Map<string, string>());
  return {
    name: name.toLowerCase(),
    character(bytes) {
      let character = characters.get(bytes);
      if (character === undefined) {
        character = iconv().decode(Buffer.from(bytes, "latin1"), name);
        if (character.includes("\uFFFD")) character = "";
        if (characters.size < MAX_REMEMBERED) characters.set(bytes, character);
      }
      return character || undefined;
    },
    bytes: (character) => iconv().encode(character, name).toString("latin1"),
  };
}
