import { isAscii, isUtf8 } from "node:buffer";
import { InputError } from "../../core/errors.js";
import { type Decoded, iconv, legacyCodec, UTF8 } from "./codecs.js";
import { type Guess, guessEncoding } from "./guess.js";
import { decodeLosslessly } from "./lossless.js";

type Utf16 = "utf-16le" | "utf-16be";

const SAMPLE_BYTES = 32_768;
const NO_MARK = Buffer.alloc(0);
const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);
const ASCII = String.fromCharCode(...Array.from({ length: 128 }, (_, code) => code));

/** Throws `InputError` unless `decode` can work with this name. */
export function checkEncoding(name: string): void {
  if (isUnicode(name)) return;
  const known: boolean = iconv().encodingExists(name);
  if (!known) throw new InputError(`unknown encoding ${JSON.stringify(name)}: try gbk, euc-kr, shift_jis or latin1`);
  if (iconv().decode(Buffer.from(ASCII), name) !== ASCII || /utf-?7/i.test(name)) {
    throw new InputError(`the encoding ${name} is not supported: convert the files to UTF-8 first`);
  }
}

/**
 * Decodes a source file, or throws with the reason why it is not text. A byte-order mark or the zero bytes of UTF-16
 * outrank `encoding`, so one flag can serve a project of mixed files. The result keeps no reference to `bytes`.
 */
export function decode(bytes: Buffer, encoding?: string): Decoded {
  const hasZero = bytes.includes(0);
  if (!hasZero && isAscii(bytes)) return utf8(bytes.toString("latin1"), NO_MARK);

  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000" || start === "0000feff") throw new Error("it is UTF-32: convert it to UTF-8 first");
  if (start.startsWith("fffe")) return utf16(bytes, "utf-16le", 2);
  if (start.startsWith("feff")) return utf16(bytes, "utf-16be", 2);
  const order = hasZero && unmarkedUtf16(bytes);
  if (order) return utf16(bytes, order, 0);

  const mark = start.startsWith("efbbbf") ? UTF8_MARK : NO_MARK;
  return asciiCompatible(bytes.subarray(mark.length), mark, encoding);
}

function asciiCompatible(body: Buffer, mark: Buffer, encoding: string | undefined): Decoded {
  const isValid = isUtf8(body);
  if ((body.includes(0) || !isValid) && isBinary(body.toString("latin1", 0, SAMPLE_BYTES))) throw new Error(BINARY);

  if (encoding !== undefined && !isUnicode(encoding) && mark === NO_MARK) {
    const decoded = decodeLosslessly(body, legacyCodec(encoding), { guessed: false });
    if (decoded.strays === 0 || !isValid) return decoded;
  }
  if (isValid) return utf8(body.toString(), mark);
  const isStated = mark === UTF8_MARK || /^utf-?8$/i.test(encoding ?? "");
  const { codec, ambiguity }: Guess = isStated ? { codec: UTF8 } : guessEncoding(body);
  const decoded = decodeLosslessly(body, codec, { guessed: codec !== UTF8 });
  return {
    ...decoded,
    encode(text) {
      if (ambiguity && text !== decoded.text) throw new Error(ambiguity);
      return Buffer.concat([mark, decoded.encode(text)]);
    },
  };
}

const BINARY = "it is a binary file";

function isUnicode(name: string): boolean {
  return /^(?:utf-?8|(?:utf-?16|ucs-?2)(?:-?[lb]e)?)$/i.test(name);
}

/** Source may hold the odd control character, such as Hive's field separator, but not many. */
function isBinary(sample: string): boolean {
  let controls = 0;
  for (let index = 0; index < sample.length; index++) {
    const code = sample.charCodeAt(index);
    if (code < 9 || (code > 13 && code < 32)) controls++;
  }
  return controls > sample.length * (sample.includes("\0") ? 0.01 : 0.05);
}

function utf8(text: string, mark: Buffer): Decoded {
  return {
    text,
    encoding: "utf-8",
    encode(edited) {
      if (/\p{Surrogate}/u.test(edited)) throw new Error("the edit would split a character");
      return Buffer.concat([mark, Buffer.from(edited)]);
    },
  };
}

/** Node's own UTF-16 keeps unpaired surrogates, so it loses nothing. */
function utf16(bytes: Buffer, encoding: Utf16, markLength: number): Decoded {
  const inOrder = (units: Buffer): Buffer => (encoding === "utf-16be" ? units.swap16() : units);
  const end = bytes.length - (bytes.length % 2);
  const mark = Buffer.from(bytes.subarray(0, markLength));
  const oddByte = Buffer.from(bytes.subarray(end));
  const text = inOrder(Buffer.from(bytes.subarray(markLength, end))).toString("utf16le");
  const sample = text.slice(0, SAMPLE_BYTES);
  if (isBinary(sample) || (sample.length > 100 && !/[ \n].*[ \n]/s.test(sample))) throw new Error(BINARY);
  return {
    text,
    encoding,
    encode: (edited) => Buffer.concat([mark, inOrder(Buffer.from(edited, "utf16le")), oddByte]),
  };
}

/** Much of any source is ASCII, which UTF-16 pairs with a zero byte, always on the same side. */
function unmarkedUtf16(bytes: Buffer): Utf16 | undefined {
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    const unit = bytes.readUInt16LE(pair * 2);
    if (unit >= 9 && unit < 0x7f) little++;
    else if (unit >= 0x900 && unit < 0x7f00 && unit % 256 === 0) big++;
  }
  if (Math.max(little, big) <= Math.max(pairs * 0.15, Math.min(little, big) * 3)) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}
