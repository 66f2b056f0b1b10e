/** What to say when no transform has anything to offer. */

import type { TracedUse } from "../analysis/capture/captures.js";
import type { Finding } from "../analysis/finding.js";
import type { Culprit } from "../analysis/serialization/faults.js";
import { UNREGISTERED_ACCUMULATOR } from "../catalog/library-results.js";
import { type Refusal, refuse } from "../core/diagnostic.js";
import { isStaticObject } from "../semantic/declarations.js";
import { CAPTURES_THIS } from "./captures-this.js";
import { culpritLabel, culpritName, snippet } from "./describe.js";
import { RULES } from "./registry.js";

export function generalAdvice({ rule }: Finding): Refusal {
  return RULES[rule].advice;
}

export function adviceForUse({ how, decl, node, self }: TracedUse): Refusal {
  if (how === "constructor")
    return refuse(
      "on Scala 3, every lambda in the constructor of a nested class holds the instance",
      "Make the val a def or a lazy val, or move the class to the top level.",
    );
  if (self && isStaticObject(self) && decl?.kind === "def") {
    return refuse(
      `\`${decl.name}\` is already in a top-level object, so there is nowhere better to move it`,
      `Leave it. If you nest ${self.name} or paste it into a shell, it has to serialize, with all its fields.`,
    );
  }
  const what =
    how === "this" || (!decl && node.kind === "select")
      ? "the closure uses `this` itself"
      : `the closure needs ${decl ? `\`${decl.name}\`` : snippet(node)}, which cannot be copied or moved`;
  return refuse(what, CAPTURES_THIS.advice.advice);
}

const vague = new WeakSet<Refusal>();

/** Whether it only names the culprit. A transform's own reason says more. */
export function isVague(refusal: Refusal): boolean {
  return vague.has(refusal);
}

export function adviceForCulprit(culprit: Culprit, { site }: Finding): Refusal {
  const name = culpritLabel(culprit);
  if (culprit.kind === "unknown")
    return refuse(
      `the tool cannot tell whether ${name} serializes`,
      "Fetch the build's dependencies, or list it under `serializableTypes` or `unserializableTypes` in spark-ser-fix.json.",
    );
  if (culpritName(culprit) === UNREGISTERED_ACCUMULATOR)
    return refuse(
      "the accumulator was never registered",
      "Make it with `sc.longAccumulator` or the like, or pass it to `sc.register` before the job.",
    );
  if (culprit.kind === "library" && culprit.expr?.kind === "return")
    return refuse("the function has a `return`", "Remove the `return` from the function: use `if`/`else`.");
  if (site.role === "result")
    return refuse(
      `${name} does not serialize, so it cannot leave a task`,
      "Turn it into plain data, such as a String or a case class, in a `map` before the collect or the shuffle.",
    );
  const refusal = refuse(
    `${name} does not serialize, and the tool cannot build another in the task`,
    "Build it inside the task, at the start of `mapPartitions` or `foreachPartition`, and close it there if it needs closing.",
  );
  vague.add(refusal);
  return refusal;
}
