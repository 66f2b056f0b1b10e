import type chardetType from "chardet";
import { lazyPackage } from "../../core/lazy.js";
import { type Codec, iconv, legacyCodec, UTF8 } from "./codecs.js";
import { NOT_CODE, outline } from "./outline.js";

const chardet = lazyPackage<typeof chardetType>("chardet");

interface Family {
  /** For iconv-lite. */
  name: string;
  /** For chardet. */
  detected: string;
  /** Matches one character that is not ASCII, in bytes read as Latin-1. */
  character: RegExp;
}

const SINGLE_BYTE: Family = { name: "windows-1252", detected: "", character: /[\x80-\xff]/g };
const FAMILIES: Family[] = [
  { name: "gb18030", detected: "GB18030", character: /[\x81-\xfe](?:[\x40-\x7e\x80-\xfe]|\d[\x81-\xfe]\d)/g },
  { name: "shift_jis", detected: "Shift_JIS", character: /[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|[\xa1-\xdf]/g },
  { name: "euc-kr", detected: "EUC-KR", character: /[\x81-\xfe][A-Za-z\x81-\xfe]/g },
  { name: "big5", detected: "Big5", character: /[\x87-\xfe][\x40-\x7e\xa1-\xfe]/g },
  { name: "euc-jp", detected: "EUC-JP", character: /\x8f?[\x8e\xa1-\xfe][\xa1-\xfe]/g },
  SINGLE_BYTE,
];

const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
/** Punctuation in one reading, and the second half of a character in another. */
const DISPUTED_BYTE = /[\x81-\xfe][@[\\\]^`{|}~]/;
/** An accented letter in a word, or a sign, stands alone or in a pair. Asian text runs on. */
const ASIAN_RUN = /[\x80-\xff]{3}|[\x81-\x90\x98-\x9f][\x40-\xfc]|(?<![A-Za-z])[\x80-\xff]{2}|(?:[\xa1-\xc3][@-~]){2}/;
const SAMPLE_BYTES = 300;
/** The share of the bytes above ASCII that may spell no character in an encoding that fits. */
const MAX_UTF8_STRAY_SHARE = 0.34;
const MAX_LEGACY_STRAY_SHARE = 0.04;

export interface Guess {
  codec: Codec;
  /** Why the file must not be edited on this guess. */
  ambiguity?: string;
}

/**
 * Guesses the encoding of bytes that are not UTF-8. A wrong guess only garbles how text is shown, unless it moves the
 * end of a string or swallows a bracket. So the readings that make sound Scala are kept, and they must agree.
 */
export function guessEncoding(bytes: Buffer): Guess {
  const raw = bytes.toString("latin1");
  const words = raw.match(/[A-Za-z]{0,12}[\x80-\xff][0-~\x80-\xff]*/g)?.join(" ") ?? "";
  const total = countHighBytes(words);
  const strayShare = (character: RegExp): number => countHighBytes(words.replace(character, "")) / total;
  if (strayShare(UTF8_CHARACTER) <= MAX_UTF8_STRAY_SHARE) return { codec: UTF8 };

  let families = FAMILIES.filter((family) => strayShare(family.character) <= MAX_LEGACY_STRAY_SHARE);
  if (!DISPUTED_BYTE.test(raw)) return { codec: likeliest(families, words) };

  const outlines = new Map(FAMILIES.map((family) => [family, outline(mask(raw, family))]));
  const isSound = (family: Family): boolean => outlines.get(family)?.isSound === true;
  families = [families.filter(isSound), FAMILIES.filter(isSound)].find((some) => some.length > 0) ?? families;
  const codec = likeliest(families, words);
  if (new Set(families.map((family) => outlines.get(family)?.code)).size === 1) return { codec };
  const names = families.map((family) => family.name).join(", ");
  return { codec, ambiguity: `its code reads differently in the encodings that fit it (${names}): pass --encoding` };
}

function countHighBytes(raw: string): number {
  return raw.length - raw.replace(/[\x80-\xff]+/g, "").length;
}

function mask(raw: string, family: Family): string {
  if (family === SINGLE_BYTE) return raw.replace(/[\x80-\xbf]/g, NOT_CODE).replace(family.character, "x");
  return raw.replace(family.character, (bytes) => "x".repeat(bytes.length)).replace(/[\x80-\xff]/g, NOT_CODE);
}

function likeliest(families: Family[], words: string): Codec {
  const maybeSingleByte = families.includes(SINGLE_BYTE);
  if (maybeSingleByte && !ASIAN_RUN.test(words)) return legacyCodec(SINGLE_BYTE.name);
  // chardet gives up on a few characters, so a short sample is repeated.
  const sample = words.padEnd(SAMPLE_BYTES, ` ${words}`).slice(0, SAMPLE_BYTES);
  const whole = sample.slice(0, sample.lastIndexOf(" ") + 1) || sample;
  for (const { name, confidence } of chardet().analyse(Buffer.from(whole, "latin1"))) {
    if (confidence <= 10) break;
    const family = families.find((candidate) => candidate.detected === name);
    if (family) return legacyCodec(family.name);
    const isAlphabet = /^(?:windows-125[135]|KOI8-R|ISO-8859-[57])$/.test(name) && iconv().encodingExists(name);
    if (maybeSingleByte && isAlphabet && confidence >= 30) return legacyCodec(name);
  }
  return legacyCodec((families[0] ?? SINGLE_BYTE).name);
}
