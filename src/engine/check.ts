/** The one check that every fix must pass: apply it, parse and analyse again, and compare. */

import type { Finding } from "../analysis/finding.js";
import { addTo, groupBy } from "../core/collections.js";
import { SEVERITY } from "../core/levels.js";
import { applyEdits, Claims } from "../fix/edit/merge.js";
import type { Fix } from "../fix/transform.js";
import { orOnFailure } from "../project/failure.js";
import type { Project } from "../project/project.js";
import { diagnosticOf } from "../rules/diagnostics.js";
import { findingsIn } from "../rules/findings.js";
import { RULES } from "../rules/registry.js";
import type { SourceFile } from "../syntax/ast.js";
import { fileOf } from "../syntax/tree.js";
import { riskOnceRunning } from "./plan.js";

export interface Candidate {
  finding: Finding;
  fix: Fix;
}

export interface Checked {
  project: Project;
  texts: Map<string, string>;
  applied: Candidate[];
  /** They overlap an applied fix, and wait for the next pass. */
  waiting: Candidate[];
  rejected: Map<Candidate, string>;
}

function pathOf({ site }: Finding): string {
  return fileOf(site.value).path;
}

/** Moved comments are indented anew, so only their words are compared. */
function losesComment(before: SourceFile, after: SourceFile): boolean {
  const wordsOf = ({ comments, text }: SourceFile): string[] =>
    comments.map(({ start, end }) => text.slice(start, end).replace(/\s+/g, " ").trim());
  const left = groupBy(wordsOf(after), (comment) => comment);
  return wordsOf(before).some((comment) => left.get(comment)?.pop() === undefined);
}

function damageTo(before: Project, after: Project, path: string): string | undefined {
  const [old, edited] = [before.file(path), after.file(path)];
  if (!old || old === edited) return undefined;
  if (!edited || edited.errors.length > old.errors.length) return "the rewritten file would not parse";
  return losesComment(old, edited) ? "the rewrite would lose a comment" : undefined;
}

function whyNotFixed({ id, siteId, level, rule }: Finding, standing: Map<string, Finding[]>): string | undefined {
  const atSite = standing.get(siteId) ?? [];
  const same = atSite.find((other) => other.id === id && (other.level !== "info" || level === "info"));
  const mustRun = RULES[rule].fixStrategy === "serialize" && level !== "info";
  const left = same ?? atSite.find((other) => mustRun && other.level === "error");
  return left && `the closure would still fail: ${left.message}`;
}

/** A safe fix to shared code, such as a method or a view, must not also set going a closure that is unsafe to fix. */
function harmToBystander(before: Finding[], after: Finding[], applied: Finding[]): string | undefined {
  const accounted = new Set(
    [...after.filter(({ level }) => level === "error"), ...applied].map(({ siteId }) => siteId),
  );
  for (const finding of before.filter(({ level, siteId }) => level === "error" && !accounted.has(siteId))) {
    const harm = finding.mustKeepThrowing?.reason ?? riskOnceRunning(finding);
    if (harm) return `the fix would also let the closure on line ${diagnosticOf(finding).line} run, and there ${harm}`;
  }
  return undefined;
}

/** The candidates that touch a file and are to blame for something wrong in it, each with the reason. */
function failuresIn(before: Project, after: Project, path: string, own: Candidate[]): [Candidate, string][] {
  const findings =
    damageTo(before, after, path) ??
    orOnFailure<[Finding[], Finding[]] | string>(
      () => [findingsIn(before, path), findingsIn(after, path)],
      (reason) => `the rewrite could not be checked: ${reason}`,
    );
  if (typeof findings === "string") return culprits(before, own, findings);
  const [old, now] = findings;
  const severities = new Map(old.map(({ id, level }) => [id, SEVERITY[level]]));
  const gained = now.filter(({ id, level }) => SEVERITY[level] > (severities.get(id) ?? 0));
  const trouble = new Map(gained.map((one) => [one.siteId, `the rewrite would cause a new finding: ${one.message}`]));
  const standing = groupBy(now, ({ siteId }) => siteId);
  const failed = own.flatMap((candidate): [Candidate, string][] => {
    const { finding } = candidate;
    const reason = pathOf(finding) === path && (trouble.get(finding.siteId) ?? whyNotFixed(finding, standing));
    return reason ? [[candidate, reason]] : [];
  });
  const isSafe = own.every(({ fix }) => fix.risks.length === 0);
  const fixed = own.map(({ finding }) => finding);
  const [elsewhere = isSafe && harmToBystander(old, now, fixed)] = trouble.values();
  return failed.length === 0 && elsewhere ? culprits(before, own, elsewhere) : failed;
}

/** Applies as many of the candidates as fit together and pass. */
export function applyChecked(project: Project, candidates: Candidate[]): Checked {
  const claims = new Claims();
  const [applied, waiting]: [Candidate[], Candidate[]] = [[], []];
  for (const candidate of candidates) (claims.take(candidate.fix.edits) ? applied : waiting).push(candidate);
  const texts = applyEdits(applied.flatMap(({ fix }) => fix.edits));
  const after = applied.length > 0 ? project.withTexts(texts) : project;

  const byFile = new Map<string, Candidate[]>();
  for (const candidate of applied) {
    const { finding, fix } = candidate;
    for (const path of new Set([pathOf(finding), ...fix.edits.map(({ file }) => file.path)]))
      addTo(byFile, path, candidate);
  }
  const rejected = new Map([...byFile].flatMap(([path, own]) => failuresIn(project, after, path, own)));
  if (rejected.size === 0) return { project: after, texts, applied, waiting, rejected };
  const others = candidates.filter((candidate) => !rejected.has(candidate));
  const rest = applyChecked(project, others);
  return { ...rest, rejected: new Map([...rejected, ...rest.rejected]) };
}

/** Finds by halving which fixes spoil a file. If only their combination does, the later half is given up. */
function culprits(project: Project, suspects: Candidate[], reason: string): [Candidate, string][] {
  const half = Math.floor(suspects.length / 2);
  if (half === 0) return suspects.map((suspect) => [suspect, reason]);
  const found = [suspects.slice(0, half), suspects.slice(half)].flatMap((part) => [
    ...applyChecked(project, part).rejected,
  ]);
  return found.length > 0 ? found : suspects.slice(half).map((suspect) => [suspect, reason]);
}
