import type { Analysis } from "../analysis/analysis.js";
import type { Finding } from "../analysis/finding.js";
import type { Refusal } from "../core/diagnostic.js";
import type { RuleId } from "../core/ids.js";
import type { Level } from "../core/levels.js";
import type { Site } from "../flow/site.js";

/** The part of a finding that is up to its rule. */
export type PartialFinding = Omit<Finding, "id" | "siteId" | "rule" | "site" | "analysis" | "fixFirst">;

export interface Rule {
  id: RuleId;
  check(analysis: Analysis, site: Site): PartialFinding | undefined;
  /** It is not checked at a site where one of these rules has a finding of at least that level. */
  supersededBy: Partial<Record<RuleId, Level>>;
  /** Whether Spark throws here even if the site's precondition is not met. */
  ignoresPrecondition?(site: Site): boolean;
  /** A file gets each message only once. */
  oncePerFile?: boolean;
  /**
   * `serialize`: cut every way from the closure to a culprit. `avoid-handle`: a transform's `finding`, then the same for
   * what the closure still holds. Both make a job stop throwing. `transform`: a transform's `finding` alone.
   */
  fixStrategy: "serialize" | "avoid-handle" | "transform";
  /** If this rule applies at the site too, a fix must satisfy it as well. */
  fixFirst?: RuleId;
  /** What to say when no transform has anything to offer. */
  advice: Refusal;
  page: RulePage;
}

/** All that `explain`, `docs/rules` and SARIF say about a rule. Prose may use Markdown code spans. */
export interface RulePage {
  title: string;
  /** The gravest level that the rule gives. */
  level: Level;
  /** Paragraphs. */
  why: [string, ...string[]];
  /** A whole job with an `object Main { def run(spark: SparkSession): Any }`, as a diff from failing to fixed. */
  example: string;
  /** What the failing job does. */
  symptom: string;
  fix: string;
  falseFix: string;
}
