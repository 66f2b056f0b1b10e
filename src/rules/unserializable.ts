/**
 * What Spark writes does not serialize. Three rules share this one walk, and differ in where it ends:
 * `captures-this` when it starts at an enclosing instance, `missing-parent-constructor` when only reading back fails,
 * and `captures-unserializable` otherwise.
 */
import { faultsAt } from "../analysis/serialization/at-write-time.js";
import {
  Confidence,
  type Culprit,
  confidenceOf,
  type Fault,
  type Link,
  pruned,
  via,
  worstPath,
} from "../analysis/serialization/faults.js";
import { RESOURCE_NAME, SERIALIZED_LAMBDA } from "../catalog/library-types.js";
import { simpleName } from "../semantic/types.js";
import { culpritLabel, culpritName, holdersOn, leadingUse, pathSteps, unknownThing } from "./describe.js";
import type { Rule } from "./finding.js";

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

/**
 * A doubt is worth a warning only near the closure. Further down, a type of unknown origin is nearly always plain data,
 * and a chain of guesses about subclasses and arguments nearly always leads astray.
 */
const REMOTENESS = { unknownData: 1, other: 3 };

function nearDoubts(faults: Fault[], distance = 0, seen = new Map<Fault, number>()): Fault[] {
  return faults.flatMap((fault) => {
    const { step, causes } = fault;
    const isData = step.kind === "unknown" && !RESOURCE_NAME.test(step.name);
    if (causes.length === 0) return isData && distance > REMOTENESS.unknownData ? [] : [fault];
    const next = distance + Number(step.kind === "field" || step.kind === "uncertain");
    if (next > REMOTENESS.other || (seen.get(fault) ?? Number.POSITIVE_INFINITY) <= next) return [];
    seen.set(fault, next);
    return via(step as Link, fault.confidence === Confidence.Certain ? causes : nearDoubts(causes, next, seen));
  });
}

function headlineOf(end: Culprit): string {
  if (end.kind === "no-constructor") return `No valid constructor: ${culpritLabel(end)} cannot be read back`;
  if (culpritName(end) === SERIALIZED_LAMBDA)
    return "ClassCastException: a lambda cannot be read back while it holds the object whose field it is";
  return `Task not serializable: ${culpritLabel(end)}`;
}

export const unserializable: Rule = (analysis, site) => {
  const found = faultsAt(analysis, site);
  // Whoever broadcasts a value, or makes it the zero of a fold, has thought about its travelling.
  const isMeantToTravel = site.role === "value" && /^broadcast$|[aA]ggregate|^fold/.test(site.method);
  const all =
    confidenceOf(found) === Confidence.Possible
      ? nearDoubts(found, isMeantToTravel ? REMOTENESS.unknownData + 1 : 0)
      : found;
  // Records are many and mostly data, so only a sure fault in one is worth a word.
  const threshold = site.role === "elements" || site.role === "result" ? Confidence.Certain : Confidence.Possible;
  if (confidenceOf(all) < threshold) return undefined;
  const isReadFault = worstPath(all).at(-1)?.kind === "no-constructor";
  const writing = isReadFault ? pruned(all, ({ step }) => step.kind !== "no-constructor") : all;
  const faults = confidenceOf(writing) === confidenceOf(all) ? writing : all;
  const path = worstPath(faults);
  const end = path.at(-1) as Culprit;
  const isSure = confidenceOf(faults) === Confidence.Certain;
  const [first] = path;
  const steps = pathSteps(path);
  const worry =
    end.kind === "unknown"
      ? `Cannot tell whether ${!end.cls && /^[a-z]/.test(simpleName(end.name)) ? unknownThing(end) : culpritLabel(end)} serializes`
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
