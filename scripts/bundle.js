// Builds what `bin/bundle.js` loads, and copies in the grammars. The library is the plain output of tsc.
import { execSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { BUNDLE, BYTECODE, DIST, loadBundle } from "../bin/bundle.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const GRAMMARS = ["tree-sitter-scala", "tree-sitter-java"];

/** Every run loads these, so they are in the bundle. Other lazy packages are found at their first use. */
const ALWAYS_LOADED = /lazyPackage<[^>]*>\(("yargs\/yargs"|"picomatch"|"picocolors")\)/g;

/** Each module keeps the URL that tsc gives it, so it finds packages, workers and files as it does in the library. */
const adaptModules = {
  name: "adapt-modules",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, (file) => {
      const built = path.relative(ROOT, file.path).replaceAll(path.sep, "/").replace(/ts$/, "js");
      const url = `(new URL(${JSON.stringify(built)}, distUrl).href)`;
      const source = fs.readFileSync(file.path, "utf8").replaceAll("import.meta.url", url);
      return { loader: "ts", contents: source.replace(ALWAYS_LOADED, "(() => require($1))") };
    });
  },
};

/** yargs finds its messages through this name. */
const YARGS_FOLDER = 'const __dirname = require.resolve("yargs/package.json").replace(/package.json$/, "build");';

/** ASCII needs no decoding. esbuild escapes all but regular expressions, where an escape means the same too. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

async function bundle() {
  // V8 tells stale bytecode only by the length of the source.
  fs.mkdirSync(DIST, { recursive: true });
  for (const name of fs.readdirSync(DIST)) if (name.endsWith(".bytecode")) fs.rmSync(new URL(name, DIST));
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/cli/main.ts"],
    write: false,
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    supported: { "dynamic-import": false },
    // Names and short lines keep a stack trace readable.
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: `(function (module, require, distUrl) {${YARGS_FOLDER}` },
    footer: { js: "})" },
    plugins: [adaptModules],
  });
  fs.writeFileSync(BUNDLE, inAscii(outputFiles[0].text));
}

/** npm removes a grammar's package where its native part does not install. Then it is fetched without its scripts. */
function copyGrammar(name) {
  const target = path.join(fileURLToPath(DIST), "grammars");
  const copyFrom = (prefix) => {
    const folder = path.join(prefix, "node_modules", name);
    fs.mkdirSync(target, { recursive: true });
    fs.copyFileSync(path.join(folder, `${name}.wasm`), path.join(target, `${name}.wasm`));
    fs.copyFileSync(path.join(folder, "LICENSE"), path.join(target, `${name}.LICENSE`));
  };
  if (fs.existsSync(path.join(ROOT, "node_modules", name, `${name}.wasm`))) return copyFrom(ROOT);
  const version = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8")).optionalDependencies[name];
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "spark-ser-fix-grammar-"));
  try {
    // The flags undo those of the npm command that runs this script.
    const flags = "--prefix . --ignore-scripts --no-global --no-dry-run --no-audit";
    execSync(`npm install ${flags} ${name}@${version}`, { cwd: scratch, stdio: ["ignore", "ignore", "inherit"] });
    copyFrom(scratch);
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

/** V8 compiles a function at its first call, so the bytecode is taken after a real run. */
async function saveBytecode() {
  const { main, script } = loadBundle();
  await main(["--dry-run", "examples/clickstream"]);
  fs.writeFileSync(BYTECODE, script.createCachedData());
}

if (process.argv[2] === "--bytecode") {
  await saveBytecode();
} else {
  await bundle();
  for (const name of GRAMMARS) copyGrammar(name);
  spawnSync(process.execPath, [fileURLToPath(import.meta.url), "--bytecode"], { cwd: ROOT, stdio: "ignore" });
}
