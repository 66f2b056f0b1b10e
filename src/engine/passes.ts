/** The fix loop: plan, apply and check, until nothing more can be done. */

import type { Finding } from "../analysis/finding.js";
import { type Diagnostic, isRefusal, type Refusal, refuse } from "../core/diagnostic.js";
import type { TransformId } from "../core/ids.js";
import type { Edit } from "../fix/edit/edit.js";
import { Names } from "../fix/names.js";
import { type Fix, isFix } from "../fix/transform.js";
import { orOnFailure } from "../project/failure.js";
import type { Project } from "../project/project.js";
import { generalAdvice } from "../rules/advice.js";
import { findingsIn } from "../rules/findings.js";
import { indexOf } from "../syntax/tree.js";
import { applyChecked, type Candidate, type Checked } from "./check.js";
import { planFix } from "./plan.js";

/** Fixes wait for one another only where they overlap, so real code needs two or three. */
const MAX_PASSES = 20;

export interface Policy {
  unsafe: boolean;
  mayEdit(path: string): boolean;
  /** Picks what is still to be fixed after a pass. */
  isWanted?(finding: Finding): boolean;
}

export interface Pass {
  project: Project;
  texts: Map<string, string>;
  /** By diagnostic id. A fix is here even if it was unsafe, or had to wait. */
  outcomes: Map<string, Fix | Refusal>;
}

function isNearUnreadCode({ file, start, end }: Edit): boolean {
  if (file.errors.length === 0) return false;
  const outermost = indexOf(file).classes.find((cls) => cls.start <= start && end <= cls.end) ?? file;
  return file.errors.some((error) => error.start <= outermost.end && outermost.start <= error.end);
}

function whyOffLimits({ edits }: Fix, { mayEdit }: Policy): Refusal | undefined {
  const locked = edits.find(({ file }) => !mayEdit(file.path))?.file.path;
  if (locked) return byHand(`the fix would change ${locked}, which is excluded or cannot be written`);
  const unread = edits.find(isNearUnreadCode)?.file.path;
  if (!unread) return undefined;
  return byHand(`part of the class in ${unread} could not be parsed, and may use what the fix would change`);
}

function byHand(reason: string): Refusal {
  return refuse(reason, "Make the change by hand.");
}

export function planOrRefuse(finding: Finding, names: Names, banned?: TransformId): Fix | Refusal {
  return orOnFailure(() => planFix(finding, names, banned), byHand);
}

export function runPass(project: Project, findings: Finding[], policy: Policy): Pass {
  const names = new Names(project);
  const outcomes = new Map<string, Fix | Refusal>();
  const plan = (finding: Finding, failed?: Fix): Candidate[] => {
    const fix = planOrRefuse(finding, names, failed?.transforms[0]);
    const refusal = isRefusal(fix) ? fix : whyOffLimits(fix, policy);
    if (!failed || !refusal) outcomes.set(finding.id, refusal ?? fix);
    return refusal || isRefusal(fix) || (fix.risks.length > 0 && !policy.unsafe) ? [] : [{ finding, fix }];
  };
  const apply = (candidates: Candidate[]): Checked => {
    const checked = applyChecked(project, candidates);
    for (const [{ finding }, reason] of checked.rejected)
      outcomes.set(finding.id, refuse(reason, generalAdvice(finding).advice));
    return checked;
  };
  const first = apply(findings.flatMap((finding) => plan(finding)));
  const others = [...first.rejected.keys()].flatMap(({ finding, fix }) => plan(finding, fix));
  const last = others.length > 0 ? apply([...first.applied, ...first.waiting, ...others]) : first;
  return { project: last.project, texts: last.texts, outcomes };
}

/** A file whose analysis fails offers nothing to fix. */
export function findingsOrNone(project: Project, path: string): Finding[] {
  return orOnFailure(
    () => findingsIn(project, path),
    () => [],
  );
}

/** Whether edits to these files may settle a diagnostic or change its fix. A warning whose whole path is untouched stands. */
export function mayBeAffected({ settings }: Project, diagnostic: Diagnostic, edited: Map<string, string>): boolean {
  if (settings.shortcuts === false || diagnostic.level === "error" || edited.has(diagnostic.file)) return true;
  return diagnostic.path.some(({ location }) => location && edited.has(location.file));
}

/** Goes on after the first pass, in the files that it changed or looked at. */
export function runPasses(first: Pass, diagnostics: Diagnostic[], policy: Policy): Omit<Pass, "outcomes"> {
  const texts = new Map<string, string>();
  const isOpen = (diagnostic: Diagnostic): boolean =>
    isFix(first.outcomes.get(diagnostic.id)) || mayBeAffected(first.project, diagnostic, texts);
  let pass = first;
  for (let count = 1; pass.texts.size > 0; count++) {
    for (const [path, text] of pass.texts) texts.set(path, text);
    if (count === MAX_PASSES) break;
    const { project } = pass;
    const files = new Set(diagnostics.filter(isOpen).map(({ file }) => file));
    const findings = [...files].flatMap((path) => findingsOrNone(project, path));
    pass = runPass(project, policy.isWanted ? findings.filter(policy.isWanted) : findings, policy);
  }
  return { project: pass.project, texts };
}
