import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { examine } from "#src/engine/examine.js";
import { matchFailures } from "#src/log/match.js";
import { isSameType, memberOf } from "#src/log/names.js";
import { readLog } from "#src/log/read.js";
import { loadWorkspace } from "#src/workspace/load.js";
import "../workspace/no-caches.js";
import { logOf } from "./logs.js";

/** The diagnostics of fixtures/logs/jobs, each named for the job that fails on it. */
const TABLE = `
  scaled        RddJobs     14 14 Pricing.scaled        map          captures-this              shop.Pricing
  neverRun      RddJobs     17 17 Pricing.neverRun      map          captures-this              shop.Pricing
  chained       RddJobs     22 24 Pricing.chained       filter       captures-this              shop.Pricing
  totals        RddJobs     29 29 Pricing.totals        reduceByKey  captures-this              shop.Pricing
  withFee       RddJobs     35 35 Shipping.withFee      map          captures-this              shop.Shipping,org.apache.spark.SparkContext
  viaHelper     RddJobs     46 46 Discounts.viaHelper   each         captures-this              shop.Discounts
  tags          RddJobs     57 57 Tagger.tags           map          missing-parent-constructor shop.Tagger,shop.Base
  lookup        RddJobs     62 62 Lookup.all            map          null-on-executor           shop.Lookup
  gateway       RddJobs     68 68 Locals.gateway        foreach      captures-unserializable    shop.Gateway,shop.Connection
  partitioned   RddJobs     72 72 Locals.partitioned    partitionBy* captures-unserializable    shop.ByPort,shop.Connection
  broadcast     RddJobs     77 77 Locals.broadcast      broadcast    captures-unserializable    shop.Connection
  firstLarge    RddJobs     80 82 Locals.firstLarge     foreach      return-in-closure          java.lang.Object
  nested        RddJobs     88 90 Locals.nested         map          driver-only-value          org.apache.spark.rdd.RDD
  typed         DatasetJobs 11 11 Reports.raised        map*         captures-this              shop.Reports
  lowered       DatasetJobs 14 14 Reports.lowered       map*         captures-this              shop.Reports
  column        DatasetJobs 16 16 Reports.addBonus      udf*         captures-this              shop.Reports
  branches      DatasetJobs 20 20 Reports.inBranches    filter*      captures-this              shop.Reports
  nestedDataset DatasetJobs 35 35 Actions.nestedDataset map*         driver-only-value          org.apache.spark.sql.Dataset`;

/** A star marks a call that fails later, at an action. */
function diagnostic(row, shift = 0) {
  const [id, file, first, last, owner, method, rule, types] = row.trim().split(/ +/);
  const [line, endLine] = [Number(first) + shift, Number(last) + shift];
  const [type, member] = owner.split(".");
  const holders = types.split(",");
  const call = { method: method.replace("*", ""), line, endLine, deferred: method.endsWith("*") };
  const place = { file: `src/${file}.scala`, line, endLine, column: 1, statementLines: [line] };
  return {
    id,
    rule,
    level: "error",
    ...place,
    call,
    holders,
    culprit: holders.at(-1),
    owner: { type: `shop.${type}`, member },
  };
}

const all = (shift) =>
  TABLE.trim()
    .split("\n")
    .map((row) => diagnostic(row, shift));
const JOBS = all()
  .map(({ id }) => id)
  .filter((id) => id !== "neverRun" && id !== "lowered");
const failures = new Map();
for (const log of ["2.4", "3.5", "4", "4-json"]) {
  for (const job of [...JOBS, "results"]) failures.set(`${log} ${job}`, await readLog([logOf(log, job)]));
}
const match = (log, job, diagnostics) =>
  matchFailures(failures.get(`${log} ${job}`), diagnostics).matched.map(({ id }) => id);

for (const log of ["2.4", "3.5", "4", "4-json"]) {
  // These traces show only the action. JSON has no serialization stack, and Scala 2.11 numbers a val's function.
  const unpinned = { "4-json": ["typed", "column", "branches"], 2.4: ["column"] }[log] ?? [];
  const jobs = JOBS.filter((job) => !unpinned.includes(job));

  for (const shift of [0, -3, 3, 40]) {
    test(`Spark ${log}: each failure gives its own closure, with lines moved by ${shift}`, () => {
      assert.equal(
        jobs.map((job) => match(log, job, all(shift)).join()),
        jobs,
      );
    });
  }

  test(`Spark ${log}: a failure that has been fixed pulls in no other closure`, () => {
    for (const job of jobs) {
      assert.equal(
        match(
          log,
          job,
          all().filter(({ id }) => id !== job),
        ),
        [],
        job,
      );
    }
  });
}

test("a function that is only numbered stands for those of its class", () => {
  assert.equal(match("2.4", "column", all()), ["typed", "lowered", "column", "branches"]);
});

test("the engine's own diagnostics match too", async () => {
  const cwd = fileURLToPath(new URL("../../fixtures/logs/jobs", import.meta.url));
  const { sources, targets } = loadWorkspace({ cwd });
  const { diagnostics } = await examine({ sources, targets, settings: {} });
  const placeOf = ({ file, line }) => `${file.replace("src/", "")}:${line}`;
  const expected = [
    ...all()
      .filter(({ id }) => JOBS.includes(id))
      .map(placeOf),
    "RddJobs.scala:95",
  ];
  for (const log of ["3.5", "4"]) {
    const matches = [...JOBS, "results"].map((job) => matchFailures(failures.get(`${log} ${job}`), diagnostics));
    assert.equal(
      matches.map((found) => found.matched.map(placeOf).join()),
      expected,
    );
  }
});

test("a closure in a local def matches by the method that ran the action", async () => {
  const log = logOf("3.5", "typed").replace("shop/Reports.$anonfun$raised", "shop/Actions$.$anonfun$local");
  const inside = diagnostic("inside DatasetJobs 21 21 Actions.typed map* captures-this shop.Reports");
  assert.equal(matchFailures(await readLog([log]), [...all(), inside]).matched, [inside]);
});

test("says which failures match nothing", () => {
  const [results, chained] = ["results", "chained"].map((job) => failures.get(`3.5 ${job}`)[0]);
  const { matched, unmatched } = matchFailures([results, chained], all());
  assert.equal([matched.map(({ id }) => id), unmatched], [["chained"], [results]]);
});

test("tells the closures of one method apart by operator and line", () => {
  const others = [
    diagnostic("sameLine RddJobs 22 22 Pricing.chained map captures-this shop.Pricing"),
    diagnostic("sameOperator RddJobs 25 25 Pricing.chained filter captures-this shop.Pricing"),
  ];
  assert.equal(match("3.5", "chained", [...all(), ...others]), ["chained"]);
  assert.equal(
    match("3.5", "chained", [diagnostic("other RddJobs 21 21 Pricing.chained map captures-this shop.Pricing")]),
    [],
  );
});

test("a file of the same name in another package is another file", () => {
  const twin = { ...all()[2], id: "twin", owner: { type: "other.Pricing", member: "chained" } };
  assert.equal(match("4-json", "chained", [twin]), []);
});

test("every error of a matched closure is reported", () => {
  const second = diagnostic("second RddJobs 22 24 Pricing.chained filter captures-unserializable shop.Connection");
  assert.equal(match("3.5", "chained", [...all(), second]), ["chained", "second"]);
});

test("reads the names that each compiler gives", () => {
  const members = [
    ["a.Job", "$anonfun$run$1$adapted", "run"],
    ["a.Job", "$anonfun$new$2", undefined],
    ["a.Job", "run$$anonfun$1", "run"],
    ["a.Job", "$init$$$anonfun$1", undefined],
    ["a.Job", "a$Job$$run", "run"],
    ["a.Job", "total$lzycompute", "total"],
    ["a.Job$", "delayedEndpoint$a$Job$1", undefined],
    ["a.Job$$anonfun$run$1$$anonfun$apply$2", "apply", "run"],
    ["a.Job$$anonfun$a$Job$$run$1", "apply", "run"],
    ["a.Job$$anonfun$3", "apply", undefined],
    ["a.Job$$anonfun$$nestedInanonfun$run$1$1", "applyOrElse", "run"],
  ];
  for (const [className, method, member] of members)
    assert.is(memberOf({ className, method }), member, className + method);
  for (const name of ["a.Job$In$", "a.Job$In$class", "a.Job$In$1", "a.Job$In$$anon$1", "shaded.a.Job$In"]) {
    assert.ok(isSameType(name, "a.Job.In"), name);
  }
  assert.ok(isSameType("$line14.$read$$iw$$iw$Job", "Job"));
  assert.not(isSameType("a.Job$In", "a.Job"));
  assert.not(isSameType("a.MyJob", "Job"));
});

test.run();
