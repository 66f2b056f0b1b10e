// What is too deep or too broken costs one file or one fix, and never the run.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { examine } from "#src/engine/examine.js";

function examined(files, { scalaVersions = ["2.12"], settings = {} } = {}) {
  const module = { root: ".", scalaVersions, sparkVersion: "3.5" };
  const sources = Object.entries(files).map(([path, text]) => ({ path, text, module }));
  return examine({ sources, targets: Object.keys(files), settings });
}

const IMPORTS = "import org.apache.spark.rdd.RDD\nimport org.apache.spark.sql.DataFrame\n";
const FAILING = `${IMPORTS}class Small { val k = 1; def run(xs: RDD[Int]) = xs.map(_ + k) }`;

test("a chain of 1,000 calls is analysed and fixed", async () => {
  const chain = '\n    .withColumn("a", col("b"))'.repeat(1000);
  const text = `${IMPORTS}class Job {\n  val k = 1\n  def run(table: DataFrame) = table${chain}\n    .rdd.map(_ => k)\n}`;
  const { diagnostics, unanalysed, rewrite } = await examined({ "Job.scala": text });
  assert.equal([unanalysed, diagnostics.map(({ level }) => level)], [[], ["error"]]);
  assert.equal(rewrite(diagnostics, { unsafe: false }).remaining, []);
});

test("a file that overflows the stack is named, and the others are analysed", async () => {
  const vals = Array.from({ length: 9000 }, (_, index) => `val v${index + 1} = v${index}`).join("\n");
  const deep = `${IMPORTS}class Deep(v0: RDD[Int]) {\n${vals}\nv9000.map(_ + 1)\n}`;
  const { diagnostics, unanalysed } = await examined({ "Deep.scala": deep, "Small.scala": FAILING });
  assert.equal(unanalysed, [{ file: "Deep.scala", reason: "the code nests too deeply to follow", partial: false }]);
  assert.equal(
    diagnostics.map(({ file }) => file),
    ["Small.scala"],
  );
});

test("a fix whose planning throws is refused", async () => {
  const settings = {
    get only() {
      throw new Error("out of order");
    },
  };
  const { diagnostics, propose } = await examined({ "Small.scala": FAILING }, { settings });
  assert.match(propose(diagnostics).get(diagnostics[0].id).refusal.reason, "out of order");
});

test("a file is partly analysed only if some of its code was read", async () => {
  const { unanalysed } = await examined({
    "A.scala": '}}} ((( "',
    "B.scala": "package a\nimport b.c\nclass class class",
    "C.scala": "class Good\nclass class class",
  });
  assert.equal(
    unanalysed.map(({ partial }) => partial),
    [false, false, true],
  );
});

test("the module's Scala version says whether indentation counts", async () => {
  // Under Scala 2 the second line is a statement of the class, where `xs` is the list.
  const text = `${IMPORTS}class Job(k: Int, xs: List[Int]) {\n  def run(xs: RDD[Int]) =\n    println()\n    xs.map(_ + k)\n}`;
  const count = async (version) =>
    (await examined({ "Job.scala": text }, { scalaVersions: [version] })).diagnostics.length;
  assert.equal([await count("2.13"), await count("3.3.1")], [0, 1]);
});

test("a file of the other dialect is still read", async () => {
  const text = `${IMPORTS}class Job(k: Int):\n  def run(xs: RDD[Int]) = xs.map(_ + k)\n`;
  const { diagnostics, unanalysed, rewrite } = await examined({ "Job.scala": text });
  assert.equal([unanalysed, diagnostics.length], [[], 1]);
  assert.equal(rewrite(diagnostics, { unsafe: false }).remaining, []);
});

test.run();
