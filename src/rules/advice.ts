/** What to say when no transform has anything to offer. */

import type { TracedUse } from "../analysis/capture/captures.js";
import type { Finding } from "../analysis/finding.js";
import type { Culprit } from "../analysis/serialization/faults.js";
import { type Refusal, refuse } from "../core/diagnostic.js";
import { isStaticObject } from "../semantic/declarations.js";
import { CAPTURES_THIS } from "./captures-this.js";
import { culpritLabel, snippet } from "./describe.js";
import { RULES } from "./registry.js";

export function generalAdvice({ rule }: Finding): Refusal {
  return RULES[rule].advice;
}

export function adviceForUse({ how, decl, node, self }: TracedUse): Refusal {
  if (how === "constructor")
    return refuse(
      "any lambda in this place holds the instance",
      "Make the val a def or a lazy val, or move the class to the top level.",
    );
  if (self && isStaticObject(self) && decl?.kind === "def") {
    return refuse(
      `\`${decl.name}\` is already in a top-level object, so there is nowhere better to move it`,
      `Nothing, unless ${self.name} is to be nested or pasted into a shell. Then it has to serialize, with all its fields.`,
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
      `nothing is known of ${name}`,
      "If it serializes, list it under `serializableTypes` in spark-ser-fix.json. If not, build it inside the task.",
    );
  if (site.role === "result")
    return refuse(
      `${name} does not serialize, so no task can hand one back`,
      "Turn it into plain data, such as a String or a case class, in a `map` before that.",
    );
  const refusal = refuse(
    `${name} does not serialize, and cannot safely be built again`,
    "Build it inside the task, at the start of `mapPartitions` or `foreachPartition`, and close it there if it needs closing.",
  );
  vague.add(refusal);
  return refusal;
}
