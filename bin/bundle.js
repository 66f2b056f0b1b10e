// Loads the command line as one script with its bytecode, which `scripts/bundle.js` builds.
// Importing its modules one by one takes longer than all the rest of a small run.
import { createRequire } from "node:module";

// Importing a built-in module evaluates its lazy exports too, which `require` does not.
const require = createRequire(import.meta.url);
const { readFileSync } = require("node:fs");
const { Script } = require("node:vm");

export const DIST = new URL("../dist/", import.meta.url);
export const BUNDLE = new URL("cli.cjs", DIST);
export const BYTECODE = new URL(`cli.${process.version}-${process.platform}-${process.arch}.bytecode`, DIST);

export function loadBundle() {
  const source = read(BUNDLE);
  if (!source) {
    console.error("spark-ser-fix: it has not been built: run `npm ci` in its folder");
    process.exit(2);
  }
  // With no bytecode for this Node, the script is compiled as usual.
  const options = { filename: BUNDLE.href, cachedData: read(BYTECODE) };
  const script = new Script(`(function (module, require, distUrl) {${source}\n})`, options);
  const module = {};
  script.runInThisContext()(module, require, DIST);
  return { main: module.exports.main, script };
}

function read(url) {
  try {
    return readFileSync(url);
  } catch {
    return undefined;
  }
}
