import type { RuleId } from "../core/ids.js";
import type { Level } from "../core/levels.js";
import type { Site } from "../flow/site.js";
import type { Access } from "../flow/task-code.js";
import type { Node } from "../syntax/ast.js";
import type { Analysis } from "./analysis.js";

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
  access?: Access;
}

export interface Finding extends Verdict {
  site: Site;
  /** The version under which the verdict is worst. */
  analysis: Analysis;
  /** It would be an error, if that version were known to be the one. */
  isVersionDependent?: boolean;
}
