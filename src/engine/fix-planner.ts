/** Looks for the earliest link to break on every path from a closure to a culprit. */

import { lateUsesOf, type TracedUse } from "../analysis/capture/captures.js";
import type { Use } from "../analysis/capture/uses.js";
import { settle } from "../analysis/serialization/at-write-time.js";
import { Confidence, type Culprit, type Fault, worstPath } from "../analysis/serialization/faults.js";
import { refuse } from "../core/diagnostic.js";
import type { RuleId } from "../core/ids.js";
import { allOf, combined, type Fix, type FixContext, type FixResult, isFix, type Transform } from "../fix/transform.js";
import { adviceForCulprit, adviceForUse, generalAdvice } from "../rules/advice.js";
import { culpritLabel } from "../rules/describe.js";
import { isInJava, refuseJavaEdit } from "../rules/java-advice.js";
import { definitionOf, isJava, isStaticObject, ownerOf, valOf } from "../semantic/declarations.js";
import type { Node } from "../syntax/ast.js";
import { contains } from "../syntax/tree.js";
import { best } from "./choice.js";

/** A fix with more steps than this is a redesign, which a person should make. */
const MAX_CLASS_EDITS = 8;
const MAX_DEPTH = 12;

export class FixPlanner {
  constructor(
    private readonly context: FixContext,
    private readonly transforms: Transform[],
  ) {}

  /** The best that one of the transforms can do. */
  private choose(resultOf: (transform: Transform) => FixResult, trail: Fault[]): FixResult {
    return best(this.transforms, (transform) => this.completed(transform, resultOf(transform), trail));
  }

  /** A fix counts only with the fixes of whatever it makes the closure hold instead. */
  private completed({ id }: Transform, result: FixResult, trail: Fault[]): FixResult {
    if (!isFix(result)) return result;
    const foreign = result.edits.find(({ file }) => isJava(file));
    if (foreign) return refuseJavaEdit(foreign.file, result.steps.join(" and "));
    const { project, finding } = this.context;
    const own = { ...result, transforms: [id], inherited: [] };
    if (result.inherited.length === 0) return own;
    const rest = settle(project, result.inherited, finding.site).filter(needsFixing);
    if (rest.length > 0 && finding.level === "info")
      return refuse("a value that it reads may not serialize by itself", "Leave it as it is.");
    return allOf([own, this.faults(rest, trail)]);
  }

  rule(rule: RuleId): FixResult {
    return this.choose((transform) => transform.rules?.[rule]?.(this.context), []);
  }

  alongside(faults: Fault[]): FixResult[] {
    return this.transforms.flatMap((transform) =>
      (transform.alongside?.(faults, this.context) ?? []).map((fix) => this.completed(transform, fix, [])),
    );
  }

  uses(siblings: TracedUse[], holder: Node, isHeldDirectly: boolean, trail: Fault[]): FixResult {
    const parts = siblings.map((use) => {
      const localDef = use.through.at(-1);
      const captured = { use, holder, siblings, isHeldDirectly, anchor: localDef ? definitionOf(localDef) : holder };
      const result = this.choose((transform) => transform.capturedUse?.(captured, this.context), trail);
      return result ?? (isHeldDirectly ? undefined : adviceForUse(use));
    });
    return allOf(parts);
  }

  /** Makes the holder of a link do without what the link leads to. */
  private release({ step }: Fault, trail: Fault[]): FixResult {
    if (step.kind === "capture") {
      return this.uses(step.capture.uses, step.closure.node, step.capture.held.is === "local", trail);
    }
    if (step.kind === "enclosing") return this.uses(step.uses, step.closure.node, false, trail);
    if ((step.kind !== "outer" && step.kind !== "kept-local") || step.inner.form !== "anonymous") return undefined;
    const isOuter = ({ self }: Use): boolean =>
      self !== undefined && !contains(step.inner, self) && !isStaticObject(self);
    const uses = lateUsesOf(this.context.analysis, step.inner)
      .filter((use) => (step.kind === "outer" ? isOuter(use) : use.local === step.decl))
      .map((use): TracedUse => ({ ...use, through: [], entry: use.node }));
    return this.uses(uses, step.inner.parent, step.kind === "kept-local", trail);
  }

  /**
   * A lambda that is kept in a field of the instance that it holds cannot be read back, from Scala 2.12 on.
   * Making that instance serialize would only change the exception.
   */
  private isCircular({ step }: Fault, above: Fault[]): boolean {
    if (step.kind !== "capture" || step.capture.held.is !== "this") return false;
    return above.some((link) => link.step.kind === "origin" && ownerOf(link.step.decl) && valOf(link.step.decl));
  }

  /** No transform is asked about Java code, but the path may lead back into Scala. */
  private inJava({ causes }: Fault, trail: Fault[]): FixResult {
    return causes.length > 0 ? this.faults(causes, trail) : undefined;
  }

  private fault(fault: Fault, above: Fault[]): FixResult {
    const trail = [...above, fault];
    if (trail.length > MAX_DEPTH) return undefined;
    if (isInJava(fault.step)) return this.inJava(fault, trail);
    const { context } = this;
    // A fault that is only suspected does not justify changing a class.
    const mayChange = fault.confidence === Confidence.Certain || context.finding.level === "error";
    const mayGoOn = fault.causes.length > 0 && !this.isCircular(fault, above);
    const options = [
      () => this.release(fault, trail),
      () => (mayChange ? this.choose((transform) => transform.fault?.(fault, context, above), trail) : undefined),
      () => (mayGoOn ? this.faults(fault.causes, trail) : undefined),
    ];
    const result = best(options, (option) => option());
    return result ?? (fault.causes.length === 0 ? adviceForCulprit(fault.step as Culprit, context.finding) : undefined);
  }

  /** A value that could not be judged stands in no fix's way, but no fix that leaves it there is safe. */
  private leftUnjudged(fault: Fault): Fix | undefined {
    if (fault.confidence !== Confidence.Unjudged || this.context.finding.unjudged) return undefined;
    const name = culpritLabel(worstPath([fault]).at(-1) as Culprit);
    return { ...combined([]), risks: [`the closure would still hold ${name}, which may not serialize`] };
  }

  faults(faults: Fault[], above: Fault[]): FixResult {
    const parts: Fix[] = [];
    for (const fault of faults.filter(needsFixing)) {
      const part = best([this.fault(fault, above), this.leftUnjudged(fault)], (option) => option);
      if (!isFix(part)) return part;
      parts.push(part);
    }
    const whole = combined(parts);
    const changesClasses = this.transforms.some((one) => one.changesSerialForm && whole.transforms.includes(one.id));
    return above.length > 0 && changesClasses && whole.steps.length > MAX_CLASS_EDITS
      ? refuse("too many classes and fields would have to change", generalAdvice(this.context.finding).advice)
      : whole;
  }
}

function needsFixing({ confidence }: Fault): boolean {
  return confidence >= Confidence.Unjudged;
}
