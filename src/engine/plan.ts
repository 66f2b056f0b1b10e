/** Chooses the fix for one finding. */

import { TRANSFORMS } from "../../transforms/index.js";
import { capturesOf } from "../analysis/capture/captures.js";
import type { Finding } from "../analysis/finding.js";
import { faultsAt } from "../analysis/serialization/at-write-time.js";
import { worstPath } from "../analysis/serialization/faults.js";
import { isRefusal, type Refusal, refuse } from "../core/diagnostic.js";
import type { TransformId } from "../core/ids.js";
import { isConsistent } from "../fix/edit/merge.js";
import type { Names } from "../fix/names.js";
import { siteRisk } from "../fix/safety/site-risk.js";
import {
  allOf,
  combined,
  type Fix,
  type FixContext,
  type FixResult,
  isFix,
  type Transform,
  withRisk,
} from "../fix/transform.js";
import { fallbackRisk } from "../flow/handlers.js";
import { generalAdvice } from "../rules/advice.js";
import { adviceForJava } from "../rules/java-advice.js";
import { RULES } from "../rules/registry.js";
import type { Rule } from "../rules/rule.js";
import { best } from "./choice.js";
import { FixPlanner } from "./fix-planner.js";

/** A note is fixed only by making the closure need less. */
function fixNote({ analysis, finding: { site } }: FixContext, planner: FixPlanner): FixResult {
  if (!site.closure) return undefined;
  const { held, ownStatics } = capturesOf(analysis, site.closure);
  const uses = held.find((capture) => capture.held.is === "this")?.uses ?? ownStatics;
  return planner.uses(uses, site.closure.node, false, []);
}

/** What changes because a site stops throwing, whichever fix does that. */
export function riskOnceRunning({ analysis, site }: Finding): string | undefined {
  return siteRisk(analysis, site) ?? fallbackRisk(analysis.project, site.call);
}

function onceRunning(finding: Finding, result: FixResult): FixResult {
  return finding.mustKeepThrowing ?? (isFix(result) ? withRisk(result, riskOnceRunning(finding)) : result);
}

const STRATEGIES: Record<Rule["fixStrategy"], (finding: Finding, planner: FixPlanner) => FixResult> = {
  transform: ({ rule }, planner) => planner.rule(rule),

  serialize(finding, planner) {
    const { analysis, site, fixFirst } = finding;
    const first = fixFirst ? planner.rule(fixFirst) : combined([]);
    if (!isFix(first)) return finding.mustKeepThrowing ?? BLOCKED;
    const faults = faultsAt(analysis, site);
    const result = allOf([first, planner.faults(faults, []), ...planner.alongside(faults)]);
    return onceRunning(
      finding,
      isFix(result) ? result : (adviceForJava(analysis.project, worstPath(faults)) ?? result),
    );
  },

  "avoid-handle"(finding, planner) {
    const own = planner.rule(finding.rule);
    if (!isFix(own)) return own;
    // The closure may hold more that is wrong than the value that it has just stopped using.
    const rest = planner.faults(faultsAt(finding.analysis, finding.site), []);
    return onceRunning(finding, isFix(rest) ? combined([own, rest]) : own);
  },
};

const BLOCKED = refuse(
  "the task also uses a driver-only value, which no copy can make work",
  "Join with the other data, or collect it and broadcast the result.",
);

function fixWith(context: FixContext, transforms: Transform[]): FixResult {
  const { finding, lastResort } = context;
  const planner = new FixPlanner(context, transforms);
  if (finding.level === "info" && !finding.unjudged) return lastResort ? undefined : fixNote(context, planner);
  return STRATEGIES[RULES[finding.rule].fixStrategy](finding, planner);
}

/** When two parts of a fix edit the same text, one of their transforms is left out and the search starts again. */
function consistentFix(finding: Finding, names: Names, transforms: Transform[]): FixResult {
  const { analysis } = finding;
  const context = { finding, analysis, project: analysis.project, names };
  const search = (among: Transform[]): FixResult =>
    best([false, true], (lastResort) => fixWith({ ...context, lastResort }, among));
  const result = search(transforms);
  if (!isFix(result) || isConsistent(result.edits)) return result;
  const used = transforms.filter(({ id }) => result.transforms.includes(id));
  const other = best(used, (left) => {
    const without = search(transforms.filter((one) => one !== left));
    return isFix(without) && isConsistent(without.edits) ? without : undefined;
  });
  return other ?? refuse("the parts of the fix get in each other's way", generalAdvice(finding).advice);
}

/** `banned` is a transform whose fix did not pass the check. */
export function planFix(finding: Finding, names: Names, banned?: TransformId): Fix | Refusal {
  const { only } = finding.analysis.project.settings;
  const usable = TRANSFORMS.filter(({ id }) => id !== banned);
  const allowed = usable.filter(({ id }) => only?.includes(id) ?? true);
  const result = consistentFix(finding, names, allowed);
  if (isFix(result) && result.edits.length > 0) return result;
  const unrestricted = only && consistentFix(finding, names, usable);
  if (!isFix(unrestricted)) return isRefusal(result) ? result : generalAdvice(finding);
  const needed = unrestricted.transforms.join(" and ");
  return refuse(`the fix needs ${needed}, which --only leaves out`, "Run again without --only.");
}
