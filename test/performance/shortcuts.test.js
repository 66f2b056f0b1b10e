// Speed never changes an answer.
import { setTimeout } from "node:timers/promises";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { examine } from "#src/engine/examine.js";
import { scala } from "#src/syntax/grammar/flatten.js";
import { ReadAhead } from "#src/syntax/grammar/read-ahead.js";
import { readTree } from "#src/syntax/grammar/read-tree.js";
import { parse } from "#src/syntax/lower/file.js";
import { nodesIn } from "#src/syntax/tree.js";
import { manyJobs } from "../../bench/generate.js";
import { readFixtures } from "../fixtures/fixture.js";

await scala.load();

const JOBS = readFixtures();

async function answers(files, settings, targets = Object.keys(files)) {
  const module = { root: ".", scalaVersions: ["2.12"], sparkVersion: "3.5" };
  const sources = Object.entries(files).map(([path, text]) => ({ path, text, module }));
  const { diagnostics, unanalysed, propose, rewrite } = await examine({ sources, targets, settings });
  const proposals = [...propose(diagnostics)];
  const { texts, remaining } = rewrite(diagnostics, { unsafe: false });
  return { diagnostics, unanalysed, proposals, texts: [...texts], remaining };
}

async function sameEitherWay(files, targets, settings = {}) {
  const quick = await answers(files, settings, targets);
  assert.equal(quick, await answers(files, { ...settings, shortcuts: false }, targets));
  return quick;
}

test("fixtures get the same findings and fixes with shortcuts on and off", async () => {
  // Most shortcuts are about other files.
  const sample = JOBS.filter(({ files }, index) => Object.keys(files).length > 1 || index % 8 === 0);
  let rewritten = 0;
  for (const { files } of sample) rewritten += (await sameEitherWay(files)).texts.length;
  assert.ok(rewritten > sample.length / 4);
});

test("a large project gets the same answers with no shortcuts, one thread or several", async () => {
  // Comments make it large enough for workers and for dropping trees, and cost little.
  const padding = `// ${"padding ".repeat(24_000)}\n`;
  const generated = Object.entries(manyJobs(11)).filter(([path]) => path.endsWith(".scala"));
  const files = Object.fromEntries(generated.map(([path, text]) => [path, text + padding]));
  // This file is first, so its refusal is found before its tree is dropped.
  files["A.scala"] =
    "class A(val c: com.x.Client) extends Serializable { def f(rdd: RDD[Int]) = rdd.map(n => g(this, n)) }";
  const single = await sameEitherWay(files, undefined, { jobs: 1 });
  assert.ok(single.proposals[0][1].refusal);
  assert.is(single.texts.length, 2);
  assert.equal(await answers(files, { jobs: 3 }), single);
});

test("a worker hands over the tree that the main thread would build", async () => {
  const jobs = JOBS.slice(0, 9).map(({ files }) => ({ text: Object.values(files)[0], options: {} }));
  const reader = new ReadAhead([...jobs, { text: "", options: {} }], 1);
  for (let tries = 0; reader.taken.at(-1) === 0 && tries < 3000; tries++) await setTimeout(10);
  for (const [index, { text }] of jobs.entries()) assert.equal(reader.take(index), readTree(text));
});

test("a deferred block has the nodes that it would have had", () => {
  const shape = (file) => nodesIn(file).map(({ kind, start, end, parent }) => [kind, start, end, parent.start].join());
  let deferred = 0;
  for (const text of JOBS.filter((_, index) => index % 3 === 0).flatMap(({ files }) => Object.values(files))) {
    const [whole, lazy] = [parse("A.scala", text), parse("A.scala", text, { defer: true })];
    assert.equal(shape(lazy), shape(whole));
    assert.equal(lazy.errors, whole.errors);
    deferred += nodesIn(lazy).filter(({ words }) => words).length;
  }
  assert.ok(deferred > 100);
});

test("a syntax error in a deferred block is found", () => {
  const text = "object A { def f = { val a = 1 + 2 + 3 + 4 + 5 + 6; val = ; g(a, a, a) } }";
  assert.is(parse("A.scala", text).errors.length, 1);
  assert.equal(parse("A.scala", text, { defer: true }).errors, parse("A.scala", text).errors);
});

test("a body after early definitions is not deferred as a block", () => {
  const text = "class A extends { val a = 1 } with B { def f = 1 + 2 + 3 + 4 + 5 + 6 + 7 + 8 }";
  assert.is(parse("A.scala", text, { defer: true }).statements[0].statements.length, 2);
});

const FILLER = "println(1 + 2 + 3 + 4 + 5 + 6 + 7 + 8)";

for (const [what, parameter, more] of [
  ["a function", "f: Int => Int"],
  ["an alias of an alias", "f: Step", "type Step = Mapper\n  type Mapper =\n    Int => Int"],
  ["a renamed type", "f: Fn[Int, Int]", "import scala.{Function1 => Fn}"],
  ["an alias over several lines", "f: Step", "type Step = (\n    Int\n  ) => Int"],
  ["a parameter after a bracket in a comment", "/* ) */ n: Int = 1, // )\n f: Int => Int"],
  ["a parameter after an interpolation", 'label: String = s"${")"}", f: Int => Int'],
  ["a parameter after a bracket in a string", 'label: String = ")", f: Int => Int'],
]) {
  test(`a helper in another file is found when it takes ${what}`, async () => {
    const files = {
      "Helpers.scala": `package com.lib
import org.apache.spark.rdd.RDD
object Helpers {
  ${more ?? ""}
  val numbers: RDD[Int] = ???
  def ship(${parameter}): Unit = { ${FILLER}; numbers.map(f).count() }
}`,
      "Job.scala": "package app\nclass Job { val step = 1; def run() = com.lib.Helpers.ship(f = x => x + step) }",
    };
    const { diagnostics } = await sameEitherWay(files, ["Job.scala"]);
    assert.equal(
      diagnostics.map(({ rule, level }) => `${level} ${rule}`),
      ["error captures-this"],
    );
  });
}

for (const [what, definition] of [
  ["a constructor", "case class Stage(f: Int => Int) { numbers.map(f) }"],
  ["a private constructor", "case class Stage[T] private[lib] (f: Int => Int) { numbers.map(f) }"],
  ["an apply", "object Stage { def apply(f: Int => Int) = numbers.map(f) }"],
  ["an inherited apply", "object Stage extends Maker"],
]) {
  test(`a function is followed through ${what}`, async () => {
    const files = {
      "package.scala": `package com
package object lib {
  val numbers: org.apache.spark.rdd.RDD[Int] = ???
  trait Maker { def apply(f: Int => Int) = numbers.map(f) }
}`,
      "Stage.scala": `package com.lib\nimport org.apache.spark._\n${definition}`,
      "Job.scala": "package com.lib\nclass Job { val step = 1; def run() = Stage(x => x + step) }",
    };
    assert.is((await sameEitherWay(files, ["Job.scala"])).diagnostics.length, 1);
  });
}

test("a subclass is found in a deferred block of a file that never names its parent's file", async () => {
  const files = {
    "Base.scala": `package a.core
abstract class Base extends Serializable {
  def step = 1
  def run(numbers: org.apache.spark.rdd.RDD[Int]) = numbers.map(_ + step).count()
}`,
    "Middle.scala": "package a.middle\nabstract class Middle extends a.core.Base",
    "Main.scala": `package b
import a.middle._
object Main { def make() = { ${FILLER}; new Middle { val worker = new Thread() } } }`,
  };
  const { diagnostics } = await sameEitherWay(files, ["Base.scala"]);
  assert.equal(
    diagnostics.map(({ culprit }) => culprit),
    ["java.lang.Thread"],
  );
});

test.run();
