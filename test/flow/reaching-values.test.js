import { test } from "uvu";
import * as assert from "uvu/assert";
import { definedAs, literalOf, MAX_CONSTANT_HOPS, sourcesOf, valuesOf } from "#src/flow/reaching-values.js";
import { lines, scala, texts } from "./support.js";

const inObject = (text) => scala(`object A {\n${text}\n}`);

const VALUES = [
  ["def f(x: Int = 3) = x; f(1); f()", {}, ["1", "3"], true],
  ["def f(x: Int) = x; f(1); List(2).map(f)", {}, ["1"], false],
  ["var x = 1; x = 2", {}, ["1"], true],
  ["var x = 1; x = 2", { assigned: true }, ["1", "2"], true],
  ["case class C(x: Int); C(1).copy(2)", {}, ["1"], true],
  ["case class C(x: Int); C(1).copy(2)", { indirect: true }, ["1", "2"], true],
  ["for (x <- List(1)) ()", {}, [], false],
];
for (const [text, options, values, complete] of VALUES) {
  test(`${text} with ${JSON.stringify(options)}`, () => {
    const { project, decl } = inObject(text);
    const found = valuesOf(project, decl("x"), options);
    assert.equal([texts(found.values), found.complete], [values, complete]);
  });
}

test("sources go through vals, parameters and casts, and end in a cycle", () => {
  const { project, probe } = inObject(
    "val a: Any = b; val b: Any = a; def f(x: Int) = probe(x); f(a.asInstanceOf[Int])",
  );
  assert.equal(texts(sourcesOf(project, probe())), ["x", "a.asInstanceOf[Int]", "a", "b", "a"]);
});

test("a val is defined as its initializer, and a var is not", () => {
  const definitions = (text) => {
    const { project, probe } = inObject(text);
    return texts([definedAs(project, probe()), definedAs(project, probe(), { localOnly: true })]);
  };
  assert.equal(definitions("def f = { val x = 1; probe(x) }"), ["1", "1"]);
  assert.equal(definitions("val x = 1; def f = probe(x)"), ["1", "x"]);
  assert.equal(definitions("def f = { var x = 1; probe(x) }"), ["x", "x"]);
});

function literalIn(text) {
  const { project, probe } = inObject(text);
  return literalOf(project, probe());
}

test("a parameter is a literal if all calls agree, or the asker knows the call", () => {
  assert.is(literalIn('def f(x: String) = probe(x); f("a"); f("a")'), '"a"');
  const { project, probe, decl } = inObject("def f(x: Int) = probe(x); f(1); f(2)");
  assert.is(literalOf(project, probe()), undefined);
  const [, second] = valuesOf(project, decl("x")).values;
  assert.is(literalOf(project, probe(), new Map([[decl("x"), { args: [second], outer: new Map() }]])), "2");
});

test("a constant is unknown beyond the bound", () => {
  const through = (hops) => `val v1 = 7\n${lines(hops - 1, (n) => `val v${n + 1} = v${n}`)}\nprobe(v${hops})`;
  assert.is(literalIn(through(MAX_CONSTANT_HOPS)), "7");
  assert.is(literalIn(through(MAX_CONSTANT_HOPS + 1)), undefined);
});

test.run();
