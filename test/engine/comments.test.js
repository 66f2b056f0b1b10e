import { test } from "uvu";
import * as assert from "uvu/assert";
import { lineNamed } from "../support/lines.js";
import { runTool } from "../support/tool.js";

/** By what is written: a class with a gap, `§`, in which a comment must not change the fix. */
const JOBS = {
  "val localK = k": "class A(k: Int) { def f(r: RDD[Int]) = r.map(_ * k §) }",
  "private def §default(": "class A { private def §default(n: Int) = n + 1; def f(r: RDD[Int]) = r.map(default) }",
  "[T§](implicit tag: ClassTag[T])": "class A[T: ClassTag§] { def f(r: RDD[T]) = r.map(x => Array(x)) }",
};

for (const [written, code] of Object.entries(JOBS))
  for (const gap of ["", "/* localK tag def ] */"])
    test(`writes ${written.replace("§", gap)}, with ${gap || "no comment"}`, async () => {
      const text = `import org.apache.spark.rdd.RDD\nimport scala.reflect.ClassTag\n${code.replace("§", gap)}\n`;
      const { files } = await runTool({ "A.scala": text }, lineNamed("2.12"));
      assert.match(files["A.scala"], written.replace("§", gap));
    });

test.run();
