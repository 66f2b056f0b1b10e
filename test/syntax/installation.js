// A copy of the built package, with parts left out.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../", import.meta.url));
export const NATIVE = ["tree-sitter", "tree-sitter-scala", "tree-sitter-java"];

/** Holds only what package.json says is published. */
export function install({ without = [] } = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "spark-ser-fix-installed-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true }));
  const { files } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
  for (const name of ["package.json", ...files]) fs.cpSync(ROOT + name, path.join(folder, name), { recursive: true });
  fs.mkdirSync(path.join(folder, "node_modules"));
  for (const name of fs.readdirSync(path.join(ROOT, "node_modules"))) {
    if (name.startsWith(".") || without.includes(name)) continue;
    fs.symlinkSync(path.join(ROOT, "node_modules", name), path.join(folder, "node_modules", name), "junction");
  }
  return folder;
}

function node(args, cwd, input) {
  const env = { ...process.env, NODE_PATH: "" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, input, encoding: "utf8" });
  return { status, stdout, stderr };
}

export const EXAMPLE = path.join(ROOT, "examples/clickstream");

/** A dry run of the command line on the example project. */
export function runOnExample(folder, ...flags) {
  return node([path.join(folder, "bin/spark-ser-fix.js"), "--dry-run", ...flags], EXAMPLE);
}

/** Runs a module that imports from the package. */
export function runScript(folder, script, input) {
  return node(["--input-type=module", "--eval", script], folder, input);
}

export function findingsOfLibrary(folder) {
  const script = `import { check } from "spark-ser-fix";
    const count = ({ findings }) => findings.length;
    console.log(await check({ cwd: ${JSON.stringify(EXAMPLE)} }).then(count, (error) => error.name));`;
  return runScript(folder, script).stdout.trim();
}
