import fs from "node:fs";
import * as library from "spark-ser-fix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { brief, execute, filesOf, fixable, MANUAL, project, ROOT } from "../cli/support.js";

const { check, preview, fix, InputError } = library;

test("the library exports these and no more", () => {
  assert.equal(Object.keys(library), ["InputError", "check", "fix", "preview", "render", "updateBaseline"]);
});

test("fix works on text in memory, keeps a byte-order mark, and touches no file", async () => {
  const here = project({ "A.scala": "// on disk\n" });
  const before = `\ufeff${fixable()}`;
  const { changes, fixed, findings, summary } = await fix({
    cwd: here.folder,
    sources: { "A.scala": before, "L.scala": MANUAL },
  });
  assert.equal(
    [brief(fixed), brief(findings)],
    [["A.scala:5 error captures-this"], ["L.scala:5 error driver-only-value"]],
  );
  assert.equal([changes[0].before, changes[0].after[0], summary.filesWritten], [before, "\ufeff", 0]);
  assert.equal((await check({ sources: { "A.scala": changes[0].after } })).findings, []);
  assert.is(here.read("A.scala"), "// on disk\n");
});

test("paths and exclude choose among sources", async () => {
  const sources = { "a/A.scala": fixable("A"), "a/old/B.scala": fixable("B"), "c/C.scala": fixable("C") };
  assert.equal(filesOf((await check({ sources, paths: ["a"], exclude: ["old"] })).findings), ["a/A.scala"]);
});

test("on disk, check proposes, preview plans, and only fix writes", async () => {
  const here = project({ "A.scala": fixable() });
  const options = { cwd: here.folder };
  const [quick, checked, planned] = [
    await check({ ...options, proposeFixes: false }),
    await check(options),
    await preview(options),
  ];
  assert.equal([quick.findings[0].fix, quick.summary.fixable], [null, null]);
  assert.equal([checked.findings[0].fix.transforms, checked.changes], [["hoist-member"], []]);
  assert.is(here.read("A.scala"), fixable());
  await fix(options);
  assert.is(here.read("A.scala"), planned.changes[0].after);
});

test("confirm chooses among the fixes", async () => {
  const sources = { "A.scala": fixable("A"), "B.scala": fixable("B") };
  const result = await fix({ sources, confirm: ({ changes }) => (changes[0].file === "B.scala" ? "yes" : "no") });
  assert.equal([filesOf(result.changes), filesOf(result.findings)], [["B.scala"], ["A.scala"]]);
});

for (const [options, message] of [
  [{ path: ["src"] }, "options.path is not a known key; did you mean paths?"],
  [{ paths: "src" }, "options.paths must be a list"],
  [{ level: "note" }, "options.level must be one of"],
  [{ sources: { "A.scala": 1 } }, 'options.sources["A.scala"] must be of type string'],
  [{ sources: {}, paths: ["src"] }, "src: matches nothing"],
  [{ sources: {}, verify: "true" }, "options.verify needs files on disk"],
  [{ sources: {}, config: { rules: [] } }, "config.rules must be an object"],
]) {
  test(`${JSON.stringify(options)} is an InputError`, async () => {
    const error = await fix({ cwd: project().folder, ...options }).catch((thrown) => thrown);
    assert.instance(error, InputError);
    assert.match(error.message, message);
  });
}

test("the examples in docs/api.md run", async () => {
  const here = project({ "src/main/scala/A.scala": fixable("A"), "src/main/scala/L.scala": MANUAL });
  fs.mkdirSync(here.path("node_modules"));
  fs.symlinkSync(ROOT, here.path("node_modules/spark-ser-fix"));
  const examples = [...fs.readFileSync(`${ROOT}/docs/api.md`, "utf8").matchAll(/```js\n(.*?)```/gs)];
  const [inMemory, onDisk] = await Promise.all(
    examples.map(([, code]) => execute(process.execPath, ["--input-type=module", "-e", code], { cwd: here.folder })),
  );
  assert.equal([inMemory.stderr, onDisk.stderr], ["", ""]);
  assert.match(inMemory.stdout, /val \w+ = factor/);
  assert.match(onDisk.stdout, /^Fixed 1\nsrc\/main\/scala\/L.scala:5 /);
});

test.run();
