import { applyPatch, parsePatch } from "diff";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { unifiedDiff } from "#src/api/patch.js";

test("hunks have three lines of context, and mark a missing final newline", () => {
  const before = [..."abcdefghijkl"].join("\n");
  assert.is(
    unifiedDiff("my job.scala", before, `A${before.slice(1)}\nm`),
    `--- a/my job.scala\t
+++ b/my job.scala\t
@@ -1,4 +1,4 @@
-a
+A
 b
 c
 d
@@ -9,4 +9,5 @@
 i
 j
 k
-l
\\ No newline at end of file
+l
+m
\\ No newline at end of file
`,
  );
});

test("a patch turns any text into any other", () => {
  const lines = fc.array(fc.constantFrom(..."abcdefghijklmnop", "", "", "}", "}"), { maxLength: 16, size: "max" });
  const property = fc.property(lines, lines, lines, lines, (above, old, fresh, below) => {
    const [before, after] = [old, fresh].map((middle) => [...above, ...middle, ...below].join("\n"));
    fc.pre(before !== after);
    const patch = unifiedDiff("A.scala", before, after);
    assert.is(applyPatch(before, patch), after);
    // `applyPatch` forgives a wrong line number.
    for (const { oldStart, lines: body } of parsePatch(patch)[0].hunks) {
      const expected = body.filter((line) => /^[ -]/.test(line)).map((line) => line.slice(1));
      assert.equal(before.split("\n").slice(oldStart - 1, oldStart - 1 + expected.length), expected);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.run();
