/** Which faults are there by the time that Spark writes a value. */

import { memoized } from "../../core/memo.js";
import { enclosingCallable } from "../../flow/execution.js";
import type { Site } from "../../flow/site.js";
import { approachesTo, earliest, Timing } from "../../flow/timing.js";
import type { Project } from "../../project/project.js";
import type { Decl } from "../../semantic/declarations.js";
import { has } from "../../semantic/declarations.js";
import type { Node } from "../../syntax/ast.js";
import type { Analysis } from "../analysis.js";
import { rawFaults } from "../shipping/sites.js";
import { duringConstruction } from "./construction.js";
import type { Fault, Link } from "./faults.js";
import { Confidence, pruned, uncertain, via } from "./faults.js";

/** A lazy val clears a field when its initializer ends, which is too late for a closure that the initializer ships. */
function timeOfClearing(project: Project, lazyVal: Decl, reads: Node[], site: Site): Timing {
  const isUnderWay = approachesTo(project, site).some((place) => enclosingCallable(place) === lazyVal);
  if (!isUnderWay) return earliest(project, reads, site);
  return site.operator.deferred ? Timing.Maybe : Timing.Never;
}

export function settle(project: Project, faults: Fault[], site: Site, done = new Map<Fault, Fault[]>()): Fault[] {
  const settleOne = (fault: Fault): Fault[] => {
    const { step } = fault;
    if (step.kind === "cleared") {
      const forced = timeOfClearing(project, step.decl, step.by, site);
      const held = forced === Timing.Before ? [] : settle(project, fault.causes, site, done);
      return forced === Timing.Never
        ? held
        : uncertain(`it passes once the driver has used \`${step.decl.name}\``, held);
    }
    const timing =
      step.kind === "filled" && fault.confidence > Confidence.Opaque ? earliest(project, step.by, site) : Timing.Before;
    const causes = timing === Timing.Never ? [] : via(step as Link, settle(project, fault.causes, site, done));
    if (timing !== Timing.Maybe || step.kind !== "filled") return causes;
    if (step.late) return [];
    return uncertain(
      `it fails only if the driver has already ${has(step.decl, "lazy") || step.decl.kind === "class" ? "used" : "set"} \`${step.decl.name}\``,
      causes,
    );
  };
  return faults.flatMap((fault) => {
    if (!fault.timed) return [fault];
    if (!done.has(fault)) done.set(fault, settleOne(fault));
    return done.get(fault) ?? [];
  });
}

/** What is wrong with a site's value, at the time that Spark writes it. */
export const faultsAt = memoized((analysis: Analysis, site: Site): Fault[] => {
  const raw = rawFaults(analysis, site);
  // A checkpoint is the one place where a DStream lets itself be written.
  const relevant = site.operator.checkpoint
    ? pruned(raw, ({ step }) => !(step.kind === "library" && step.name.endsWith("DStream")))
    : raw;
  return duringConstruction(analysis.project, settle(analysis.project, relevant, site), site);
}, []);
