/** What changes because a closure stops throwing, whichever cure does that. */

import { fallbackRisk } from "../../transforms/support/fallbacks.js";
import { siteRisk } from "../../transforms/support/site-risk.js";
import { type Cure, refuse } from "../../transforms/support/transform.js";
import type { Finding } from "../analysis/finding.js";
import { type Entry, entriesIn } from "../analysis/problems.js";
import { lostUpdate } from "../analysis/rules/lost-update.js";
import { originOf } from "../analysis/task-code.js";
import type { Refusal } from "../engine/types.js";
import type { Project } from "../model/project.js";

export function whyMustKeepThrowing({ analysis, site }: Finding): Refusal | undefined {
  const touch = lostUpdate(analysis, site)?.touch;
  // A change to a top-level object does not depend on what is shipped, and keeps its own warning.
  return touch && originOf(analysis.project, touch.node, touch.reach) !== "static"
    ? refuse(
        "the task changes the driver's state, so it would stop throwing and lose those changes",
        "Return the values from the job, or use an accumulator, then run the tool again.",
      )
    : undefined;
}

export function riskOnceRunning({ analysis, site }: Finding): string | undefined {
  return siteRisk(analysis, site) ?? fallbackRisk(analysis.project, site.call);
}

/** A safe fix to shared code, such as a method or a view, must not also set going a closure that is unsafe to cure. */
export function harmToBystander(
  before: Project,
  after: Project,
  path: string,
  applied: { entry: Entry; cure: Cure }[],
): string | undefined {
  if (applied.some(({ cure }) => cure.risks.length > 0)) return undefined;
  const errorsIn = (project: Project): Entry[] =>
    entriesIn(project, path).filter(({ problem }) => problem.level === "error");
  const accounted = new Set([...errorsIn(after), ...applied.map(({ entry }) => entry)].map(({ siteId }) => siteId));
  for (const { siteId, finding, problem } of errorsIn(before)) {
    const harm = accounted.has(siteId) ? undefined : (whyMustKeepThrowing(finding)?.reason ?? riskOnceRunning(finding));
    if (harm) return `its cure would also free the closure on line ${problem.line}, where ${harm}`;
  }
  return undefined;
}
