import { check, fix, updateBaseline } from "spark-ser-fix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, FRAGILE, filesOf, fixable, project } from "../cli/support.js";

const inClass = (body) => `import org.apache.spark.rdd.RDD\nclass A(n: Int, values: RDD[Int]) {\n${body}\n}\n`;
const IGNORE = "// spark-ser-fix: ignore captures-this";

for (const [name, body, left, unused] of [
  ["above a def, for all of it", `${IGNORE}\ndef f = {\n  values.map(_ + n)\n  values.map(_ * n)\n}`, 0, 0],
  ["only for the next statement", `def f = {\n  ${IGNORE}\n  values.map(_ + n)\n  values.map(_ * n)\n}`, 1, 0],
  ["beside a statement, not for the next", `def f = {\n  values.map(_ + n) ${IGNORE}\n  values.map(_ * n)\n}`, 1, 0],
  ["on one link of a chain", `def f = values\n  .map(_ + n) ${IGNORE}\n  .map(_ * n)`, 1, 0],
  ["on the last link of a chain", `def f = values\n  .map(_ + n)\n  .collect() ${IGNORE}`, 0, 0],
  ["inside the closure", `def f = values.map { x =>\n  ${IGNORE}\n  x + n\n}`, 0, 0],
  ["with CRLF", `${IGNORE}\r\ndef f = values.map(_ + n)\r`, 0, 0],
  ["with a lone CR", `${IGNORE}\rdef f = values.map(_ + n)\rdef g = values.map(_ * n)`, 1, 0],
  ["with no rule", "/* spark-ser-fix: ignore -- known */ def f = values.map(_ + n)", 0, 0],
  ["not in a string", `val s = "${IGNORE}"\ndef f = values.map(_ + n)`, 1, 0],
  ["not with a mistyped rule", `${IGNORE}s\ndef f = values.map(_ + n)`, 1, 1],
  ["not with a mistyped verb", "// spark-ser-fix: disable captures-this\ndef f = values.map(_ + n)", 1, 1],
]) {
  test(`a suppression works ${name}`, async () => {
    const { findings, unusedSuppressions } = await check({
      sources: { "A.scala": inClass(body) },
      proposeFixes: false,
    });
    assert.equal([findings.length, unusedSuppressions.length], [left, unused]);
  });
}

test("a rule's level in the config does not raise its notes", async () => {
  const sources = { "A.scala": fixable(), "B.scala": FRAGILE };
  const { findings } = await check({ sources, level: "info", config: { rules: { "captures-this": "warning" } } });
  assert.equal(brief(findings), ["A.scala:5 warning captures-this", "B.scala:5 info captures-this"]);
});

test("an error that a fix eases to a note counts as fixed, and the note as hidden", async () => {
  const source = `import org.apache.spark.rdd.RDD
class A(var n: Int) extends Serializable {
  val log = org.apache.log4j.Logger.getLogger("a")
  def f(values: RDD[Int]) = values.map { x => log.info("x"); x }
}
`;
  const { fixed, findings, summary } = await fix({ sources: { "A.scala": source } });
  assert.equal([fixed.length, findings, summary.hidden.notes], [1, [], 1]);
});

test("a suppressed twin of a closure is left alone by the fix of the other", async () => {
  const twin = `values.map(_ + n) ${IGNORE}`;
  const source = inClass(`def f = {\n  values.map(_ + n)\n  ${twin}\n}`);
  const { changes, findings, summary } = await fix({ sources: { "A.scala": source } });
  assert.equal([findings, summary.fixed, summary.hidden.suppressed], [[], 1, 1]);
  assert.match(changes[0].after, twin);
});

async function withBaseline(files, options = {}) {
  const here = project(files);
  const common = { cwd: here.folder, baseline: "baseline.json" };
  await updateBaseline({ ...common, ...options });
  return { here, common };
}

test("a baseline entry hides one finding, so a pasted copy is reported", async () => {
  const { here, common } = await withBaseline({ "A.scala": inClass("def old = values.map(_ + n)") });
  here.write({ "A.scala": inClass("def pasted = values.map(_ + n)\ndef old = values.map(_ + n)") });
  assert.equal(brief((await check(common)).findings), ["A.scala:3 error captures-this"]);
  here.write({ "A.scala": inClass("def renamed = values.map(_ + n)") });
  assert.equal((await check(common)).findings, []);
});

test("a baselined note that becomes an error is reported", async () => {
  const { here, common } = await withBaseline({ "A.scala": FRAGILE }, { level: "info" });
  here.write({ "A.scala": fixable("Fragile") });
  assert.equal(filesOf((await check(common)).findings), ["A.scala"]);
});

test("a run on some files neither drops nor calls stale the entries of others", async () => {
  const { here, common } = await withBaseline({ "A.scala": fixable("A"), "B.scala": fixable("B") });
  here.write({ "A.scala": "" });
  assert.equal(filesOf((await check({ ...common, paths: ["A.scala"] })).staleBaseline), ["A.scala"]);
  await updateBaseline({ ...common, paths: ["A.scala"] });
  assert.equal(filesOf(JSON.parse(here.read("baseline.json")).entries), ["B.scala"]);
});

test("a baseline that is missing, newer or something else is an error, and is not overwritten", async () => {
  const here = project({ "A.scala": fixable(), "new.json": { version: 2 }, "package.json": { name: "x" } });
  const message = (run, baseline) => run({ cwd: here.folder, baseline }).catch((error) => error.message);
  assert.match(await message(check, "none.json"), "--update-baseline writes it");
  assert.match(await message(check, "new.json"), "version 2 needs a newer spark-ser-fix");
  assert.match(await message(updateBaseline, "package.json"), "package.json: name is not a known key");
  assert.match(await message(updateBaseline, undefined), "no baseline file is named");
  assert.is(here.read("package.json"), '{"name":"x"}');
});

test.run();
