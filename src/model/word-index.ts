/** Which texts hold a word, from one pass over them all. A word is a whole run of ASCII letters and digits. */

const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[A-Za-z0-9]/.test(String.fromCharCode(code))));
const CHARACTERS_PER_BUCKET = 32;
const SHORT_LIST = 16;

function mixed(hash: number, code: number): number {
  return Math.imul(hash ^ code, 0x9e3779b1);
}

function hashOf(word: string): number {
  let hash = 0;
  for (let at = 0; at < word.length; at++) hash = mixed(hash, word.charCodeAt(at));
  return hash;
}

const DEF = hashOf("def");

/** Only hashes are kept, so an answer may name too many texts, but never too few. */
export class WordIndex {
  private readonly shift: number;
  /** For each bucket: the last text that was added, counted from 1, and where its posting is. */
  private readonly buckets: Int32Array;
  /** For each: a text, and where the posting before it is. 0 ends a list. */
  private postings = new Int32Array(1024);
  private size = 2;
  private readonly longLists = new Map<number, Int32Array>();

  constructor(texts: string[]) {
    const length = texts.reduce((sum, text) => sum + text.length, 0);
    this.shift = Math.clz32(Math.max(length / CHARACTERS_PER_BUCKET, 256));
    this.buckets = new Int32Array(2 << (32 - this.shift));
    for (const [index, text] of texts.entries()) this.scan(text, index + 1);
  }

  /** Positions in `texts`, in order. With `afterDef`, only where the word before it is `def`. */
  textsWith(word: string, afterDef = false): Int32Array {
    const bucket = this.bucketOf(afterDef ? mixed(hashOf(word), DEF) : hashOf(word));
    const known = this.longLists.get(bucket);
    if (known) return known;
    const found: number[] = [];
    for (let at = this.buckets[bucket + 1] as number; at > 0; at = this.postings[at + 1] as number) {
      found.push((this.postings[at] as number) - 1);
    }
    const list = new Int32Array(found).reverse();
    if (list.length > SHORT_LIST) this.longLists.set(bucket, list);
    return list;
  }

  private bucketOf(hash: number): number {
    return (hash >>> this.shift) * 2;
  }

  private scan(text: string, id: number): void {
    let previous = 0;
    for (let at = 0; at < text.length; at++) {
      let code = text.charCodeAt(at);
      if (code > 127 || IN_WORD[code] === 0) continue;
      let hash = 0;
      do {
        hash = mixed(hash, code);
        code = ++at < text.length ? text.charCodeAt(at) : 0;
      } while (code < 128 && IN_WORD[code] === 1);
      this.add(hash, id);
      if (previous === DEF) this.add(mixed(hash, DEF), id);
      previous = hash;
    }
  }

  private add(hash: number, id: number): void {
    const bucket = this.bucketOf(hash);
    if (this.buckets[bucket] === id) return;
    if (this.size === this.postings.length) {
      const larger = new Int32Array(this.size * 2);
      larger.set(this.postings);
      this.postings = larger;
    }
    this.postings[this.size] = id;
    this.postings[this.size + 1] = this.buckets[bucket + 1] as number;
    this.buckets[bucket] = id;
    this.buckets[bucket + 1] = this.size;
    this.size += 2;
  }
}
