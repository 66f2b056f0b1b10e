import type { Diagnostic } from "../core/diagnostic.js";
import type { Level } from "../core/levels.js";
import { isAtLeast } from "../core/levels.js";
import type { Config, Summary } from "./types.js";

/** Decides which problems are shown. It goes by id, so it holds for what remains after a rewrite too. */
export class Selection {
  private readonly reasons = new Map<string, "suppressed" | "baselined" | "unrelated">();

  constructor(
    public level: Level,
    private readonly rules: Config["rules"] = {},
  ) {}

  /** The first reason given for a problem stands. */
  hide(problems: Diagnostic[], reason: "suppressed" | "baselined" | "unrelated", test: (id: string) => boolean): void {
    for (const { id } of problems) if (test(id) && !this.reasons.has(id)) this.reasons.set(id, reason);
  }

  /** The level that the config gives the problem, or none if its rule is off. A note is never raised. */
  levelOf({ rule, level }: Diagnostic): Level | undefined {
    const wanted = this.rules?.[rule] ?? level;
    if (wanted === "off") return undefined;
    return level === "info" ? level : wanted;
  }

  shown(problems: Diagnostic[]): Diagnostic[] {
    return problems.filter((problem) => this.isShown(problem));
  }

  isShown(problem: Diagnostic): boolean {
    return !this.reasons.has(problem.id) && this.reachesLevel(problem);
  }

  hidden(problems: Diagnostic[]): Summary["hidden"] {
    const counts = { warnings: 0, notes: 0, suppressed: 0, baselined: 0, unrelated: 0 };
    for (const problem of problems) {
      const reason = this.reasons.get(problem.id);
      const level = this.levelOf(problem);
      if (this.reachesLevel(problem)) {
        if (reason) counts[reason]++;
      } else if (level && !reason) counts[level === "info" ? "notes" : "warnings"]++;
    }
    return counts;
  }

  private reachesLevel(problem: Diagnostic): boolean {
    const level = this.levelOf(problem);
    return level !== undefined && isAtLeast(level, this.level);
  }
}
