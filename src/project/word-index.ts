/** Which texts hold a word, from one pass over them all. A word is a whole run of ASCII letters and digits. */

const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[A-Za-z0-9]/.test(String.fromCharCode(code))));
const FIRST_BITS = 10;

/** An entry of the table is four numbers: two hashes of a word, the last text added counted from 1, and its posting. */
const ENTRY = 4;
const [CHECK, LAST_TEXT, POSTING] = [1, 2, 3];

function mixed(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x9e3779b1);
}

function checked(check: number, code: number): number {
  return (Math.imul(check, 131) + code) | 0;
}

/** A word is known by its two hashes, 64 bits in all, so that no string is made of it. */
export class WordIndex {
  private bits = FIRST_BITS;
  private table = new Int32Array(ENTRY << FIRST_BITS);
  private wordCount = 0;
  /** For each: a text, and where the posting before it is. 0 ends a list. */
  private postings = new Int32Array(1024);
  private size = 2;
  private readonly lists = new Map<string, Int32Array>();

  constructor(texts: string[]) {
    for (const [index, text] of texts.entries()) this.scan(text, index + 1);
  }

  /** Positions in `texts`, in order. */
  textsWith(word: string): Int32Array {
    const known = this.lists.get(word);
    if (known) return known;
    let [hash, check] = [0, 0];
    for (let at = 0; at < word.length; at++)
      [hash, check] = [mixed(hash, word.charCodeAt(at)), checked(check, word.charCodeAt(at))];
    const found: number[] = [];
    for (
      let at = this.table[this.entryOf(hash, check) + POSTING] as number;
      at > 0;
      at = this.postings[at + 1] as number
    )
      found.push((this.postings[at] as number) - 1);
    const list = new Int32Array(found).reverse();
    this.lists.set(word, list);
    return list;
  }

  /** The word's entry, or the empty one where it belongs. */
  private entryOf(hash: number, check: number): number {
    const { table } = this;
    let entry = (hash >>> (32 - this.bits)) * ENTRY;
    while (table[entry + LAST_TEXT] !== 0 && (table[entry] !== hash || table[entry + CHECK] !== check))
      entry = (entry + ENTRY) & (table.length - 1);
    return entry;
  }

  private scan(text: string, id: number): void {
    for (let at = 0; at < text.length; at++) {
      let code = text.charCodeAt(at);
      if (code > 127 || IN_WORD[code] === 0) continue;
      let hash = 0;
      let check = 0;
      do {
        hash = mixed(hash, code);
        check = checked(check, code);
        code = ++at < text.length ? text.charCodeAt(at) : 0;
      } while (code < 128 && IN_WORD[code] === 1);
      const entry = this.entryOf(hash, check);
      if (this.table[entry + LAST_TEXT] !== id) this.add(entry, hash, check, id);
    }
  }

  private add(entry: number, hash: number, check: number, id: number): void {
    const { table } = this;
    if (this.size === this.postings.length) {
      const larger = new Int32Array(this.size * 2);
      larger.set(this.postings);
      this.postings = larger;
    }
    if (table[entry + LAST_TEXT] === 0) this.wordCount++;
    this.postings[this.size] = id;
    this.postings[this.size + 1] = table[entry + POSTING] as number;
    table[entry] = hash;
    table[entry + CHECK] = check;
    table[entry + LAST_TEXT] = id;
    table[entry + POSTING] = this.size;
    this.size += 2;
    if (this.wordCount * 2 > 1 << this.bits) this.grow();
  }

  private grow(): void {
    const old = this.table;
    this.bits += 2;
    this.table = new Int32Array(ENTRY << this.bits);
    for (let entry = 0; entry < old.length; entry += ENTRY) {
      if (old[entry + LAST_TEXT] === 0) continue;
      const moved = this.entryOf(old[entry] as number, old[entry + CHECK] as number);
      for (let part = 0; part < ENTRY; part++) this.table[moved + part] = old[entry + part] as number;
    }
  }
}
