import { test } from "uvu";
import * as assert from "uvu/assert";
import { earliest, MAX_STEPS, Timing } from "#src/flow/timing.js";
import { callChain, scala } from "./support.js";

const CASES = [
  ["before the site", "", "probe(1); JOB", "Before"],
  ["after the site", "", "JOB; probe(1)", "Maybe"],
  ["under a condition", "", "if (flag) probe(1); JOB", "Maybe"],
  ["called before the site", callChain(3), "f3(); JOB", "Before"],
  ["called, but under a condition of its own", callChain(3, "if (flag) probe(1) else 0"), "f3(); JOB", "Maybe"],
  ["called only by the task", callChain(3), "numbers.map(_ + f3())", "Never"],
  ["that nothing calls", callChain(MAX_STEPS - 1), "JOB", "Never"],
  ["that nothing calls, at the bound", callChain(MAX_STEPS), "JOB", "Maybe"],
  ["called before the site, at the bound", callChain(MAX_STEPS), `f${MAX_STEPS}(); JOB`, "Maybe"],
  ["in an auxiliary constructor", "def this() = { this(true); probe(1) }", "JOB", "Maybe"],
];
for (const [title, members, body, expected] of CASES) {
  test(`code ${title}`, () => {
    const run = `def run(numbers: RDD[Int]) = { ${body.replace("JOB", "numbers.map(_ + 1)")} }`;
    const { project, probe, sites } = scala(`class Job(flag: Boolean) {\n${members}\n${run}\n}`);
    assert.is(Timing[earliest(project, [probe()], sites()[0])], expected);
  });
}

test.run();
