// Runs jobs on real Spark and prints each outcome beside the tool's verdict. See docs/testing.md.
import path from "node:path";
import { parseArgs } from "node:util";
import { command } from "../support/command.js";
import { readJobs, writeJob } from "../support/jobs.js";
import { describeResult } from "../support/judging.js";
import { linesNamed } from "../support/lines.js";
import { withSpark } from "./harness/spark.js";
import { faultOf, summarize, tryJobs } from "./trial.js";

const USAGE = "Usage: npm run spark -- [--scala 2.12,3|all] [--rewrite [--unsafe] [--out FOLDER]] [--quiet] JOBS…";
const OPTIONS = {
  scala: { type: "string", default: "2.12" },
  rewrite: { type: "boolean" },
  unsafe: { type: "boolean" },
  out: { type: "string" },
  quiet: { type: "boolean" },
};

function rowOf({ job, result, tool, crash, verdict, repair }) {
  const findings = tool?.diagnostics.map(({ level, rule, line }) => `${level} ${rule}:${line}`).join(", ");
  const said = crash?.stack ?? (tool && (findings || "clean"));
  const cells = [
    describeResult(result),
    said,
    verdict,
    repair && [repair.kind, repair.reason].filter(Boolean).join(": "),
  ];
  return `${job.name.padEnd(44)} ${cells.filter(Boolean).join("  |  ")}`;
}

const isPlainlyGood = ({ verdict, repair }) =>
  verdict === "right" && !["left", "partly fixed", "BROKEN"].includes(repair?.kind);

await command(async () => {
  const { values: flags, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (positionals.length === 0) throw new Error(USAGE);
  const fromCaller = (place) => path.resolve(process.env.INIT_CWD ?? ".", place);
  const jobs = positionals.map(fromCaller).flatMap(readJobs);
  let faults = 0;
  for (const line of linesNamed(flags.scala)) {
    const trials = await withSpark(line, (spark) => tryJobs(spark, line, jobs, flags));
    for (const trial of trials) {
      if (!(flags.quiet && isPlainlyGood(trial))) console.log(rowOf(trial));
      if (flags.out && trial.tool?.changed) {
        writeJob(path.join(fromCaller(flags.out), line.id), { name: trial.job.name, files: trial.tool.files });
      }
    }
    console.log(`${summarize(line, trials)}\n`);
    faults += trials.filter(faultOf).length;
  }
  return faults === 0;
});
