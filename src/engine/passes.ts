/** The fix loop: plan, apply and check, until nothing more can be done. */
import type { Diagnostic, Refusal } from "../core/diagnostic.js";
import { isRefusal, refuse } from "../core/diagnostic.js";
import type { TransformId } from "../core/ids.js";
import { Names } from "../fix/names.js";
import { type Edit, type Fix, isFix } from "../fix/transform.js";
import { orOnFailure } from "../project/failure.js";
import type { Project } from "../project/project.js";
import { generalAdvice } from "../rules/advice.js";
import { type Entry, entriesIn } from "../rules/problems.js";
import { indexOf } from "../syntax/tree.js";
import { applyChecked, type Candidate } from "./check.js";
import { planFix } from "./plan.js";

/** Fixes wait for one another only where they overlap, so real code needs two or three. */
const MAX_PASSES = 20;

export interface Policy {
  unsafe: boolean;
  mayEdit(path: string): boolean;
}

export interface Pass {
  project: Project;
  texts: Map<string, string>;
  /** By problem id. A cure is here even if it was unsafe, or had to wait. */
  outcomes: Map<string, Fix | Refusal>;
}

function isNearUnreadCode({ file, start, end }: Edit): boolean {
  if (file.errors.length === 0) return false;
  const outermost = indexOf(file).classes.find((cls) => cls.start <= start && end <= cls.end) ?? file;
  return file.errors.some((error) => error.start <= outermost.end && outermost.start <= error.end);
}

function whyOffLimits({ edits }: Fix, { mayEdit }: Policy): Refusal | undefined {
  const locked = edits.find(({ file }) => !mayEdit(file.path));
  if (locked)
    return refuse(
      `its cure would change ${locked.file.path}, which is excluded or cannot be written`,
      "Make that change by hand.",
    );
  const unread = edits.find(isNearUnreadCode);
  return (
    unread &&
    refuse(
      `part of the class in ${unread.file.path} could not be parsed, and may use what the fix would change`,
      "Make the change by hand.",
    )
  );
}

function planOrRefuse(project: Project, names: Names, { finding }: Entry, banned?: TransformId[]): Fix | Refusal {
  return orOnFailure(
    () => planFix({ project, names, finding, analysis: finding.analysis }, banned),
    (reason) => refuse(reason, "Make the change by hand."),
  );
}

/** The id and the refusal of each entry, or nothing if one of them has a cure to try. */
export function onlyRefusals(project: Project, entries: Entry[]): [string, Refusal][] {
  const names = new Names(project);
  const refusals: [string, Refusal][] = [];
  for (const entry of entries) {
    const plan = planOrRefuse(project, names, entry);
    if (!isRefusal(plan)) return [];
    refusals.push([entry.problem.id, plan]);
  }
  return refusals;
}

export function runPass(project: Project, entries: Entry[], policy: Policy): Pass {
  const names = new Names(project);
  const outcomes = new Map<string, Fix | Refusal>();
  const plan = (entry: Entry, failed?: Fix): Candidate[] => {
    const fix = planOrRefuse(project, names, entry, failed?.transforms.slice(0, 1));
    const refusal = isRefusal(fix) ? fix : whyOffLimits(fix, policy);
    if (!failed || !refusal) outcomes.set(entry.problem.id, refusal ?? fix);
    return refusal || isRefusal(fix) || (fix.risks.length > 0 && !policy.unsafe) ? [] : [{ entry, fix }];
  };
  const attempt = (candidates: Candidate[]): ReturnType<typeof applyChecked> => {
    const checked = applyChecked(project, candidates);
    for (const [{ entry }, reason] of checked.rejected)
      outcomes.set(entry.problem.id, refuse(reason, generalAdvice(entry.finding).advice));
    return checked;
  };
  const first = attempt(entries.flatMap((entry) => plan(entry)));
  const others = [...first.rejected.keys()].flatMap(({ entry, fix }) => plan(entry, fix));
  const last = others.length > 0 ? attempt([...first.applied, ...first.waiting, ...others]) : first;
  return { project: last.project, texts: last.texts, outcomes };
}

/** A file whose analysis fails offers nothing to fix. */
export function entriesOrNone(project: Project, path: string): Entry[] {
  return orOnFailure(
    () => entriesIn(project, path),
    () => [],
  );
}

/** Whether edits to these files may cure a problem or change its cure. A doubt whose whole path is untouched stands. */
export function mayBeAffected({ settings }: Project, problem: Diagnostic, edited: Map<string, string>): boolean {
  if (settings.shortcuts === false || problem.level === "error" || edited.has(problem.file)) return true;
  return problem.path.some(({ location }) => location && edited.has(location.file));
}

export interface Passes {
  project: Project;
  texts: Map<string, string>;
}

/** `isWanted` picks, after each pass, what is still to be fixed in the files that it changed or looked at. */
export function runPasses(
  first: Pass,
  problems: Diagnostic[],
  policy: Policy,
  isWanted: (entry: Entry) => boolean,
): Passes {
  const texts = new Map<string, string>();
  const isOpen = (problem: Diagnostic): boolean =>
    isFix(first.outcomes.get(problem.id)) || mayBeAffected(first.project, problem, texts);
  let pass = first;
  for (let count = 1; pass.texts.size > 0; count++) {
    for (const [path, text] of pass.texts) texts.set(path, text);
    if (count === MAX_PASSES) break;
    const { project } = pass;
    const files = new Set(problems.filter(isOpen).map(({ file }) => file));
    pass = runPass(project, [...files].flatMap((path) => entriesOrNone(project, path)).filter(isWanted), policy);
  }
  return { project: pass.project, texts };
}
