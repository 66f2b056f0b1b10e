/** Chooses the cure for one finding: the earliest cut on every way from the closure to a culprit. */
import { TRANSFORMS } from "../../transforms/index.js";
import { sharedStateRisk } from "../../transforms/support/task-hazards.js";
import {
  type Attempt,
  allOf,
  type Cure,
  combined,
  isRefusal,
  type Job,
  type Need,
  refuse,
  type Transform,
} from "../../transforms/support/transform.js";
import { transientField } from "../../transforms/transient-field.js";
import { capturesOf, lateUsesOf, type TracedUse } from "../analysis/capture/captures.js";
import type { Use } from "../analysis/capture/uses.js";
import { driverOnlyValue } from "../analysis/rules/driver-only-value.js";
import { lostUpdate } from "../analysis/rules/lost-update.js";
import { type Culprit, type Fault, Weight } from "../analysis/serialization/faults.js";
import { isMarked } from "../analysis/serialization/instances.js";
import { faultsAt, settle } from "../analysis/serialization/timing.js";
import type { Refusal, TransformId } from "../engine/types.js";
import { isStaticObject } from "../model/declarations.js";
import { contains } from "../model/tree.js";
import type { Node } from "../syntax/ast.js";
import { adviceForCulprit, adviceForUse, generalAdvice } from "./advice.js";
import { isConsistent } from "./edits.js";

/** Beyond this many edited fields and classes, a cure is a redesign that a person should make. */
const MAX_STEPS_AWAY = 6;
const MAX_DEPTH = 12;

/** The first safe cure, or else the first unsafe one, or else the first reason. */
function best(options: (() => Attempt)[]): Attempt {
  let [unsafe, refusal]: [Cure?, Refusal?] = [];
  for (const option of options) {
    const attempt = option();
    if (isRefusal(attempt)) refusal ??= attempt;
    else if (attempt?.risks.length === 0) return attempt;
    else unsafe ??= attempt;
  }
  return unsafe ?? refusal;
}

class Planner {
  constructor(
    private readonly job: Job,
    private readonly transforms: Transform[],
  ) {}

  /** A cure counts only with the cures of whatever it makes the closure hold instead. */
  private completed(attempt: Attempt, above: Fault[]): Attempt {
    if (!attempt || isRefusal(attempt) || attempt.inherited.length === 0) return attempt;
    const { project, finding } = this.job;
    const rest = settle(project, attempt.inherited, finding.site).filter(({ weight }) => weight >= Weight.Doubt);
    if (rest.length > 0 && (finding.level === "info" || above.length > MAX_DEPTH)) return generalAdvice(finding);
    return allOf([{ ...attempt, inherited: [] }, this.faults(rest, above)]);
  }

  needs(uses: TracedUse[], holder: Node, isHeldDirectly: boolean, above: Fault[]): Attempt {
    const parts = uses.map((use) => {
      const need: Need = { use, holder, siblings: uses, isHeldDirectly };
      const attempt = best(
        this.transforms.map((transform) => () => this.completed(transform.need?.(need, this.job), above)),
      );
      return attempt ?? (isHeldDirectly ? undefined : adviceForUse(use));
    });
    return parts.length > 0 ? allOf(parts) : undefined;
  }

  /** Makes the holder of a link do without what the link leads to. */
  private release(fault: Fault, above: Fault[]): Attempt {
    const { step } = fault;
    if (step.kind === "capture")
      return this.needs(step.capture.uses, step.closure.node, step.capture.held.is === "local", above);
    if (step.kind === "enclosing") return this.needs(step.uses, step.closure.node, false, above);
    if ((step.kind !== "outer" && step.kind !== "kept-local") || step.inner.form !== "anonymous") return undefined;
    const isCause = ({ self, local }: Use): boolean =>
      step.kind === "outer"
        ? self !== undefined && !contains(step.inner, self) && !isStaticObject(self)
        : local === step.decl;
    const uses = lateUsesOf(this.job.analysis, step.inner).filter(isCause);
    return this.needs(
      uses.map((use) => ({ ...use, through: [], entry: use.node })),
      step.inner.parent,
      step.kind === "kept-local",
      above,
    );
  }

  private fault(fault: Fault, above: Fault[]): Attempt {
    const trail = [...above, fault];
    // A fault that is only suspected does not justify changing a class.
    const mayMend = fault.weight === Weight.Sure || this.job.finding.level === "error";
    const attempt = best([
      () => this.release(fault, trail),
      ...(mayMend ? this.transforms : []).map(
        (transform) => () => this.completed(transform.fault?.(fault, this.job, above), trail),
      ),
      () => (fault.causes.length > 0 && trail.length <= MAX_DEPTH ? this.faults(fault.causes, trail) : undefined),
    ]);
    return attempt ?? (fault.causes.length === 0 ? adviceForCulprit(fault.step as Culprit) : undefined);
  }

  faults(faults: Fault[], above: Fault[]): Attempt {
    const parts: Attempt[] = [];
    for (const fault of faults.filter(({ weight }) => weight >= Weight.Doubt)) {
      const part = this.fault(fault, above);
      if (!part || isRefusal(part)) return part;
      parts.push(part);
    }
    const whole = combined(parts as Cure[]);
    const away = whole.steps.filter((step) => /@transient|Serializable$/.test(step)).length;
    return away > MAX_STEPS_AWAY
      ? refuse("too many classes and fields would have to change", generalAdvice(this.job.finding).advice)
      : whole;
  }

  note(): Attempt {
    const { analysis, finding } = this.job;
    const { closure } = finding.site;
    if (!closure) return undefined;
    const { held, ownStatics } = capturesOf(analysis, closure);
    const uses = held.find((capture) => capture.held.is === "this")?.uses ?? ownStatics;
    return this.needs(uses, closure.node, false, []);
  }

  /** A Serializable class that holds a SparkContext is broken for every closure, not only this one. */
  contextsBesides(faults: Fault[]): Cure[] {
    if (!this.transforms.includes(transientField)) return [];
    const fields = faults
      .flatMap(({ step, causes }) => (step.kind === "capture" && step.capture.held.is === "this" ? causes : []))
      .flatMap((fault) => (fault.step.kind === "subclass" ? fault.causes : [fault]));
    const marked = fields.filter(
      ({ step, weight }) =>
        step.kind === "field" && weight === Weight.Sure && isMarked(this.job.analysis, step.instance),
    );
    return marked
      .map((fault) => transientField.fault?.(fault, this.job, []))
      .filter((attempt): attempt is Cure => attempt !== undefined && !isRefusal(attempt));
  }

  whole(): Attempt {
    const { project, analysis, finding } = this.job;
    const { rule, level, site } = finding;
    if (level === "info") return this.note();
    if (rule !== "captures-this" && rule !== "captures-unserializable" && rule !== "missing-parent-constructor") {
      const own = best(this.transforms.map((transform) => () => this.completed(transform.finding?.(this.job), [])));
      const held =
        rule === "driver-only-value" && own && !isRefusal(own) ? this.faults(faultsAt(analysis, site), []) : undefined;
      return own && held && !isRefusal(held) ? allOf([own, held]) : own;
    }
    if (driverOnlyValue(analysis, site))
      return refuse(
        "the task also uses a driver-only value, which no copy can make work",
        "Join with the other data, or collect it and broadcast the result.",
      );
    if (lostUpdate(analysis, site))
      return refuse(
        "the task changes the driver's state, so it would stop throwing and lose those changes",
        "Return the values from the job, or use an accumulator, then run the tool again.",
      );
    const faults = faultsAt(analysis, site);
    const cure = this.faults(faults, []);
    if (!cure || isRefusal(cure)) return cure;
    const risk = sharedStateRisk(project, site);
    return combined([{ ...cure, risks: risk ? [...cure.risks, risk] : cure.risks }, ...this.contextsBesides(faults)]);
  }
}

/** `banned` holds the transforms of a cure that did not pass the check. */
export function planCure(job: Omit<Job, "lastResort">, banned: TransformId[] = []): Cure | Refusal {
  const { only } = job.project.settings;
  const transforms = TRANSFORMS.filter(({ id }) => (!only || only.includes(id)) && !banned.includes(id));
  const attempt = best(
    [false, true].map((lastResort) => () => new Planner({ ...job, lastResort }, transforms).whole()),
  );
  if (!attempt || isRefusal(attempt) || attempt.edits.length === 0) {
    const isHeldBack =
      only !== undefined &&
      banned.length === 0 &&
      !isRefusal(new Planner({ ...job, lastResort: true }, TRANSFORMS).whole() ?? generalAdvice(job.finding));
    return isHeldBack
      ? refuse("its cure needs a transform that `--only` leaves out", "Run again without `--only`.")
      : isRefusal(attempt)
        ? attempt
        : generalAdvice(job.finding);
  }
  return isConsistent(attempt.edits)
    ? attempt
    : refuse("the parts of its cure get in each other's way", generalAdvice(job.finding).advice);
}
