import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { candidatesIn } from "#src/syntax/candidates.js";
import { scala } from "#src/syntax/grammar/flatten.js";
import { parse } from "#src/syntax/lower/file.js";
import { nodesIn, textOf } from "#src/syntax/tree.js";
import { expectedIn, foundIn } from "./candidates.js";
import { findingsOfLibrary, install, ROOT, runOnExample } from "./installation.js";
import { TEXTS } from "./texts.js";

await scala.load();

for (const [source, expected] of [
  ["rdd.map(_ + k)", ["rdd.map | _ + k", "_ + | k"]],
  ["rdd.collect", ["rdd.collect"]],
  ["rdd collect", ["rdd collect"]],
  ["rdd.collect { case 1 => 2 }", ["rdd.collect | { case 1 => 2 }"]],
  ["rdd.aggregate[A](zero)(add, combOp = merge)", ["rdd.aggregate | zero | add, combOp = merge"]],
  ["pairs reduceByKey (f, 8)", ["pairs reduceByKey | f, 8"]],
  ["f(a) :: g(b)", [":: g(b) | f(a)", "g | b", "f | a"]],
  ["a + udf[A](f)", ["a + | udf[A](f)", "udf | f"]],
  ["a + !_[A](f)", ["a + | !_[A](f)", "!_[A](f)", "_ | f"]],
  ["!a.is[B]", ["!a.is[B]", "a.is"]],
  ["new Stage(f)(g)", ["new Stage(f)(g) | f | g", "Stage(f)(g) | f | g"]],
  ["class A extends B(f) with C", ["B(f) | f"]],
  ["for (x <- rdd if ok) x", ["x <- rdd", "if ok"]],
  ["def make = f", ["def make = f"]],
  ["val x: a.B = y", []],
]) {
  test(`the candidates in ${source}`, () => {
    const describe = ({ node, argLists }) => [textOf(node), ...argLists.map((args) => args.map(textOf).join(", "))];
    const found = candidatesIn(parse("A.scala", source)).map((candidate) => describe(candidate).join(" | "));
    assert.equal(found, expected);
  });
}

test("the queries find every call and argument of the fixtures, in the tree's order", () => {
  for (const text of TEXTS) {
    const file = parse("A.scala", text, { defer: true });
    assert.equal(foundIn(file), expectedIn(file));
  }
});

test("any node has the candidates that are inside it", () => {
  for (const text of TEXTS.filter((_, index) => index % 40 === 0)) {
    for (const node of nodesIn(parse("A.scala", text, { defer: true }))) assert.equal(foundIn(node), expectedIn(node));
  }
});

test("only the deferred blocks inside the root are parsed", () => {
  const text = "def f = { g(1 + 2 + 3 + 4 + 5 + 6 + 7) }\ndef h = { val = ; g(1 + 2 + 3 + 4 + 5 + 6 + 7) }";
  const file = parse("A.scala", text, { defer: true });
  assert.equal([candidatesIn(file.statements[0]).length, file.knownErrors.length], [8, 0]);
  assert.equal([candidatesIn(file.statements[1]).length, file.knownErrors.length], [8, 1]);
});

for (const [what, emptied] of [
  ["every query", fs.readdirSync(`${ROOT}src/syntax/queries`)],
  ["the query for calls", ["calls.scm"]],
  ["the query for arguments", ["arguments.scm"]],
]) {
  test(`with ${what} emptied, the tool finds nothing in the example`, () => {
    const folder = install();
    const findings = () => JSON.parse(runOnExample(folder, "--format", "json").stdout).findings;
    assert.ok(findings().length > 0);
    for (const name of emptied) fs.writeFileSync(path.join(folder, "src/syntax/queries", name), "");
    assert.equal(findings(), []);
    assert.is(findingsOfLibrary(folder), "0");
  });
}

test.run();
