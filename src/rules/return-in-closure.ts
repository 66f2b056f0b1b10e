/**
 *     def validate(): String = { amounts.foreach(amount => if (amount < 0) return "invalid"); "valid" }
 *
 * A `return` in a lambda leaves the enclosing method by throwing, and that method is running on the driver.
 */

import type { Analysis } from "../analysis/analysis.js";
import { refuse } from "../core/diagnostic.js";
import { closureOf, nonLocalReturnIn } from "../flow/closure.js";
import type { Site } from "../flow/site.js";
import { initializerOf } from "../semantic/declarations.js";
import { resolveReference } from "../semantic/typing.js";
import type { PartialFinding, Rule } from "./rule.js";

function check({ project }: Analysis, site: Site): PartialFinding | undefined {
  const named = site.value.kind === "name" ? resolveReference(project, site.value).local : undefined;
  const value = named?.kind === "binding" ? initializerOf(named) : undefined;
  const closure = site.closure ?? (value && closureOf(project, value, false));
  const exit = closure && nonLocalReturnIn(closure);
  if (!exit) return undefined;
  return {
    level: "error",
    message: "Return statements are not allowed in Spark closures",
    steps: [{ text: "has a `return`, which would have to leave a method on the driver", node: exit }],
    focus: exit,
  };
}

export const RETURN_IN_CLOSURE: Rule = {
  id: "return-in-closure",
  check,
  supersededBy: {},
  // Spark looks for a `return` in `foreachRDD` whether or not there is a checkpoint.
  ignoresPrecondition: ({ operator }) => operator.checkpoint === true,
  fixStrategy: "transform",
  advice: refuse(
    "the tool cannot tell whether the `return` should skip a record or end the job",
    "Use `if`/`else` or `filter` to skip a record, or `take(1)` to find one, and return on the driver.",
  ),
  page: {
    title: "A closure returns from the method around it",
    level: "error",
    why: [
      "In a lambda, `return` leaves the enclosing method, not the lambda. Scala does that by throwing an exception for the method to catch. The method is on the driver and the lambda is on an executor, so Spark refuses the closure.",
    ],
    example: `\
  import org.apache.spark.sql.SparkSession

  object Main {
    def run(spark: SparkSession): Any = {
      val amounts = spark.sparkContext.parallelize(Seq(5, -1, 7))
-     amounts.foreach(amount => if (amount < 0) return "invalid")
-     "valid"
+     if (amounts.filter(amount => amount < 0).isEmpty()) "valid" else "invalid"
    }
  }
`,
    symptom: "`foreach` throws `Return statements aren't allowed in Spark closures`.",
    fix: "To give the lambda's result, make that value its last expression. To stop early, let an action such as `isEmpty` or `take` bring the answer to the driver, and decide there.",
    falseFix:
      "`extends Serializable` changes nothing, since no instance is at fault. Deleting only the word `return` often compiles, and the code after it then runs when it should not.",
  },
};
