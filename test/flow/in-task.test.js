import { test } from "uvu";
import * as assert from "uvu/assert";
import { MAX_CALL_SITES } from "#src/flow/callers.js";
import { mayRunInTask, runsOnlyInTasks } from "#src/flow/in-task.js";
import { callChain, scala } from "./support.js";

/** `mayRunInTask` for "escaping", "stored" and "none", then `runsOnlyInTasks`. */
function answers(text) {
  const { project, probe } = scala(`class Job(numbers: RDD[Int]) {\n${text}\n}`);
  const may = ["escaping", "stored", "none"].map((functions) => mayRunInTask(project, [probe()], { functions }));
  return [...may, runsOnlyInTasks(project, probe())];
}

const CASES = [
  ["in a shipped function", "numbers.map(n => probe(n))", [true, true, true, true]],
  ["far below a shipped function", `${callChain(9)}\nnumbers.map(_ + f9())`, [true, true, true, true]],
  ["called by both sides", `${callChain(1)}\nnumbers.map(_ + f1())\nf1()`, [true, true, true, false]],
  ["called by the driver", `${callChain(1)}\nf1()`, [false, false, false, false]],
  ["run by a local collection", "List(1).map(n => probe(n))", [false, false, false, false]],
  ["in a stored function", "val g = (n: Int) => probe(n)", [true, true, false, false]],
  ["in a callback", "Parser.action(n => probe(n))", [true, false, false, false]],
  ["only called implicitly", "override def toString = probe(1)", [true, true, true, false]],
  ["also called by name", "def update(n: Int) = probe(n)\nupdate(1)", [true, true, false, false]],
  ["in a method that `for` calls", "def foreach(g: Int => Unit) = probe(1)", [true, true, true, false]],
  ["at the bound", `${callChain(MAX_CALL_SITES)}\nnumbers.map(_ + f${MAX_CALL_SITES}())`, [true, true, true, false]],
  ["at the bound, with no task in sight", callChain(MAX_CALL_SITES), [true, true, true, false]],
];
for (const [title, text, expected] of CASES) test(`code ${title}`, () => assert.equal(answers(text), expected));

test("a function that a site ships by name counts once the site is given", () => {
  const { project, probe, sites } = scala("class Job(xs: RDD[Int]) { val g = (n: Int) => probe(n); xs.map(g) }");
  assert.not.ok(mayRunInTask(project, [probe()], { functions: "none" }));
  assert.ok(mayRunInTask(project, [probe()], { functions: "none", sites: sites() }));
});

test.run();
