import { test } from "uvu";
import * as assert from "uvu/assert";
import { scala } from "#src/syntax/grammar/flatten.js";
import { parse } from "#src/syntax/lower/file.js";
import { outline, spanFaults } from "./outline.js";
import { SAMPLES } from "./samples.js";

await scala.load();

for (const [topic, rows] of Object.entries(SAMPLES)) {
  for (const [source, expected] of rows) {
    test(`${topic}: ${JSON.stringify(source)}`, () => {
      for (const text of [source, source.replace(/\r?\n/g, "\r\n")]) {
        const file = parse("A.scala", text);
        assert.is(outline(file), expected);
        assert.equal(file.errors, []);
        assert.equal(spanFaults(file), []);
      }
    });
  }
}

test("the scala3 option makes indentation count in a file that either version accepts", () => {
  assert.is(outline(parse("A.scala", "def f =\n  a\n  b", { scala3: true })), "def f = «a; b»");
});

test.run();
