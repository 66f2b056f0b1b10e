/** What to say when no transform has anything to offer. */

import type { TracedUse } from "../analysis/capture/captures.js";
import type { Finding } from "../analysis/finding.js";
import type { Culprit } from "../analysis/serialization/faults.js";
import type { Refusal } from "../core/diagnostic.js";
import { refuse } from "../core/diagnostic.js";
import type { RuleId } from "../core/ids.js";
import { isStaticObject } from "../semantic/declarations.js";
import { culpritLabel, snippet } from "./describe.js";

const BY_RULE: Record<RuleId, Refusal> = {
  "captures-this": refuse(
    "no transform applies here",
    "Copy what the closure needs into local vals, or move its code to a top-level object.",
  ),
  "captures-unserializable": refuse(
    "no transform applies here",
    "Build the value inside the task, or ship only the plain data that it is made from.",
  ),
  "driver-only-value": refuse(
    "no local copy can make it work in a task",
    "Join with the other data, or collect it and broadcast the result. To run a query for each row, collect the rows first.",
  ),
  "return-in-closure": refuse(
    "what the `return` was meant to stop cannot be guessed",
    "Use `if`/`else` or `filter` to skip a record, or `take(1)` to find one, and return on the driver.",
  ),
  "null-on-executor": refuse(
    "the field cannot be set again in a task",
    "Make it a `@transient lazy val`, or copy its value into a local val before the closure.",
  ),
  "missing-parent-constructor": refuse(
    "no transform applies here",
    "Make the parent Serializable, or give it a constructor without arguments.",
  ),
  "lost-update": refuse(
    "the tasks' changes have to be brought back explicitly",
    "Return the values and `collect` or `reduce` them, or use an accumulator.",
  ),
  "differs-on-cluster": refuse(
    "the cure is a change of structure",
    "Build the session and the settings inside `main`, and hand tasks what they need in local vals or a broadcast.",
  ),
};

export function generalAdvice({ rule }: Finding): Refusal {
  return BY_RULE[rule];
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
      `Nothing, unless ${self.name} is to be nested or pasted into a shell. Then make it Serializable.`,
    );
  }
  const what =
    how === "this" || (!decl && node.kind === "select")
      ? "the closure uses `this` itself"
      : `the closure needs ${decl ? `\`${decl.name}\`` : snippet(node)}, which cannot be copied or moved`;
  return refuse(what, BY_RULE["captures-this"].advice);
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
