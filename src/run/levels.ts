import type { Level } from "../engine/types.js";

/** The gravest first. */
export const LEVELS = ["error", "warning", "info"] as const;

export function isAtLeast(level: Level, threshold: Level): boolean {
  return LEVELS.indexOf(level) <= LEVELS.indexOf(threshold);
}
