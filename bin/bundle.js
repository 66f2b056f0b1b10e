// Loads the command line as one script with its bytecode, which `scripts/bundle.js` builds.
// Importing its modules one by one takes longer than all the rest of a small run.
// This folder is CommonJS, since a small run would feel the start of Node's loader for ES modules too.
const { readFileSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const DIST = new URL("../dist/", pathToFileURL(__filename));
const BUNDLE = new URL("cli.cjs", DIST);
const BYTECODE = new URL(`cli.${process.version}-${process.platform}-${process.arch}.bytecode`, DIST);

function loadBundle() {
  const source = read(BUNDLE);
  if (!source) {
    console.error("spark-ser-fix: it has not been built: run `npm ci` in its folder");
    process.exit(2);
  }
  // With no bytecode for this Node, the script is compiled as usual.
  const script = new Script(source.toString("latin1"), { filename: BUNDLE.href, cachedData: read(BYTECODE) });
  const loaded = {};
  script.runInThisContext()(loaded, require, DIST);
  return { ...loaded.exports, script };
}

function read(url) {
  try {
    return readFileSync(url);
  } catch {
    return undefined;
  }
}

module.exports = { BUNDLE, BYTECODE, DIST, loadBundle };
