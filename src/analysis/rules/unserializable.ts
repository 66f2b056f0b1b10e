/**
 * What Spark writes does not serialize. Three rules share this one walk, and differ in where it ends:
 * `captures-this` when it starts at an enclosing instance, `missing-parent-constructor` when only reading back fails,
 * and `captures-unserializable` otherwise.
 */
import { culpritLabel, culpritName, holdersOn, leadingUse, pathSteps } from "../describe.js";
import type { Rule } from "../finding.js";
import { type Culprit, type Fault, pruned, Weight, weightOf, worstPath } from "../serialization/faults.js";
import { faultsAt } from "../serialization/timing.js";

function startsAtThis(path: Fault["step"][]): boolean {
  const first = path.find(
    (step) =>
      step.kind === "field" || step.kind === "outer" || (step.kind === "capture" && step.capture.held.is === "this"),
  );
  return first !== undefined && first.kind !== "field";
}

function doubtOn(path: Fault["step"][]): string | undefined {
  const reasons = path.map((step) =>
    "why" in step ? step.why : step.kind === "capture" ? leadingUse(step.capture)?.unsure : undefined,
  );
  return reasons.findLast(Boolean);
}

export const unserializable: Rule = (analysis, site) => {
  const all = faultsAt(analysis, site);
  // Records are many and mostly data, so only a sure fault in one is worth a word.
  const threshold = site.role === "elements" || site.role === "result" ? Weight.Sure : Weight.Doubt;
  if (weightOf(all) < threshold) return undefined;
  const isReadFault = worstPath(all).at(-1)?.kind === "no-constructor";
  const writing = isReadFault ? pruned(all, ({ step }) => step.kind !== "no-constructor") : all;
  const faults = weightOf(writing) === weightOf(all) ? writing : all;
  const path = worstPath(faults);
  const end = path.at(-1) as Culprit;
  const isSure = weightOf(faults) === Weight.Sure;
  const [first] = path;
  const steps = pathSteps(path);
  const worry =
    end.kind === "unknown"
      ? `Cannot tell whether ${culpritLabel(end)} serializes`
      : `Task may not be serializable: ${culpritLabel(end)}`;
  const cannotRead = end.kind === "no-constructor";
  const headline = cannotRead
    ? `No valid constructor: ${culpritLabel(end)} cannot be read back`
    : `Task not serializable: ${culpritLabel(end)}`;
  return {
    rule: cannotRead ? "missing-parent-constructor" : startsAtThis(path) ? "captures-this" : "captures-unserializable",
    level: isSure ? "error" : "warning",
    message: isSure ? headline : `${worry} (${doubtOn(path)})`,
    steps,
    focus: first?.kind === "capture" ? leadingUse(first.capture)?.entry : undefined,
    culprit: culpritName(end),
    holders: holdersOn(path),
  };
};
