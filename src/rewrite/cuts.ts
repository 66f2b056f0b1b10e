/** Looks for the earliest cut on every way from a closure to a culprit. */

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
import { lateUsesOf, type TracedUse } from "../analysis/capture/captures.js";
import type { Use } from "../analysis/capture/uses.js";
import { type Culprit, type Fault, Weight } from "../analysis/serialization/faults.js";
import { settle } from "../analysis/serialization/timing.js";
import type { Refusal } from "../engine/types.js";
import { isStaticObject, ownerOf, valOf } from "../model/declarations.js";
import { contains } from "../model/tree.js";
import type { Node } from "../syntax/ast.js";
import { adviceForCulprit, adviceForUse, generalAdvice, isVague } from "./advice.js";

/** A cure with more steps than this is a redesign, which a person should make. */
const MAX_CLASS_EDITS = 8;
const MAX_DEPTH = 12;

/** The first safe cure, or else the first unsafe one, or else the first reason. */
export function best(options: (() => Attempt)[]): Attempt {
  let [unsafe, refusal]: [Cure?, Refusal?] = [];
  for (const option of options) {
    const attempt = option();
    if (isRefusal(attempt)) refusal = !refusal || (isVague(refusal) && !isVague(attempt)) ? attempt : refusal;
    else if (attempt?.risks.length === 0) return attempt;
    else unsafe ??= attempt;
  }
  return unsafe ?? refusal;
}

export class Cutter {
  constructor(
    private readonly job: Job,
    private readonly transforms: Transform[],
  ) {}

  /** The best that one of the transforms can do. */
  choose(attemptOf: (transform: Transform) => Attempt, trail: Fault[]): Attempt {
    return best(this.transforms.map((transform) => () => this.completed(attemptOf(transform), trail)));
  }

  /** A cure counts only with the cures of whatever it makes the closure hold instead. */
  private completed(attempt: Attempt, trail: Fault[]): Attempt {
    if (!attempt || isRefusal(attempt) || attempt.inherited.length === 0) return attempt;
    const { project, finding } = this.job;
    const rest = settle(project, attempt.inherited, finding.site).filter(({ weight }) => weight >= Weight.Doubt);
    if (rest.length > 0 && finding.level === "info") {
      return refuse("a value that it reads does not serialize by itself", "Leave it as it is.");
    }
    return allOf([{ ...attempt, inherited: [] }, this.faults(rest, trail)]);
  }

  needs(uses: TracedUse[], holder: Node, isHeldDirectly: boolean, trail: Fault[]): Attempt {
    const parts = uses.map((use) => {
      const need: Need = { use, holder, siblings: uses, isHeldDirectly };
      const attempt = this.choose((transform) => transform.need?.(need, this.job), trail);
      return attempt ?? (isHeldDirectly ? undefined : adviceForUse(use));
    });
    return parts.length > 0 ? allOf(parts) : undefined;
  }

  /** Makes the holder of a link do without what the link leads to. */
  private release({ step }: Fault, trail: Fault[]): Attempt {
    if (step.kind === "capture") {
      return this.needs(step.capture.uses, step.closure.node, step.capture.held.is === "local", trail);
    }
    if (step.kind === "enclosing") return this.needs(step.uses, step.closure.node, false, trail);
    if ((step.kind !== "outer" && step.kind !== "kept-local") || step.inner.form !== "anonymous") return undefined;
    const isOuter = ({ self }: Use): boolean =>
      self !== undefined && !contains(step.inner, self) && !isStaticObject(self);
    const uses = lateUsesOf(this.job.analysis, step.inner)
      .filter((use) => (step.kind === "outer" ? isOuter(use) : use.local === step.decl))
      .map((use): TracedUse => ({ ...use, through: [], entry: use.node }));
    return this.needs(uses, step.inner.parent, step.kind === "kept-local", trail);
  }

  /**
   * A lambda that is kept in a field of the instance that it holds cannot be read back, from Scala 2.12 on.
   * Making that instance serialize would only change the exception.
   */
  private isCircular({ step }: Fault, above: Fault[]): boolean {
    if (step.kind !== "capture" || step.capture.held.is !== "this") return false;
    return above.some((link) => link.step.kind === "origin" && ownerOf(link.step.decl) && valOf(link.step.decl));
  }

  private fault(fault: Fault, above: Fault[]): Attempt {
    const trail = [...above, fault];
    if (trail.length > MAX_DEPTH) return undefined;
    // A fault that is only suspected does not justify changing a class.
    const mayMend = fault.weight === Weight.Sure || this.job.finding.level === "error";
    const mayGoOn = fault.causes.length > 0 && !this.isCircular(fault, above);
    const attempt = best([
      () => this.release(fault, trail),
      () => (mayMend ? this.choose((transform) => transform.fault?.(fault, this.job, above), trail) : undefined),
      () => (mayGoOn ? this.faults(fault.causes, trail) : undefined),
    ]);
    return (
      attempt ?? (fault.causes.length === 0 ? adviceForCulprit(fault.step as Culprit, this.job.finding) : undefined)
    );
  }

  faults(faults: Fault[], above: Fault[]): Attempt {
    const parts: Cure[] = [];
    for (const fault of faults.filter(({ weight }) => weight >= Weight.Doubt)) {
      const part = this.fault(fault, above);
      if (!part || isRefusal(part)) return part;
      parts.push(part);
    }
    const whole = combined(parts);
    const isRedesign =
      above.length > 0 &&
      whole.transforms.some((id) => /^(transient|extends)/.test(id)) &&
      whole.steps.length > MAX_CLASS_EDITS;
    return isRedesign
      ? refuse("too many classes and fields would have to change", generalAdvice(this.job.finding).advice)
      : whole;
  }
}
