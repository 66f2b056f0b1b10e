/** When to drop the trees and answers of a long run. They take some 30 bytes for each character. */
import type { Source } from "../core/source.js";

/** Below this, nothing is dropped. */
const FEW_CHARACTERS = 3_000_000;
/** Above this, they are dropped even though much will be parsed again. */
const MANY_CHARACTERS = 9_000_000;

/** Counts what has been examined since the last drop. */
export class Eviction {
  private examined = 0;

  count({ text }: Source): void {
    this.examined += text.length;
  }

  /** A file is often parsed before its turn, for another's sake. It is best to wait until few such files are left. */
  isDue(charactersRead: number): boolean {
    const share = charactersRead > MANY_CHARACTERS ? 0.4 : 0.9;
    const isDue = charactersRead > FEW_CHARACTERS && this.examined > charactersRead * share;
    if (isDue) this.examined = 0;
    return isDue;
  }
}
