import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "#src/project/project.js";
import { resolveName } from "#src/semantic/scope.js";
import { externalClass, externalMembers, symbolId } from "#src/semantic/symbols.js";
import { resolveType } from "#src/semantic/written-types.js";
import { nodesIn } from "#src/syntax/tree.js";

function open(text) {
  const project = Project.of(
    [{ path: "A.scala", text, module: { root: ".", scalaVersions: ["2.12"], sparkVersion: "3.5" } }],
    {},
  );
  return { project, nodes: nodesIn(project.file("A.scala")) };
}

function idsIn(text) {
  return open(text)
    .nodes.filter(({ kind }) => ["class", "def", "binding", "param"].includes(kind))
    .map(symbolId);
}

const JOB = `package a
class Job(limit: Int) {
  def run(n: Int) = { val x = 1; { val x = 2 } }
  def run(s: String) = new Runnable { def run() = () }
}
object Job { val limit = 1; class Part }`;

test("each declaration has an id of its own", () => {
  const ids = idsIn(JOB);
  assert.is(new Set(ids).size, ids.length);
  for (const id of ["a.Job#", "a.Job#limit", "a.Job#run(Int)", "a.Job#run(String)", "a.Job.limit", "a.Job.Part#"])
    assert.ok(ids.includes(id), id);
});

test("an edit elsewhere changes no id", () => {
  const after = idsIn(JOB.replace("  def run(n", "  // first\n  def other(n: Int) = { val x = 0 }\n  def run(n"));
  assert.equal(
    idsIn(JOB).filter((id) => !after.includes(id)),
    [],
  );
});

test("a class has the same ids in Scala source and outside it", () => {
  const { project, nodes } = open("");
  const random = externalClass(project, "java.util.Random", nodes[0]);
  const external = [random, ...externalMembers([random], "setSeed")].map(symbolId);
  assert.equal(idsIn("package java.util\nclass Random { def setSeed(n: Long) = () }").slice(0, 2), external);
});

test("a wildcard import and a parent find what the library's classes offer, and no more", () => {
  const { project, nodes } = open(
    "package a\nimport java.util._\nclass Job extends Random { def run = setSeed(other) }",
  );
  assert.is(resolveType(project, nodes.find(({ kind }) => kind === "parent").type).name, "java.util.Random");
  const [setSeed, other] = nodes.filter(({ kind }) => kind === "name").map((name) => resolveName(project, name));
  assert.equal([setSeed.library, setSeed.self.name, other.self], ["java.util.Random.setSeed", "Job", undefined]);
});

test.run();
