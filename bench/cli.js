// Measures the command line beside ast-grep. Usage: npm run bench -- [DIR] [--runs N] [--only ROW,…]
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { loadWorkspace } from "#src/workspace/load.js";
import { deepHierarchy, LINES_PER_JOB, longMethod, manyClosures, manyJobs } from "./generate.js";
import { manyJars } from "./generate-jars.js";

const ROWS = ["tree", "file", "small", "scaling", "jars", "memory", "stages"];
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const { values, positionals } = parseArgs({
  options: { runs: { type: "string", default: "3" }, only: { type: "string", default: ROWS.join() } },
  allowPositionals: true,
});
const runs = Number(values.runs);
const wanted = values.only.split(",");
const given = positionals[0] && path.resolve(process.env.INIT_CWD ?? ".", positionals[0]);
if (!(runs >= 1) || wanted.some((row) => !ROWS.includes(row)) || (given && !fs.existsSync(given))) {
  console.error(`Usage: npm run bench -- [DIR] [--runs N] [--only ${ROWS.join()}]`);
  process.exit(2);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "spark-ser-fix-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

function written(files) {
  const folder = fs.mkdtempSync(path.join(scratch, "project-"));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  return folder;
}

// Node reads this file at start-up, which would flatter every ratio to `node -e 0`.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

function once(command, args, cwd) {
  const start = performance.now();
  const { status, stderr, output, error } = spawnSync(command, args, {
    cwd,
    env,
    stdio: ["ignore", "ignore", "pipe", "pipe"],
  });
  if (status !== 0 && status !== 1) throw new Error(`${command} ${args.join(" ")} failed: ${error ?? stderr}`);
  return { seconds: (performance.now() - start) / 1000, usage: String(output[3]) };
}

function median(command, args, cwd, count = runs) {
  const all = Array.from({ length: count }, () => once(command, args, cwd).seconds);
  return all.sort((a, b) => a - b)[Math.floor(count / 2)];
}

const TOOL = here("../bin/spark-ser-fix.js");
const dryRun = (folder, target = ".", count = runs) => median(process.execPath, [TOOL, target], folder, count);

function row(work, ours, theirs, limit) {
  const times = `${ours.toFixed(2)} s / ${theirs.toFixed(2)} s`.padStart(19);
  const ratio = ours / theirs;
  console.log(
    `${work.padEnd(54)}${times} = ${ratio.toFixed(2).padStart(5)}  (target ${limit}${ratio > limit ? ", missed" : ""})`,
  );
}

console.log(`${os.availableParallelism()} × ${os.cpus()[0]?.model}, Node ${process.version}, median of ${runs}`);
const needsTree = ["tree", "file", "stages"].some((name) => wanted.includes(name));
const tree = needsTree ? (given ?? written(manyJobs(Math.ceil(500_000 / LINES_PER_JOB)))) : undefined;

if (wanted.includes("tree") || wanted.includes("file")) {
  const { sources } = loadWorkspace({ cwd: tree });
  const lines = sources.reduce((sum, { text }) => sum + text.split("\n").length - 1, 0);
  console.log(`${given ?? "A generated project"}: ${sources.length} files, ${lines} lines`);
  const astGrep = createRequire(import.meta.url)("@ast-grep/cli/postinstall.js").resolveBinaryPath();
  const peer = median(astGrep, ["run", "-l", "scala", "-p", "$R.map($F)", "--json=stream", "."], tree);
  if (wanted.includes("tree")) row("Dry run / ast-grep", dryRun(tree), peer, 1.5);
  const candidates = sources.filter(({ text }) => /\bRDD\[/.test(text) && /\.map\b/.test(text));
  if (wanted.includes("file") && candidates.length > 0) {
    const picked = Array.from(
      { length: 9 },
      (_, part) => candidates[Math.floor(((part + 0.5) / 9) * candidates.length)],
    );
    const seconds = picked.map((file) => dryRun(tree, file.path, 1)).sort((a, b) => a - b);
    row("One file with RDDs, median of nine / ast-grep", seconds[4], peer, 0.5);
    row("One file with RDDs, slowest of nine / ast-grep", seconds[8], peer, 0.5);
  }
}

if (wanted.includes("small")) {
  const node = median(process.execPath, ["-e", "0"], scratch, runs * 5);
  row("One small file with a fix / node -e 0", dryRun(written(manyClosures(1)), "Job.scala", runs * 5), node, 6);
}

if (wanted.includes("scaling")) {
  for (const [what, project, size] of [
    ["jobs", manyJobs, 100],
    ["closures in one file", manyClosures, 200],
    ["closures in one method", longMethod, 200],
    ["levels of inheritance", deepHierarchy, 20],
  ]) {
    row(`${size * 10} / ${size} ${what}`, dryRun(written(project(size * 10))), dryRun(written(project(size))), 12);
  }
}

/** The least wall and CPU time of each set of arguments. They take turns, so that other work slows them alike. */
function fastest(folder, ...argumentSets) {
  const rounds = Array.from({ length: runs * 3 }, () =>
    argumentSets.map((args) => once(process.execPath, ["--require", here("usage.cjs"), TOOL, ...args], folder)),
  );
  const cpuOf = ({ userCPUTime, systemCPUTime }) => (userCPUTime + systemCPUTime) / 1e6;
  return argumentSets.map((_, at) => ({
    wall: Math.min(...rounds.map((round) => round[at].seconds)),
    cpu: Math.min(...rounds.map((round) => cpuOf(JSON.parse(round[at].usage)))),
  }));
}

if (wanted.includes("jars")) {
  const [count, job] = [300, "src/main/scala/Job.scala"];
  const folder = written(manyJars(count, job));
  const { stdout } = spawnSync(process.execPath, [TOOL, job], { cwd: folder, env, encoding: "utf8" });
  if (!stdout.includes(`lib${count - 1} 1.0`)) throw new Error(`The last jar was not read:\n${stdout}`);
  const [all, none] = fastest(folder, [job], [job, "--classpath", "none"]);
  for (const clock of ["wall", "cpu"]) {
    const more = all[clock] - none[clock];
    const times = `${all[clock].toFixed(2)} s - ${none[clock].toFixed(2)} s`.padStart(19);
    const work = `One file, ${count} jars - none, least ${clock} time of ${runs * 3}`;
    console.log(`${work.padEnd(54)}${times} = ${more.toFixed(2)} s  (target 0.5${more > 0.5 ? ", missed" : ""})`);
  }
}

if (wanted.includes("memory")) {
  const peak = (what, folder) => {
    const { usage } = once(process.execPath, ["--require", here("usage.cjs"), TOOL], folder);
    console.log(`${`Peak memory, ${what}`.padEnd(54)}${Math.round(JSON.parse(usage).maxRSS / 1024)} MB  (target 600)`);
  };
  peak("a million generated lines", written(manyJobs(Math.ceil(1_000_000 / LINES_PER_JOB))));
  if (given) peak("the given folder", given);
}

if (wanted.includes("stages")) {
  console.log("Time by stage, in one run of the library:");
  process.exitCode = spawnSync(process.execPath, [here("stages.js"), tree], { stdio: "inherit" }).status ?? 1;
}
