/** What changes because a closure stops throwing, whichever cure does that. */

import type { Refusal } from "../core/diagnostic.js";
import { refuse } from "../core/diagnostic.js";
import { siteRisk } from "../fix/safety/site-risk.js";
import type { Fix } from "../fix/transform.js";
import { fallbackRisk } from "../flow/handlers.js";
import { originOf } from "../flow/task-code.js";
import type { Project } from "../project/project.js";
import type { Finding } from "../rules/finding.js";
import { lostUpdate } from "../rules/lost-update.js";
import { type Entry, entriesIn } from "../rules/problems.js";

export function whyMustKeepThrowing({ analysis, site }: Finding): Refusal | undefined {
  const access = lostUpdate(analysis, site)?.access;
  // A change to a top-level object does not depend on what is shipped, and keeps its own warning.
  return access && originOf(analysis.project, access.node, access.callable) !== "static"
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
  applied: { entry: Entry; fix: Fix }[],
): string | undefined {
  if (applied.some(({ fix }) => fix.risks.length > 0)) return undefined;
  const errorsIn = (project: Project): Entry[] =>
    entriesIn(project, path).filter(({ problem }) => problem.level === "error");
  const accounted = new Set([...errorsIn(after), ...applied.map(({ entry }) => entry)].map(({ siteId }) => siteId));
  for (const { siteId, finding, problem } of errorsIn(before)) {
    const harm = accounted.has(siteId) ? undefined : (whyMustKeepThrowing(finding)?.reason ?? riskOnceRunning(finding));
    if (harm) return `its cure would also free the closure on line ${problem.line}, where ${harm}`;
  }
  return undefined;
}
