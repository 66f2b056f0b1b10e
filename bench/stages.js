// Prints the seconds that each stage of a dry run takes over a folder. Usage: node bench/stages.js DIR
import { tuneEngine } from "#src/cli/tuning.js";
import { examine } from "#src/engine/examine.js";
import { parse } from "#src/syntax/lower/file.js";
import { loadWorkspace } from "#src/workspace/load.js";

async function stage(name, work) {
  const start = performance.now();
  const result = await work();
  console.log(`  ${name.padEnd(52)}${((performance.now() - start) / 1000).toFixed(2).padStart(6)} s`);
  return result;
}

tuneEngine();
const { sources, targets } = await stage("Find and read the files", () => loadWorkspace({ cwd: process.argv[2] }));
const examination = await stage("Parse and analyse", () => examine({ sources, targets, settings: {} }));
const shown = examination.diagnostics.filter(({ level }) => level !== "info");
await stage(`Propose and check fixes for ${shown.length} findings`, () => examination.propose(shown));
await stage("Rewrite, and analyse again", () => examination.rewrite(shown, { unsafe: false }));

async function parseAll(files) {
  for (const { path, text } of files) {
    parse(path, text);
    await new Promise(setImmediate);
  }
}

await stage("For comparison: only parse, on one thread", () => parseAll(sources));
const nearSpark = sources.filter(({ text }) => text.includes("org.apache.spark"));
await stage("The same for the files that import Spark", () => parseAll(nearSpark));
