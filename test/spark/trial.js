import { repairOf, verdictOf } from "../support/judging.js";
import { runTool } from "../support/tool.js";

/** The value that each job's author meant: its own if it runs, else its value by reference, if it has one. */
export async function meantValues(spark, jobs, results) {
  const failing = jobs.filter((_, index) => results[index].outcome === "not-serializable");
  const byReference = await spark.run(failing, { byReference: true });
  return jobs.map((job, index) => {
    const { outcome, detail } = byReference[failing.indexOf(job)] ?? results[index];
    return outcome === "ok" ? detail : undefined;
  });
}

/**
 * Puts each job before Spark and the tool. A job may have `unsafe` and `only` of its own.
 * A trial is `{ job, result }`. If the job compiles it also has `verdict`, and `tool` or else the tool's `crash`.
 * With `rewrite` it has `repair`. `meantOf` gives the right values of the jobs that were changed.
 */
export async function tryJobs(spark, line, jobs, { rewrite = false, unsafe = false, meantOf = meantValues } = {}) {
  const results = await spark.run(jobs);
  const trials = jobs.map((job, index) => ({ job, result: results[index] }));
  for (const trial of trials.filter(({ result }) => result.outcome !== "compile-error")) {
    try {
      const options = { rewrite, unsafe: trial.job.unsafe ?? unsafe, only: trial.job.only };
      const { examination: _heavy, ...tool } = await runTool(trial.job.files, line, options);
      Object.assign(trial, { tool, verdict: verdictOf(trial.result, tool.diagnostics) });
    } catch (crash) {
      Object.assign(trial, { crash, verdict: "crash" });
    }
  }
  if (!rewrite) return trials;

  const changed = trials.filter(({ tool }) => tool?.changed);
  const meant = await meantOf(
    spark,
    changed.map(({ job }) => job),
    changed.map(({ result }) => result),
  );
  const after = await spark.run(changed.map(({ tool }) => tool));
  for (const [index, trial] of changed.entries()) Object.assign(trial, { meant: meant[index], after: after[index] });
  for (const trial of trials.filter(({ tool }) => tool)) {
    trial.repair = repairOf({ ...trial.tool, before: trial.result, after: trial.after, meant: trial.meant });
  }
  return trials;
}

/** The kind of a trial that must never happen, if this is one. */
export function faultOf({ verdict, repair }) {
  if (repair?.kind === "BROKEN") return "BROKEN";
  return ["false error", "missed", "crash"].includes(verdict) ? verdict : undefined;
}

function share(part, whole) {
  return `${part}/${whole}${whole > 0 ? ` (${((100 * part) / whole).toFixed(1)}%)` : ""}`;
}

export function summarize(line, trials) {
  const judged = trials.filter(({ verdict }) => verdict);
  const count = (test) => judged.filter(test).length;
  const verdicts = (kind) => count(({ verdict }) => verdict === kind);
  const throwing = count(({ result }) => result.outcome !== "ok");
  const needless = count(({ result, tool }) => result.outcome === "ok" && tool?.diagnostics.some(isWarning));
  const lines = [
    `Scala ${line.scala}, Spark ${line.spark}: ${share(judged.length, trials.length)} compile, ${throwing} throw`,
    `  verdicts right ${share(verdicts("right"), judged.length)}: false errors ${verdicts("false error")}, ` +
      `missed ${verdicts("missed")}, only warned ${verdicts("only warned")}, crashes ${verdicts("crash")}; ` +
      `warnings on ${needless} that run`,
  ];
  if (judged.some(({ repair }) => repair)) {
    const isCurable = ({ result }) => result.outcome === "not-serializable";
    const cured = count((trial) => isCurable(trial) && trial.repair?.kind === "cured");
    const broken = count(({ repair }) => repair?.kind === "BROKEN");
    const changed = count(({ tool }) => tool?.changed);
    lines.push(`  cured ${share(cured, count(isCurable))} of the not serializable; broken ${share(broken, changed)}`);
  }
  return lines.join("\n");
}

function isWarning({ level }) {
  return level === "warning";
}
