/** What changes because a closure stops throwing, whichever fix does that. */

import type { Finding } from "../analysis/finding.js";
import { siteRisk } from "../fix/safety/site-risk.js";
import { fallbackRisk } from "../flow/handlers.js";
import { diagnosticOf } from "../rules/diagnostics.js";

export function riskOnceRunning({ analysis, site }: Finding): string | undefined {
  return siteRisk(analysis, site) ?? fallbackRisk(analysis.project, site.call);
}

/** A safe fix to shared code, such as a method or a view, must not also set going a closure that is unsafe to fix. */
export function harmToBystander(before: Finding[], after: Finding[], applied: Finding[]): string | undefined {
  const accounted = new Set(
    [...after.filter(({ level }) => level === "error"), ...applied].map(({ siteId }) => siteId),
  );
  for (const finding of before.filter(({ level, siteId }) => level === "error" && !accounted.has(siteId))) {
    const harm = finding.mustKeepThrowing?.reason ?? riskOnceRunning(finding);
    if (harm) return `its fix would also free the closure on line ${diagnosticOf(finding).line}, where ${harm}`;
  }
  return undefined;
}
