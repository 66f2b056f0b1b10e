import { applyPatch } from "diff";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { unifiedDiff } from "#src/run/patch.js";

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
  const lines = fc.array(fc.constantFrom(..."abcdefghijklmnop", "", "", "}", "}"), { maxLength: 40, size: "max" });
  const text = lines.map((list) => list.join("\n"));
  const property = fc.property(text, text, (before, after) => {
    fc.pre(before !== after);
    assert.is(applyPatch(before, unifiedDiff("A.scala", before, after)), after);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.run();
