import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  callersOf,
  everyCallChain,
  implicitCallerOf,
  MAX_CALL_SITES,
  mayRepeat,
  searchCallers,
} from "#src/flow/callers.js";
import { callChain, scala, texts } from "./support.js";

const CALLERS = [
  ["a def", "f", "object A { def f() = 1; def g[T](x: T) = f() + x.f() }", ["f"], ["x.f"]],
  ["an unnamed apply", "apply", "object A { def apply(n: Int) = n }\nobject B { A(1) }", ["A"], []],
  ["a constructor", "C", "class C(n: Int)\nobject B { new C(1) }", ["C(1)"], []],
  ["an auxiliary constructor", "this", "class C(n: Int) { def this() = this(1) }\nobject B { new C() }", ["C()"], []],
  ["a setter", "n_=", "class C { def n = 1; def n_=(v: Int) = () }\nobject B { def g(c: C) = c.n = 2 }", [], ["c.n"]],
  ["a def named only in prose", "f", 'object A { def f() = 1 /* f() */; val s = "f()" }', [], []],
];
for (const [title, name, text, certain, possible] of CALLERS) {
  test(`the callers of ${title}`, () => {
    const { project, decl } = scala(text);
    const found = callersOf(project, decl(name));
    assert.equal([texts(found.certain), texts(found.possible)], [certain, possible]);
  });
}

const IMPLICIT_CALLERS = [
  ["f", "class C { def f() = 1 }", undefined],
  ["f", "trait T { def f(): Int }\nclass C extends T { override def f() = 1 }", undefined],
  ["main", "object A { def main(args: Array[String]) = () }", "launcher"],
  ["beforeAll", "class C extends org.scalatest.BeforeAndAfterAll { override def beforeAll() = () }", "framework"],
  ["getPartition", "class C extends org.apache.spark.Partitioner { override def getPartition(k: Any) = 0 }", "anyone"],
  ["convert", "object A { implicit def convert(s: String): Int = 1 }", "anyone"],
  ["withFilter", "class C { def withFilter(p: Int => Boolean) = this }", "anyone"],
  ["hashCode", "class C { override def hashCode = 1 }", "anyone"],
];
for (const [name, text, caller] of IMPLICIT_CALLERS) {
  test(`the implicit caller in ${text}`, () => {
    const { project, decl } = scala(text);
    assert.is(implicitCallerOf(project, decl(name)), caller);
  });
}

const isInTop = (_, callable) => callable?.name === "top";

function searchForTop(text, options) {
  const { project, probe } = scala(`object A {\n${text}\n}`);
  return searchCallers(project, [probe()], (...at) => (isInTop(...at) ? "found" : "follow"), options);
}

test("a search follows chains, and ends in a cycle", () => {
  assert.is(searchForTop(`${callChain(3)}\ndef top() = f3()`), "yes");
  assert.is(searchForTop(`${callChain(3, "probe(f3())")}\ndef top() = 1`), "no");
});

test("a search can leave out possible callers", () => {
  const text = "def f() = probe(1)\ndef top[T](x: T) = x.f()";
  assert.equal([searchForTop(text), searchForTop(text, { certainOnly: true })], ["yes", "no"]);
});

test("a search answers unknown at its bound", () => {
  assert.is(searchForTop(callChain(MAX_CALL_SITES - 1)), "no");
  assert.is(searchForTop(callChain(MAX_CALL_SITES)), "unknown");
});

test("every chain passes only if no caller is left over", () => {
  const answer = (text) => {
    const { project, probe } = scala(`object A {\n${text}\ndef top() = f0()\n}`);
    return everyCallChain(project, probe(), isInTop);
  };
  assert.equal(
    [0, 1, MAX_CALL_SITES].map((count) => answer(callChain(count))),
    ["yes", "no", "unknown"],
  );
});

test("code may repeat in a loop, with two callers, by recursion, and at the bound", () => {
  const repeats = (text) => {
    const { project, probe } = scala(`object A {\n${text}\n}`);
    return mayRepeat(project, probe());
  };
  assert.not.ok(repeats(callChain(3)));
  assert.ok(repeats(`${callChain(3)}\nwhile (true) f3()`));
  assert.ok(repeats(`${callChain(3)}\nf1()`));
  assert.ok(repeats(callChain(3, "probe(1) + f3()")));
  assert.ok(repeats(callChain(MAX_CALL_SITES)));
});

test.run();
