import fs from "node:fs";
import path from "node:path";
import { writeJob } from "../support/jobs.js";
import { describeResult, worstLevel } from "../support/judging.js";
import { groupByFeatures } from "./grouping.js";

const runs = ({ result }) => result.outcome === "ok";
const throws = ({ verdict, result }) => verdict && result.outcome !== "ok";
const withVerdict = (kind) => (trial) => trial.verdict === kind;

/** What is worth a look: the trials that `are` of a kind, `among` those that could have been. */
const KINDS = [
  { name: "crash", among: () => true, are: withVerdict("crash") },
  { name: "broken", among: ({ tool }) => tool?.changed, are: ({ repair }) => repair.kind === "BROKEN" },
  { name: "false-error", among: runs, are: withVerdict("false error") },
  { name: "missed", among: throws, are: withVerdict("missed") },
  { name: "only-warned", among: throws, are: withVerdict("only warned") },
  { name: "warned-but-runs", among: runs, are: ({ tool }) => tool && worstLevel(tool.diagnostics) === "warning" },
  {
    name: "not-cured",
    among: ({ result, verdict, repair }) => repair && result.outcome === "not-serializable" && verdict === "right",
    are: ({ repair }) => ["left", "partly fixed"].includes(repair.kind),
  },
  { name: "compile-error", among: () => true, are: ({ result }) => result.outcome === "compile-error" },
];

/** Everything known about a trial, as lines of text. */
export function notesOn({ job, result, tool, crash, repair }) {
  const features = Object.entries(job.features).map(([dimension, id]) => `${dimension}=${id}`);
  return [
    features.join(" "),
    `Spark: ${describeResult(result)}`,
    ...(tool?.diagnostics ?? []).map(({ level, rule, line, message }) => `line ${line}: ${level} ${rule}: ${message}`),
    ...(crash ? String(crash.stack).split("\n") : []),
    ...(repair ? [`Rewrite: ${[repair.kind, repair.reason].filter(Boolean).join(": ")}`] : []),
  ];
}

/** The notes go last, so that the line numbers in them hold. */
function save(folder, trial) {
  const { name, files } = trial.job;
  const notes = notesOn(trial).map((note) => `// ${note}\n`);
  writeJob(folder, { name, files: { ...files, "Job.scala": `${files["Job.scala"]}\n${notes.join("")}` } });
  if (trial.tool?.changed) writeJob(folder, { name: `${name}.fixed`, files: trial.tool.files });
}

/** Saves the jobs of each kind in a folder of that name, and returns the text that lists them by likely cause. */
export function reportDisagreements(trials, folder) {
  const lines = [];
  for (const { name, among, are } of KINDS) {
    const population = trials.filter(among);
    const odd = population.filter(are);
    fs.rmSync(path.join(folder, name), { recursive: true, force: true });
    if (odd.length === 0) continue;
    for (const trial of odd) save(path.join(folder, name), trial);
    lines.push(`${name}: ${odd.length}, in ${path.join(folder, name)}`);
    for (const group of groupByFeatures(odd, population)) {
      const numbers = group.trials.slice(0, 5).map(({ job }) => job.name.split("-").at(-1));
      lines.push(
        `  ${`${group.trials.length} of ${group.outOf}`.padStart(11)}  ${group.trait}  (jobs ${numbers.join(" ")})`,
      );
    }
  }
  return lines.join("\n");
}
