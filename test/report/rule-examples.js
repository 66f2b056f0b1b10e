import { RULE_PAGES } from "#src/rules/pages.js";

/** What a local Spark does with the failing and the fixed example of each rule, as outcome and detail. */
const EXPECTED = {
  "captures-this": [/^not-serializable HostFilter$/, /^ok 1$/],
  "captures-unserializable": [/^not-serializable java.time.format.DateTimeFormatter$/, /^ok 2025$/],
  "driver-only-value": [/^driver-only/, /^ok 2$/],
  "return-in-closure": [/^return-in-closure/, /^ok invalid$/],
  "null-on-executor": [/^error .*NullPointerException/, /^ok YWJj$/],
  "missing-parent-constructor": [/^error .*no valid constructor/, /^ok 6$/],
  "lost-update": [/^ok 0$/, /^ok 2$/],
  "differs-on-cluster": [/^ok 1$/, /^ok 1$/],
};

/** The examples of the rule pages as jobs for real Spark, each with the pattern that its result must match. */
export const RULE_EXAMPLES = Object.entries(RULE_PAGES).flatMap(([rule, page]) =>
  ["failing", "fixed"].map((kind, index) => ({
    name: `${rule}-${kind}`,
    files: { "Job.scala": page[kind] },
    expected: EXPECTED[rule][index],
  })),
);
