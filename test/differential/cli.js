// Compares the tool with real Spark on generated jobs. See docs/testing.md.
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { withSpark } from "../spark/harness/spark.js";
import { faultOf, summarize, tryJobs } from "../spark/trial.js";
import { command } from "../support/command.js";
import { linesNamed } from "../support/lines.js";
import { generateJobs } from "./generator/generate.js";
import { reportDisagreements } from "./report.js";

const OPTIONS = {
  seed: { type: "string", default: "1" },
  count: { type: "string", default: "300" },
  scala: { type: "string", default: "2.12" },
  with: { type: "string", multiple: true, default: [] },
  "verdicts-only": { type: "boolean" },
  out: { type: "string", default: path.join(os.tmpdir(), "spark-ser-fix-differential") },
};

function wholeNumber(flags, name) {
  if (!/^\d+$/.test(flags[name])) throw new Error(`--${name} takes a whole number, not "${flags[name]}".`);
  return Number(flags[name]);
}

await command(async () => {
  const { values: flags } = parseArgs({ options: OPTIONS });
  const [seed, count] = [wholeNumber(flags, "seed"), wholeNumber(flags, "count")];
  const wanted = flags.with.map((feature) => feature.split("="));
  let faults = 0;
  for (const line of linesNamed(flags.scala)) {
    const jobs = generateJobs(seed, count, line).filter(({ features }) =>
      wanted.every(([dimension, id]) => id && features[dimension] === id),
    );
    if (jobs.length === 0) throw new Error("No job was chosen. --with takes DIMENSION=ID, as the report prints it.");
    const trials = await withSpark(line, (spark) => tryJobs(spark, line, jobs, { rewrite: !flags["verdicts-only"] }));
    const folder = path.resolve(process.env.INIT_CWD ?? ".", flags.out, `seed-${seed}-scala-${line.id}`);
    console.log(`${reportDisagreements(trials, folder)}\n${summarize(line, trials)}\n`);
    faults += trials.filter(faultOf).length;
  }
  return faults === 0;
});
