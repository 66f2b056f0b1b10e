// The parts of the differential test that need no JVM: if they were wrong, it would pass for the wrong reason.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { repairOf, verdictOf } from "../support/judging.js";
import { LINES, lineNamed } from "../support/lines.js";
import { DECLARATIONS } from "./generator/declarations.js";
import { FIELDS } from "./generator/fields.js";
import { generateJobs } from "./generator/generate.js";
import { HAZARDS } from "./generator/hazards.js";
import { HOLDERS } from "./generator/holders.js";
import { OPERATORS } from "./generator/operators.js";
import { PLACEMENTS } from "./generator/placements.js";
import { ROUTES } from "./generator/routes.js";
import { SCOPES } from "./generator/scopes.js";
import { SPELLINGS } from "./generator/spellings.js";
import { groupByFeatures } from "./grouping.js";

const ok = (detail) => ({ outcome: "ok", detail });
const THROWS = { outcome: "not-serializable", detail: "Job" };
const at = (...levels) => levels.map((level) => ({ level }));

test("a seed always gives the same jobs, and another seed gives others", () => {
  const texts = (seed) => generateJobs(seed, 10, LINES[1]).map(({ files }) => files);
  assert.equal(texts(1), texts(1));
  assert.not.equal(texts(1), texts(2));
});

test("every option has a name of its own, and comes up", () => {
  const jobs = generateJobs(1, 1500, lineNamed("2.12"));
  const dimensions = {
    scope: SCOPES,
    placement: PLACEMENTS,
    operator: OPERATORS,
    holder: HOLDERS,
    declaration: DECLARATIONS,
    route: ROUTES,
    hazard: HAZARDS,
    fields: FIELDS,
    spelling: SPELLINGS,
  };
  for (const [dimension, options] of Object.entries(dimensions)) {
    const seen = new Set(jobs.map(({ features }) => features[dimension]).filter(Boolean));
    assert.equal([...seen].sort(), options.map(({ id }) => id).sort());
  }
});

test("a verdict is right when there is an error exactly if Spark throws", () => {
  assert.is(verdictOf(ok("1"), at("warning", "info")), "right");
  assert.is(verdictOf(ok("1"), at("info", "error")), "false error");
  assert.is(verdictOf(THROWS, at("warning", "error")), "right");
  assert.is(verdictOf(THROWS, at("warning")), "only warned");
  assert.is(verdictOf(THROWS, at("info")), "missed");
});

test("each way for a rewrite to go wrong counts as broken", () => {
  const cure = { before: THROWS, after: ok("1"), meant: "1", changed: true, settled: true, remaining: [] };
  const kind = (change) => repairOf({ ...cure, ...change }).kind;
  assert.is(kind({}), "cured");
  assert.is(kind({ before: ok("1") }), "kept working");
  assert.is(kind({ changed: false }), "left");
  assert.is(kind({ after: THROWS, remaining: at("error") }), "partly fixed");
  assert.is(kind({ after: THROWS, remaining: at("info") }), "BROKEN");
  assert.is(kind({ after: ok("2") }), "BROKEN");
  assert.is(kind({ after: { outcome: "compile-error", detail: "" }, remaining: at("error") }), "BROKEN");
  assert.is(kind({ before: ok("1"), after: THROWS, remaining: at("error") }), "BROKEN");
  assert.is(kind({ settled: false }), "BROKEN");
});

test("disagreements are grouped under the features that cause them", () => {
  const trials = generateJobs(1, 300, LINES[1]).map((job) => ({ job }));
  const odd = trials.filter(
    ({ job: { features } }) =>
      features.route === "member-def" || (features.scope === "class" && features.operator === "rdd-map"),
  );
  const traits = groupByFeatures(odd, trials).map(({ trait }) => trait);
  assert.equal(traits.sort(), ["route=member-def", "scope=class operator=rdd-map"]);
});

test.run();
