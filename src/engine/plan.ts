/** Chooses the cure for one finding. */

import { TRANSFORMS } from "../../transforms/index.js";
import { transientField } from "../../transforms/transient-field.js";
import { capturesOf } from "../analysis/capture/captures.js";
import { faultsAt } from "../analysis/serialization/at-write-time.js";
import { Confidence, type Fault } from "../analysis/serialization/faults.js";
import { isMarked } from "../analysis/serialization/instances.js";
import type { Refusal } from "../core/diagnostic.js";
import { isRefusal, refuse } from "../core/diagnostic.js";
import type { RuleId, TransformId } from "../core/ids.js";
import { isConsistent } from "../fix/edits.js";
import { copyRisk } from "../fix/safety/copies.js";
import { allOf, combined, type Fix, type FixContext, type FixResult, isFix, type Transform } from "../fix/transform.js";
import { generalAdvice } from "../rules/advice.js";
import { driverOnlyValue } from "../rules/driver-only-value.js";
import { best, FixPlanner } from "./fix-planner.js";
import { riskOnceRunning, whyMustKeepThrowing } from "./once-running.js";

const ABOUT_SERIALIZING: RuleId[] = ["captures-this", "captures-unserializable", "missing-parent-constructor"];

/** A note is cured only by making the closure need less. */
function cureNote({ analysis, finding: { site } }: FixContext, planner: FixPlanner): FixResult {
  if (!site.closure) return undefined;
  const { held, ownStatics } = capturesOf(analysis, site.closure);
  const uses = held.find((capture) => capture.held.is === "this")?.uses ?? ownStatics;
  return planner.needs(uses, site.closure.node, false, []);
}

/** A Serializable class that holds a SparkContext can never serialize, so that is mended even if this closure no longer needs it. */
function contextFieldCures(context: FixContext, faults: Fault[]): Fix[] {
  return (
    faults
      .flatMap(({ step, causes }) => (step.kind === "capture" && step.capture.held.is === "this" ? causes : []))
      .flatMap((fault) => (fault.step.kind === "subclass" ? fault.causes : [fault]))
      .filter(
        ({ step, confidence }) =>
          step.kind === "field" && confidence === Confidence.Certain && isMarked(context.analysis, step.instance),
      )
      // The mark would let other closures run too.
      .filter(({ step }) => step.kind === "field" && !copyRisk(context.analysis, step.instance))
      .map((fault) => transientField.fault?.(fault, context, []))
      .filter(isFix)
  );
}

/** A driver-only value that the driver can read for the task, as a lazy broadcast is, stands in no cure's way. */
function withoutDriverOnly(context: FixContext, transforms: Transform[]): FixResult {
  const verdict = driverOnlyValue(context.analysis, context.finding.site);
  if (!verdict) return combined([]);
  const own = { ...context, finding: { ...context.finding, rule: verdict.rule } };
  const attempt = new FixPlanner(own, transforms).choose((transform) => transform.finding?.(own), []);
  return isFix(attempt)
    ? attempt
    : refuse(
        "the task also uses a driver-only value, which no copy can make work",
        "Join with the other data, or collect it and broadcast the result.",
      );
}

function cureSerializing(context: FixContext, planner: FixPlanner, transforms: Transform[]): FixResult {
  const freed = withoutDriverOnly(context, transforms);
  if (!isFix(freed)) return freed;
  const faults = faultsAt(context.analysis, context.finding.site);
  const contexts = transforms.includes(transientField) ? contextFieldCures(context, faults) : [];
  return allOf([freed, planner.faults(faults, []), ...contexts]);
}

function cureDriverOnly(context: FixContext, planner: FixPlanner): FixResult {
  const own = planner.choose((transform) => transform.finding?.(context), []);
  // The closure may hold more that is wrong than the value that it has just stopped using.
  const rest = isFix(own) ? planner.faults(faultsAt(context.analysis, context.finding.site), []) : undefined;
  return isFix(rest) ? allOf([own, rest]) : own;
}

function onceRunning({ finding }: FixContext, attempt: FixResult): FixResult {
  const refusal = whyMustKeepThrowing(finding);
  if (refusal || !isFix(attempt)) return refusal ?? attempt;
  const risk = riskOnceRunning(finding);
  return risk ? { ...attempt, risks: [...attempt.risks, risk] } : attempt;
}

function cureWith(context: FixContext, transforms: Transform[]): FixResult {
  const { rule, level } = context.finding;
  const planner = new FixPlanner(context, transforms);
  if (level === "info") return context.lastResort ? undefined : cureNote(context, planner);
  if (ABOUT_SERIALIZING.includes(rule)) return onceRunning(context, cureSerializing(context, planner, transforms));
  if (rule !== "driver-only-value") return planner.choose((transform) => transform.finding?.(context), []);
  const attempt = cureDriverOnly(context, planner);
  return isFix(attempt) ? onceRunning(context, attempt) : attempt;
}

/** When two parts of a cure edit the same text, one of their transforms is left out and the search starts again. */
function consistentCure(context: Omit<FixContext, "lastResort">, transforms: Transform[]): FixResult {
  const search = (among: Transform[]): FixResult =>
    best([false, true].map((lastResort) => () => cureWith({ ...context, lastResort }, among)));
  const attempt = search(transforms);
  if (!isFix(attempt) || isConsistent(attempt.edits)) return attempt;
  const others = transforms
    .filter(({ id }) => attempt.transforms.includes(id))
    .map((left) => () => {
      const other = search(transforms.filter((one) => one !== left));
      return isFix(other) && isConsistent(other.edits) ? other : undefined;
    });
  return best(others) ?? refuse("the parts of its cure get in each other's way", generalAdvice(context.finding).advice);
}

/** `banned` holds transforms whose cure did not pass the check. */
export function planFix(context: Omit<FixContext, "lastResort">, banned: TransformId[] = []): Fix | Refusal {
  const { only } = context.project.settings;
  const usable = TRANSFORMS.filter(({ id }) => !banned.includes(id));
  const attempt = consistentCure(
    context,
    usable.filter(({ id }) => only?.includes(id) ?? true),
  );
  if (isFix(attempt) && attempt.edits.length > 0) return attempt;
  const unrestricted = only && consistentCure(context, usable);
  if (isFix(unrestricted)) {
    return refuse(
      `its cure needs ${unrestricted.transforms.join(" and ")}, and --only leaves that out`,
      "Run again without --only.",
    );
  }
  return isRefusal(attempt) ? attempt : generalAdvice(context.finding);
}
