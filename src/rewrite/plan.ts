/** Chooses the cure for one finding. */

import { TRANSFORMS } from "../../transforms/index.js";
import { copyRisk } from "../../transforms/support/copies.js";
import {
  type Attempt,
  allOf,
  type Cure,
  combined,
  isCure,
  isRefusal,
  type Job,
  refuse,
  type Transform,
} from "../../transforms/support/transform.js";
import { transientField } from "../../transforms/transient-field.js";
import { capturesOf } from "../analysis/capture/captures.js";
import { driverOnlyValue } from "../analysis/rules/driver-only-value.js";
import { type Fault, Weight } from "../analysis/serialization/faults.js";
import { isMarked } from "../analysis/serialization/instances.js";
import { faultsAt } from "../analysis/serialization/timing.js";
import type { Refusal, RuleId, TransformId } from "../engine/types.js";
import { generalAdvice } from "./advice.js";
import { best, Cutter } from "./cuts.js";
import { isConsistent } from "./edits.js";
import { riskOnceRunning, whyMustKeepThrowing } from "./once-running.js";

const ABOUT_SERIALIZING: RuleId[] = ["captures-this", "captures-unserializable", "missing-parent-constructor"];

/** A note is cured only by making the closure need less. */
function cureNote({ analysis, finding: { site } }: Job, cutter: Cutter): Attempt {
  if (!site.closure) return undefined;
  const { held, ownStatics } = capturesOf(analysis, site.closure);
  const uses = held.find((capture) => capture.held.is === "this")?.uses ?? ownStatics;
  return cutter.needs(uses, site.closure.node, false, []);
}

/** A Serializable class that holds a SparkContext can never serialize, so that is mended even if this closure no longer needs it. */
function contextFieldCures(job: Job, faults: Fault[]): Cure[] {
  return (
    faults
      .flatMap(({ step, causes }) => (step.kind === "capture" && step.capture.held.is === "this" ? causes : []))
      .flatMap((fault) => (fault.step.kind === "subclass" ? fault.causes : [fault]))
      .filter(
        ({ step, weight }) => step.kind === "field" && weight === Weight.Sure && isMarked(job.analysis, step.instance),
      )
      // The mark would let other closures run too.
      .filter(({ step }) => step.kind === "field" && !copyRisk(job.analysis, step.instance))
      .map((fault) => transientField.fault?.(fault, job, []))
      .filter(isCure)
  );
}

/** A driver-only value that the driver can read for the task, as a lazy broadcast is, stands in no cure's way. */
function withoutDriverOnly(job: Job, transforms: Transform[]): Attempt {
  const verdict = driverOnlyValue(job.analysis, job.finding.site);
  if (!verdict) return combined([]);
  const own = { ...job, finding: { ...job.finding, rule: verdict.rule } };
  const attempt = new Cutter(own, transforms).choose((transform) => transform.finding?.(own), []);
  return isCure(attempt)
    ? attempt
    : refuse(
        "the task also uses a driver-only value, which no copy can make work",
        "Join with the other data, or collect it and broadcast the result.",
      );
}

function cureSerializing(job: Job, cutter: Cutter, transforms: Transform[]): Attempt {
  const freed = withoutDriverOnly(job, transforms);
  if (!isCure(freed)) return freed;
  const faults = faultsAt(job.analysis, job.finding.site);
  const contexts = transforms.includes(transientField) ? contextFieldCures(job, faults) : [];
  return allOf([freed, cutter.faults(faults, []), ...contexts]);
}

function cureDriverOnly(job: Job, cutter: Cutter): Attempt {
  const own = cutter.choose((transform) => transform.finding?.(job), []);
  // The closure may hold more that is wrong than the value that it has just stopped using.
  const rest = isCure(own) ? cutter.faults(faultsAt(job.analysis, job.finding.site), []) : undefined;
  return isCure(rest) ? allOf([own, rest]) : own;
}

function onceRunning({ finding }: Job, attempt: Attempt): Attempt {
  const refusal = whyMustKeepThrowing(finding);
  if (refusal || !isCure(attempt)) return refusal ?? attempt;
  const risk = riskOnceRunning(finding);
  return risk ? { ...attempt, risks: [...attempt.risks, risk] } : attempt;
}

function cureWith(job: Job, transforms: Transform[]): Attempt {
  const { rule, level } = job.finding;
  const cutter = new Cutter(job, transforms);
  if (level === "info") return job.lastResort ? undefined : cureNote(job, cutter);
  if (ABOUT_SERIALIZING.includes(rule)) return onceRunning(job, cureSerializing(job, cutter, transforms));
  if (rule !== "driver-only-value") return cutter.choose((transform) => transform.finding?.(job), []);
  const attempt = cureDriverOnly(job, cutter);
  return isCure(attempt) ? onceRunning(job, attempt) : attempt;
}

/** When two parts of a cure edit the same text, one of their transforms is left out and the search starts again. */
function consistentCure(job: Omit<Job, "lastResort">, transforms: Transform[]): Attempt {
  const search = (among: Transform[]): Attempt =>
    best([false, true].map((lastResort) => () => cureWith({ ...job, lastResort }, among)));
  const attempt = search(transforms);
  if (!isCure(attempt) || isConsistent(attempt.edits)) return attempt;
  const others = transforms
    .filter(({ id }) => attempt.transforms.includes(id))
    .map((left) => () => {
      const other = search(transforms.filter((one) => one !== left));
      return isCure(other) && isConsistent(other.edits) ? other : undefined;
    });
  return best(others) ?? refuse("the parts of its cure get in each other's way", generalAdvice(job.finding).advice);
}

/** `banned` holds transforms whose cure did not pass the check. */
export function planCure(job: Omit<Job, "lastResort">, banned: TransformId[] = []): Cure | Refusal {
  const { only } = job.project.settings;
  const usable = TRANSFORMS.filter(({ id }) => !banned.includes(id));
  const attempt = consistentCure(
    job,
    usable.filter(({ id }) => only?.includes(id) ?? true),
  );
  if (isCure(attempt) && attempt.edits.length > 0) return attempt;
  const unrestricted = only && consistentCure(job, usable);
  if (isCure(unrestricted)) {
    return refuse(
      `its cure needs ${unrestricted.transforms.join(" and ")}, and --only leaves that out`,
      "Run again without --only.",
    );
  }
  return isRefusal(attempt) ? attempt : generalAdvice(job.finding);
}
