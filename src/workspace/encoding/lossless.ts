import type { Codec, Decoded } from "./codecs.js";

const LONGEST_CHARACTER = 4;
const PRIVATE_USE = 0xe000;
const ONE_NON_ASCII = /^\P{ASCII}$/u;

/**
 * Gives each distinct byte sequence in the file a character of its own, and encodes through that table and not the
 * codec. So bytes survive a wrong guess, a codec with two spellings of one character, and being moved by a fix.
 */
export function decodeLosslessly(
  buffer: Buffer,
  codec: Codec,
  { guessed }: { guessed: boolean },
): Decoded & { strays: number } {
  const raw = buffer.toString("latin1");
  const sequences = new Set<string>();
  replaceSequences(raw, codec, (sequence) => {
    sequences.add(sequence);
    return "";
  });
  const { spellings, strays } = assignCharacters(sequences, codec);
  const characters = new Map([...spellings].map(([character, sequence]) => [sequence, character]));

  function spell(character: string): string {
    const known = spellings.get(character);
    if (known !== undefined) return known;
    const sequence = codec.bytes(character);
    if (codec.character(sequence) !== character) throw new Error(`${codec.name} has no "${character}"`);
    // A new name may capitalise a letter of the file. Any other new character would need the guess to be right.
    if (guessed && !spellings.has(character.toLowerCase()) && !spellings.has(character.toUpperCase())) {
      throw new Error(`the fix adds "${character}", and ${codec.name} is only a guess: pass --encoding`);
    }
    return sequence;
  }

  const read = (bytes: string): string =>
    replaceSequences(bytes, codec, (sequence) => characters.get(sequence) ?? codec.character(sequence) ?? "");

  return {
    text: read(raw),
    encoding: codec.name,
    strays,
    encode(text) {
      const bytes = text.replace(/\P{ASCII}/gu, spell);
      if (read(bytes) !== text) throw new Error("a stray byte would join the text that the fix puts next to it");
      return Buffer.from(bytes, "latin1");
    },
  };
}

/** Replaces the bytes of each character that is not ASCII, and each stray byte. */
function replaceSequences(raw: string, codec: Codec, replace: (sequence: string) => string): string {
  const lead = /[\x80-\xff]/g;
  const parts: string[] = [];
  let done = 0;
  while (lead.test(raw)) {
    const start = lead.lastIndex - 1;
    const sequence = sequenceAt(raw, start, codec);
    parts.push(raw.slice(done, start), replace(sequence));
    done = start + sequence.length;
    lead.lastIndex = done;
  }
  return parts.join("") + raw.slice(done);
}

function sequenceAt(raw: string, start: number, codec: Codec): string {
  for (let length = 1; length <= LONGEST_CHARACTER; length++) {
    const sequence = raw.slice(start, start + length);
    if (codec.character(sequence) !== undefined) return sequence;
  }
  return raw.charAt(start);
}

/** A sequence gets its true character if that is free. A stray byte gets its Latin-1 one, or else a private one. */
function assignCharacters(sequences: Set<string>, codec: Codec): { spellings: Map<string, string>; strays: number } {
  const spellings = new Map<string, string>();
  const homeless: string[] = [];
  let strays = 0;
  for (const sequence of sequences) {
    const character = codec.character(sequence);
    if (character === undefined) strays++;
    if (character && ONE_NON_ASCII.test(character) && !spellings.has(character)) spellings.set(character, sequence);
    else homeless.push(sequence);
  }
  let code = PRIVATE_USE;
  for (const sequence of homeless) {
    let character = /^[\xa1-\xff]$/.test(sequence) ? sequence : undefined;
    while (character === undefined || spellings.has(character)) character = String.fromCodePoint(code++);
    spellings.set(character, sequence);
  }
  return { spellings, strays };
}
