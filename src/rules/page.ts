import type { Level } from "../core/levels.js";

/** All that `explain`, `docs/rules` and SARIF say about a rule. Prose may use Markdown code spans. */
export interface RulePage {
  title: string;
  /** The gravest level that the rule gives. */
  level: Level;
  /** Paragraphs. */
  why: [string, ...string[]];
  /** Whole jobs, each with an `object Main { def run(spark: SparkSession): Any }`. */
  failing: string;
  fixed: string;
  /** What the failing job does. */
  symptom: string;
  fix: string;
  falseCure: string;
}
