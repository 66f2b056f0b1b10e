// The logs are those that real Spark wrote for fixtures/logs/jobs.
import fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, fixable, project, ROOT } from "./support.js";

const LOGS = `${ROOT}/fixtures/logs`;
const JOBS = fs.readFileSync(`${LOGS}/jobs/RddJobs.scala`, "utf8");
const lineOf = (code) => JOBS.split("\n").findIndex((line) => line.includes(code)) + 1;

/** The log up to its second failure. */
function firstFailure() {
  const mark = "org.apache.spark.SparkException: Task not serializable";
  return fs.readFileSync(`${LOGS}/spark-3.5.log`, "utf8").split(mark).slice(0, 2).join(mark);
}

test("only the closure behind the failure is reported and fixed, with the log on standard input", async () => {
  const here = project({ "RddJobs.scala": JOBS });
  const { status, fixed, findings, summary } = await here.json(["--from-log", "-", "--write"], {
    input: firstFailure(),
  });
  assert.equal(
    [status, brief(fixed), findings],
    [0, [`RddJobs.scala:${lineOf(".filter { price =>")} error captures-this`], []],
  );
  assert.ok(summary.hidden.unrelated > 0);
  assert.match(here.read("RddJobs.scala"), "map(_ + rate)");
});

test("the log turns a warning into an error", async () => {
  const here = project({
    "RddJobs.scala": JOBS.replace(
      "class Pricing(sc: SparkContext)",
      "class Pricing(sc: SparkContext) extends com.acme.Job",
    ).replace("class Pricing(sc:", "class Pricing(@transient sc:"),
    "driver.log": firstFailure(),
  });
  const reports = await Promise.all([here.json(["--check"]), here.json(["--check", "--from-log", "driver.log"])]);
  const levels = reports.map(
    ({ findings }) => findings.find(({ line }) => line === lineOf(".filter { price =>")).level,
  );
  assert.equal(levels, ["warning", "error"]);
});

test("a log does not outweigh a mark that the class has gained since", async () => {
  const fixed = JOBS.replace(
    "class Pricing(sc: SparkContext)",
    "class Pricing(@transient sc: SparkContext) extends Serializable",
  );
  const here = project({ "RddJobs.scala": fixed, "driver.log": firstFailure() });
  const { status, findings } = await here.json(["--check", "--from-log", "driver.log"]);
  assert.equal([status, findings.filter(({ level }) => level === "error")], [0, []]);
});

test("it says so when nothing matches, and when the log has no failure", async () => {
  const here = project({ "Other.scala": fixable(), "driver.log": firstFailure(), "quiet.log": "INFO done\n" });
  const [other, quiet, missing] = await Promise.all(
    ["driver.log", "quiet.log", "none.log"].map((log) => here.run(["--from-log", log])),
  );
  assert.match(other.stdout, /nothing in the source matches line \d+ of the log: .*shop.Pricing/);
  assert.not.match(other.stdout, "Other.scala");
  assert.match(quiet.stdout, "the log holds no serialization failure");
  assert.is(missing.status, 2);
  assert.match(missing.stderr, "none.log: no such file");
});

test.run();
