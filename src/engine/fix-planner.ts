/** Looks for the earliest cut on every way from a closure to a culprit. */

import { lateUsesOf, type TracedUse } from "../analysis/capture/captures.js";
import type { Use } from "../analysis/capture/uses.js";
import { settle } from "../analysis/serialization/at-write-time.js";
import { Confidence, type Culprit, type Fault } from "../analysis/serialization/faults.js";
import type { Refusal } from "../core/diagnostic.js";
import { isRefusal, refuse } from "../core/diagnostic.js";
import {
  allOf,
  type CapturedUse,
  combined,
  type Fix,
  type FixContext,
  type FixResult,
  type Transform,
} from "../fix/transform.js";
import { adviceForCulprit, adviceForUse, generalAdvice, isVague } from "../rules/advice.js";
import { isStaticObject, ownerOf, valOf } from "../semantic/declarations.js";
import type { Node } from "../syntax/ast.js";
import { contains } from "../syntax/tree.js";

/** A cure with more steps than this is a redesign, which a person should make. */
const MAX_CLASS_EDITS = 8;
const MAX_DEPTH = 12;

/** The first safe cure, or else the first unsafe one, or else the first reason. */
export function best(options: (() => FixResult)[]): FixResult {
  let [unsafe, refusal]: [Fix?, Refusal?] = [];
  for (const option of options) {
    const attempt = option();
    if (isRefusal(attempt)) refusal = !refusal || (isVague(refusal) && !isVague(attempt)) ? attempt : refusal;
    else if (attempt?.risks.length === 0) return attempt;
    else unsafe ??= attempt;
  }
  return unsafe ?? refusal;
}

export class FixPlanner {
  constructor(
    private readonly context: FixContext,
    private readonly transforms: Transform[],
  ) {}

  /** The best that one of the transforms can do. */
  choose(attemptOf: (transform: Transform) => FixResult, trail: Fault[]): FixResult {
    return best(this.transforms.map((transform) => () => this.completed(attemptOf(transform), trail)));
  }

  /** A cure counts only with the cures of whatever it makes the closure hold instead. */
  private completed(attempt: FixResult, trail: Fault[]): FixResult {
    if (!attempt || isRefusal(attempt) || attempt.inherited.length === 0) return attempt;
    const { project, finding } = this.context;
    const rest = settle(project, attempt.inherited, finding.site).filter(
      ({ confidence }) => confidence >= Confidence.Possible,
    );
    if (rest.length > 0 && finding.level === "info") {
      return refuse("a value that it reads does not serialize by itself", "Leave it as it is.");
    }
    return allOf([{ ...attempt, inherited: [] }, this.faults(rest, trail)]);
  }

  needs(uses: TracedUse[], holder: Node, isHeldDirectly: boolean, trail: Fault[]): FixResult {
    const parts = uses.map((use) => {
      const need: CapturedUse = { use, holder, siblings: uses, isHeldDirectly };
      const attempt = this.choose((transform) => transform.need?.(need, this.context), trail);
      return attempt ?? (isHeldDirectly ? undefined : adviceForUse(use));
    });
    return parts.length > 0 ? allOf(parts) : undefined;
  }

  /** Makes the holder of a link do without what the link leads to. */
  private release({ step }: Fault, trail: Fault[]): FixResult {
    if (step.kind === "capture") {
      return this.needs(step.capture.uses, step.closure.node, step.capture.held.is === "local", trail);
    }
    if (step.kind === "enclosing") return this.needs(step.uses, step.closure.node, false, trail);
    if ((step.kind !== "outer" && step.kind !== "kept-local") || step.inner.form !== "anonymous") return undefined;
    const isOuter = ({ self }: Use): boolean =>
      self !== undefined && !contains(step.inner, self) && !isStaticObject(self);
    const uses = lateUsesOf(this.context.analysis, step.inner)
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

  private fault(fault: Fault, above: Fault[]): FixResult {
    const trail = [...above, fault];
    if (trail.length > MAX_DEPTH) return undefined;
    // A fault that is only suspected does not justify changing a class.
    const mayMend = fault.confidence === Confidence.Certain || this.context.finding.level === "error";
    const mayGoOn = fault.causes.length > 0 && !this.isCircular(fault, above);
    const attempt = best([
      () => this.release(fault, trail),
      () => (mayMend ? this.choose((transform) => transform.fault?.(fault, this.context, above), trail) : undefined),
      () => (mayGoOn ? this.faults(fault.causes, trail) : undefined),
    ]);
    return (
      attempt ?? (fault.causes.length === 0 ? adviceForCulprit(fault.step as Culprit, this.context.finding) : undefined)
    );
  }

  faults(faults: Fault[], above: Fault[]): FixResult {
    const parts: Fix[] = [];
    for (const fault of faults.filter(({ confidence }) => confidence >= Confidence.Possible)) {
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
      ? refuse("too many classes and fields would have to change", generalAdvice(this.context.finding).advice)
      : whole;
  }
}
