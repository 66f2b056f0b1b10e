// Builds, runs each test file in a process of its own, and ends with the totals.
// Usage: node test/run.js [--unit] [PART_OF_A_PATH…]
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs, stripVTControlCharacters } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const totals = { passed: 0, failed: 0, skipped: 0 };

function execute(command, args, { live = false, shell = false } = {}) {
  return new Promise((resolve) => {
    const child = spawn(command, args, { cwd: ROOT, shell, stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        output += text;
        if (live) process.stdout.write(text);
      });
    }
    child.on("error", (error) => resolve({ ok: false, output: String(error) }));
    child.on("close", (status) => resolve({ ok: status === 0, output }));
  });
}

/** A file that dies, hangs on a promise or runs no test is one failure, whatever its exit code. */
function countsOf({ ok, output }) {
  const summaries = stripVTControlCharacters(output).matchAll(/Total: +(\d+)\s+Passed: +(\d+)\s+Skipped: +(\d+)/g);
  const [total = 0, passed = 0, skipped = 0] = [...summaries].at(-1)?.slice(1).map(Number) ?? [];
  const sound = ok && total + skipped > 0;
  return { passed, skipped, failed: Math.max(total - passed, sound ? 0 : 1) };
}

function describe({ passed, failed, skipped }) {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
}

async function runFile(file, live) {
  const result = await execute(process.execPath, [file], { live });
  const counts = countsOf(result);
  for (const key of Object.keys(totals)) totals[key] += counts[key];
  if (counts.failed > 0 && !live) console.log(result.output);
  console.log(`${counts.failed > 0 ? "FAIL" : "ok  "} ${file} (${describe(counts).replace(", 0 failed", "")})`);
}

async function runSideBySide(files) {
  const queue = [...files];
  const work = async () => {
    while (queue.length > 0) await runFile(queue.shift(), false);
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, work));
}

const { values, positionals } = parseArgs({ options: { unit: { type: "boolean" } }, allowPositionals: true });
const needsSpark = (file) => file.startsWith("test/spark/");
const files = fs
  .readdirSync(path.join(ROOT, "test"), { recursive: true })
  .map((name) => `test/${name.replaceAll(path.sep, "/")}`)
  .filter((file) => file.endsWith(".test.js") && !(values.unit && needsSpark(file)))
  .filter((file) => positionals.length === 0 || positionals.some((part) => file.includes(part)))
  .sort();

const build = await execute("npm run --silent build", [], { shell: true });
if (!build.ok || files.length === 0) {
  console.log(build.ok ? "FAIL no test file was found" : `${build.output}\nFAIL the build`);
  totals.failed += 1;
}
await runSideBySide(files.filter((file) => !needsSpark(file)));
for (const file of files.filter(needsSpark)) await runFile(file, true);

console.log(`\n${describe(totals)}`);
process.exitCode = totals.failed > 0 ? 1 : 0;
