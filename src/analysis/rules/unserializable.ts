/**
 * What Spark writes does not serialize. Three rules share this one walk, and differ in where it ends:
 * `captures-this` when it starts at an enclosing instance, `missing-parent-constructor` when only reading back fails,
 * and `captures-unserializable` otherwise.
 */
import { simpleName } from "../../model/types.js";
import { RESOURCE_NAME, SERIALIZED_LAMBDA } from "../../spark/library-types.js";
import { culpritLabel, culpritName, holdersOn, leadingUse, pathSteps, unknownThing } from "../describe.js";
import type { Rule } from "../finding.js";
import {
  type Culprit,
  type Fault,
  type Link,
  pruned,
  via,
  Weight,
  weightOf,
  worstPath,
} from "../serialization/faults.js";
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

/** How many fields deep a type of unknown origin is still worth a warning. Below that it is nearly always plain data. */
const UNKNOWN_DEPTH = 1;

function withoutRemoteUnknowns(faults: Fault[]): Fault[] {
  const distant = pruned(faults, ({ step }) => step.kind !== "unknown" || RESOURCE_NAME.test(step.name));
  if (weightOf(distant) === weightOf(faults)) return distant;
  const done = new Set<Fault>();
  const near = (level: Fault[], fields: number): Fault[] =>
    level.flatMap((fault) => {
      const depth = fields + Number(fault.step.kind === "field");
      if (fault.causes.length === 0) return [fault];
      if (depth > UNKNOWN_DEPTH || done.has(fault)) return [];
      done.add(fault);
      return via(fault.step as Link, near(fault.causes, depth));
    });
  return near(faults, 0);
}

function headlineOf(end: Culprit): string {
  if (end.kind === "no-constructor") return `No valid constructor: ${culpritLabel(end)} cannot be read back`;
  if (culpritName(end) === SERIALIZED_LAMBDA)
    return "ClassCastException: a lambda cannot be read back while it holds the object whose field it is";
  return `Task not serializable: ${culpritLabel(end)}`;
}

export const unserializable: Rule = (analysis, site) => {
  const found = faultsAt(analysis, site);
  const all = weightOf(found) === Weight.Doubt ? withoutRemoteUnknowns(found) : found;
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
      ? `Cannot tell whether ${/^[a-z]/.test(simpleName(end.name)) ? unknownThing(end) : culpritLabel(end)} serializes`
      : `Task may not be serializable: ${culpritLabel(end)}`;
  const cannotRead = end.kind === "no-constructor";
  return {
    rule: cannotRead ? "missing-parent-constructor" : startsAtThis(path) ? "captures-this" : "captures-unserializable",
    level: isSure ? "error" : "warning",
    message: isSure ? headlineOf(end) : `${worry} (${doubtOn(path)})`,
    steps,
    focus: first?.kind === "capture" ? leadingUse(first.capture)?.entry : undefined,
    culprit: culpritName(end),
    holders: holdersOn(path),
  };
};
