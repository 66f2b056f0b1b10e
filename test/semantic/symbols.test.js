import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "#src/project/project.js";
import { resolveName } from "#src/semantic/scope.js";
import { externalMembers, symbolId } from "#src/semantic/symbols.js";
import { resolveType } from "#src/semantic/written-types.js";
import { nodesIn } from "#src/syntax/tree.js";

const INT = { name: "scala.Int", args: [] };
const method = (name, ...params) => ({ kind: "method", name, isStatic: false, typeParams: [], params, type: INT });
const BASE = {
  kind: "external-class",
  name: "lib.Base",
  form: "class",
  parents: [],
  members: [method("scale", { type: INT })],
};

function open(text) {
  const symbols = { classNamed: (name) => (name === BASE.name ? BASE : undefined) };
  const project = Project.of([{ path: "A.scala", text, module: { root: ".", scalaVersions: ["2.12"], symbols } }], {});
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
  const external = [BASE, ...externalMembers([BASE], "scale")].map(symbolId);
  assert.equal(idsIn("package lib\nclass Base { def scale(n: Int) = n }").slice(0, 2), external);
});

test("a wildcard import and a parent find what the module's symbols offer, and no more", () => {
  const { project, nodes } = open("package a\nimport lib._\nclass Job extends Base { def run = scale(other) }");
  assert.is(resolveType(project, nodes.find(({ kind }) => kind === "parent").type).name, "lib.Base");
  const [scale, other] = nodes.filter(({ kind }) => kind === "name").map((name) => resolveName(project, name));
  assert.equal([scale.library, scale.self.name, other.self], ["lib.Base.scale", "Job", undefined]);
});

test.run();
