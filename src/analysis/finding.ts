import type { Level, RuleId } from "../engine/types.js";
import type { Node } from "../syntax/ast.js";
import type { Analysis } from "./analysis.js";
import type { Site } from "./shipping/sites.js";
import type { Touch } from "./task-code.js";

export interface Step {
  text: string;
  node?: Node;
}

/** What a rule says of one site. */
export interface Verdict {
  rule: RuleId;
  level: Level;
  message: string;
  /** From the closure to the culprit. */
  steps: Step[];
  focus?: Node;
  culprit?: string;
  holders?: string[];
  /** For the rules about what a task does, the reference at fault. */
  touch?: Touch;
}

export interface Finding extends Verdict {
  site: Site;
  /** The version under which the verdict is worst. */
  analysis: Analysis;
  /** It would be an error, if that version were known to be the one. */
  isVersionDependent?: boolean;
}

export type Rule = (analysis: Analysis, site: Site) => Verdict | undefined;

export const SEVERITY: Record<Level, number> = { info: 0, warning: 1, error: 2 };
