// Where the native binding is missing, WebAssembly gives the same results.
import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { findingsOfLibrary, install, NATIVE, ROOT, runOnExample, runScript } from "./installation.js";
import { TEXTS } from "./texts.js";

const withoutNative = install({ without: NATIVE });

test("the command line and the library work without the native packages", () => {
  const usual = runOnExample(ROOT);
  assert.match(usual.stdout, "captures-this");
  assert.equal(runOnExample(withoutNative), usual);
  assert.is(findingsOfLibrary(withoutNative), findingsOfLibrary(ROOT));
});

test("a native binding that does not load is passed over", () => {
  const folder = install({ without: ["tree-sitter"] });
  fs.mkdirSync(path.join(folder, "node_modules/tree-sitter"));
  fs.writeFileSync(path.join(folder, "node_modules/tree-sitter/index.node"), "not a library");
  assert.equal(runOnExample(folder), runOnExample(ROOT));
});

const PRINT_TREES = `
  import { createHash } from "node:crypto";
  import { json } from "node:stream/consumers";
  import { scala } from "#src/syntax/grammar/flatten.js";
  import { readTree } from "#src/syntax/grammar/read-tree.js";
  await scala.load();
  const plain = (_, value) => (value instanceof Set || value instanceof Map ? [...value].sort() : value);
  for (const text of await json(process.stdin)) {
    console.log(createHash("sha1").update(JSON.stringify(readTree(text), plain)).digest("hex"));
  }`;

test("both bindings give the same flat trees and captures", () => {
  const trees = (folder) => runScript(folder, PRINT_TREES, JSON.stringify(TEXTS)).stdout.trim().split("\n");
  const usual = trees(ROOT);
  assert.is(usual.length, TEXTS.length);
  assert.equal(trees(withoutNative), usual);
});

test("a worker loads WebAssembly too", () => {
  const script = `
    import { setTimeout } from "node:timers/promises";
    import { ReadAhead } from "#src/syntax/grammar/read-ahead.js";
    const reader = new ReadAhead([{ text: "rdd.map(f)", options: {} }, { text: "", options: {} }], 1);
    for (let tries = 0; reader.taken[1] === 0 && tries < 3000; tries++) await setTimeout(10);
    console.log([...reader.take(0).captures.argument].join());`;
  assert.is(runScript(withoutNative, script).stdout, "8\n");
});

const remove = (name) => (folder) => fs.rmSync(path.join(folder, name), { recursive: true });
const write = (name, text) => (folder) => fs.writeFileSync(path.join(folder, name), text);

for (const [what, without, damage] of [
  ["neither binding", [...NATIVE, "web-tree-sitter"]],
  ["no .wasm", NATIVE, remove("dist/grammars")],
  ["a damaged .wasm", NATIVE, write("dist/grammars/tree-sitter-scala.wasm", "not a module")],
  ["no queries", [], remove("src/syntax/queries")],
  ["a faulty query", [], write("src/syntax/queries/calls.scm", "(no_such_rule) @method")],
]) {
  test(`with ${what}, the run stops with one line and exit 2, and the library rejects`, () => {
    const folder = install({ without });
    damage?.(folder);
    const { status, stdout, stderr } = runOnExample(folder);
    assert.equal([status, stdout], [2, ""]);
    assert.match(stderr, /^spark-ser-fix: cannot load the parser [^\n]+\n$/);
    assert.is(findingsOfLibrary(folder), "InputError");
  });
}

test.run();
