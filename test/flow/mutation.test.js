import { test } from "uvu";
import * as assert from "uvu/assert";
import { MAX_ALIASES, mayChange, mutationsOf, reassignmentsOf } from "#src/flow/mutation.js";
import { isOnlyRead, isWrite } from "#src/flow/writes.js";
import { lines, scala, texts } from "./support.js";

const BUFFER = "val x = mutable.ArrayBuffer(1)";
const aliases = (count) => `${BUFFER}\nval a0 = x\n${lines(count - 1, (n) => `val a${n} = a${n - 1}`)}`;

const CASES = [
  ["an assignment", "var x = 1\nx = 2\nx += 1\nprintln(x)", ["x", "x"], ["x", "x"]],
  ["a bean setter", "@BeanProperty var x = 1\nsetX(2)", ["setX"], ["setX"]],
  ["a renamed import", "var x = 1\ndef f() = { import A.{x => y}; y = 2 }", ["y"], ["y"]],
  ["a renamed import with a comment", "var x = 1\ndef f() = { import A.{x /* as */ => y}; y = 2 }", ["y"], ["y"]],
  ["an insertion", `${BUFFER}\nx += 2\nx.size`, [], ["x"]],
  ["a change through a parameter", `${BUFFER}\ndef f(p: mutable.ArrayBuffer[Int]) = p.clear()\nf(x)`, [], ["p"]],
  ["a change in prose", `${BUFFER} // x += 2\nval s = "x.clear()"`, [], []],
  ["aliases within the bound", aliases(MAX_ALIASES - 1), [], []],
  ["an alias at the bound", aliases(MAX_ALIASES), [], [`a${MAX_ALIASES - 2}`]],
];
for (const [title, text, reassignments, mutations] of CASES) {
  test(title, () => {
    const { project, decl } = scala(`object A {\n${text}\n}`);
    assert.equal(texts(reassignmentsOf(project, decl("x"))), reassignments);
    assert.equal(texts(mutationsOf(project, decl("x"))), mutations);
  });
}

test("a value may change under an earlier name", () => {
  const changes = (use) => {
    const { project, decl } = scala(`object A {\n${BUFFER}\nval view: Seq[Int] = x\n${use}\n}`);
    return mayChange(project, decl("view"));
  };
  assert.equal([changes("x += 1"), changes("x.size")], [true, false]);
});

test("a use is a write, a read, or not known to be either", () => {
  const classify = (call) => {
    const { project, decl, probe } = scala(`object A {\n${BUFFER}\nprobe(x.${call})\n}`);
    const node = probe().callee.target;
    return [isWrite(project, { node, ref: { decl: decl("x") } }), isOnlyRead(project, node)];
  };
  assert.equal(classify("append(1)"), [true, false]);
  assert.equal(classify("take(1)"), [false, true]);
  assert.equal(classify("frobnicate(1)"), [false, false]);
});

test.run();
