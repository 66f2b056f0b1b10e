import { test } from "uvu";
import * as assert from "uvu/assert";
import { scala } from "#src/syntax/grammar/flatten.js";
import { readTree } from "#src/syntax/grammar/read-tree.js";
import { lowerTree, parse } from "#src/syntax/lower/file.js";
import { descendants, outline } from "./outline.js";

await scala.load();

/** Rows of: source, node kind, the span to take from each such node, and the expected texts. */
const self = (node) => node;
const upTo = (end) => (node) => ({ start: node.start, end: node[end] });
const ROWS = [
  ["f { case a => b; c // d\n  case e => /* g */\n}", "case", self, ["case a => b; c", "case e =>"]],
  ["f { a => // b\n  c\n  d; // e\n}", "lambda", (n) => n.body, ["c\n  d"]],
  ["f { implicit a: A => b }", "lambda", self, ["implicit a: A => b"]],
  ["f(a ⇒ b)", "lambda", (n) => n.arrow, ["⇒"]],
  ["f( _ + a )", "lambda", self, ["_ + a"]],
  ["/** a */ @b\nprivate def c = d // e\n", "def", self, ["@b\nprivate def c = d"]],
  ["def a(b: B = c) = d", "def", upTo("equals"), ["def a(b: B = c) "]],
  ["def a: B // c\n\n", "def", self, ["def a: B"]],
  ['"😀"; lazy val `a b` = c', "val", (n) => n.keyword, ["val"]],
  ["val `a b` = c", "binding", (n) => n.nameSpan, ["`a b`"]],
  ["class A(@b private[c] val d: D)", "param", self, ["@b private[c] val d: D"]],
  [
    "class A[B](c: C) // d\n{ e }\nobject F extends G(h) {}",
    "class",
    upTo("headerEnd"),
    ["class A[B](c: C)", "object F extends G(h)"],
  ],
  ["class A extends B with C { d => e }", "class", (n) => n.body, ["{ d => e }"]],
  ["object A:\n  b\n  c // d\n\nend A\n", "class", (n) => n.body, [":\n  b\n  c"]],
  ["object A:\n  def b =\n    c\n  end b\nend A\n", "def", self, ["def b =\n    c\n  end b"]],
  ["def a =\n  val b = c\n  b // d\n\n// e\nf", "block", self, ["val b = c\n  b"]],
  ["a map b", "select", self, ["a map"]],
  ["new A(b)(c) .d", "new", self, ["new A(b)(c)"]],
  ['s"a $bc ${ d }"', "interpolation", (n) => n.parts[0], ["bc"]],
  ['s"a $bc ${ d }"', "block", self, ["{ d }"]],
  ["import a.b, c.{d}", "import", self, ["import a.b", "c.{d}"]],
  ["\uFEFFpackage a\nclass B\n// c\n", "package", self, ["package a\nclass B"]],
];

for (const [text, kind, pick, expected] of ROWS) {
  test(`${kind} in ${JSON.stringify(text)}`, () => {
    const spans = descendants(parse("A.scala", text))
      .filter((node) => node.kind === kind)
      .map(pick);
    assert.equal(
      spans.map(({ start, end }) => text.slice(start, end)),
      expected,
    );
  });
}

test("comments are listed, and nothing in a string is one", () => {
  const text = 'a // b\r\n/* c /* d */ */ "// e" + s"${f /* g */}" +/* h */ i';
  const found = parse("A.scala", text).comments.map(({ start, end }) => text.slice(start, end));
  assert.equal(found, ["// b", "/* c /* d */ */", "/* g */", "/* h */"]);
});

test("the flat tree survives being sent to another thread", () => {
  const text = "@a object B:\n  c.d // e\nend B";
  assert.is(outline(lowerTree("A.scala", text, structuredClone(readTree(text)))), "@a object B {c.d}");
});

test.run();
