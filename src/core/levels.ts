export type Level = "error" | "warning" | "info";

/** The gravest first. */
export const LEVELS = ["error", "warning", "info"] as const;

export const SEVERITY: Record<Level, number> = { info: 0, warning: 1, error: 2 };

export function isAtLeast(level: Level, threshold: Level): boolean {
  return SEVERITY[level] >= SEVERITY[threshold];
}
