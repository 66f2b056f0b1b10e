import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scala } from "#src/syntax/grammar/flatten.js";
import { UnreadableSource } from "#src/syntax/limits.js";
import { parse } from "#src/syntax/lower/file.js";
import { outline, spanFaults } from "./outline.js";
import { SAMPLES } from "./samples.js";

await scala.load();

const BROKEN = [
  "class A { def b = c",
  "class A { } }",
  "f(a, [b)",
  'val a = "b\nval c = d',
  's"${a"',
  "a /* b",
  "val a = ",
  "val a = val b = c",
  "f(val a = b)",
  "f(a => val b = a; b)",
  "if (a) val b = c",
  "lazy a = b",
  "else a",
  "a.",
  "def = 1",
  "val a = <b>",
  "\u0000\u0001",
  "<<<<<<< HEAD\nval a = 1\n=======\nval a = 2\n>>>>>>> b",
];

for (const text of BROKEN) {
  test(`reports ${JSON.stringify(text)}`, () => {
    const file = parse("A.scala", text);
    assert.not.equal(file.errors, []);
    assert.equal(spanFaults(file), []);
  });
}

test("an indented body is an error where the file is known to be Scala 2", () => {
  assert.not.equal(parse("A.scala", "def a =\n  val b = c\n  b", { scala3: false }).errors, []);
});

test("an empty file is clean", () => {
  for (const text of ["", " \n", "// a", ";"]) {
    const { statements, errors } = parse("A.scala", text);
    assert.equal([statements, errors], [[], []]);
  }
});

test("a fault costs only its own statement", () => {
  const text = "class A {\n  def b = c.map { case d =>\n    e\n    val = 1\n    f\n  }\n  val g = h\n}";
  const file = parse("A.scala", text);
  assert.is(outline(file), "class A {def b = c.map({case d → «e; opaque(); f»}); val g = h}");
  assert.equal(
    file.errors.map(({ start, end }) => text.slice(start, end)),
    ["val = 1"],
  );
});

test("the blocks of an unreadable statement are kept", () => {
  assert.is(outline(parse("A.scala", "def a(b: ) = { c }\nd")), "opaque({c}); d");
});

const repeat = (count, part, separator) => Array(count).fill(part).join(separator);

test("long chains are read", () => {
  for (const text of [
    repeat(1000, "a", " + "),
    repeat(1000, "a", " :: "),
    `df${repeat(1000, '\n  .withColumn("a", b)', "")}`,
    repeat(500, "if (a) b", "\nelse "),
    `Seq(${repeat(20000, "1", ", ")})`,
  ]) {
    assert.equal(parse("A.scala", text).errors, []);
  }
});

test("nesting past the limits is refused", () => {
  for (const text of [
    "(".repeat(100000),
    's"${'.repeat(1000),
    repeat(50000, "a", " + "),
    `a${".b()".repeat(5000)}`,
    repeat(5000, "if (a) b", " else "),
    `{ ${"a => ".repeat(5000)} }`,
  ]) {
    assert.throws(
      () => parse("A.scala", text),
      (error) => error instanceof UnreadableSource && /nests too deeply/.test(error.message),
    );
  }
});

test("mutated source never crashes the parser, and its spans nest", () => {
  const sources = Object.values(SAMPLES).flatMap((rows) => rows.map(([source]) => source));
  const marks = [
    ..."(){}[]\"'`$_@:;,.=<>|*\n",
    "=>",
    "\n  ",
    "/*",
    '"""',
    " case ",
    " new ",
    " if ",
    " with ",
    " match ",
    "",
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(fc.constantFrom(...marks), fc.constantFrom(...sources)));
  const mutant = fc
    .tuple(fc.constantFrom(...sources), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([source, edits]) =>
      edits.reduce((text, [place, cut, insert]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + insert + text.slice(at + cut);
      }, source),
    );
  fc.assert(
    fc.property(mutant, (text) => assert.equal(spanFaults(parse("A.scala", text)), [])),
    { seed: 1, numRuns: 1000 },
  );
});

test.run();
