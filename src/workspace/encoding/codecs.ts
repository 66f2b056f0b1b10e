import { isUtf8 } from "node:buffer";
import type iconvLite from "iconv-lite";
import { lazyPackage } from "../../core/lazy.js";

export const iconv = lazyPackage<typeof iconvLite>("iconv-lite");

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

const codecs = new Map<string, Codec>();
const MAX_REMEMBERED = 200_000;

export function legacyCodec(name: string): Codec {
  const known = codecs.get(name);
  if (known) return known;
  const characters = new Map<string, string>();
  const codec: Codec = {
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
  codecs.set(name, codec);
  return codec;
}
