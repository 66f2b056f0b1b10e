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
