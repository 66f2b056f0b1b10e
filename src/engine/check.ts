/** The one check that every fix must pass: apply it, parse and analyse again, and compare. */

import { addTo } from "../core/collections.js";
import { SEVERITY } from "../core/levels.js";
import { applyEdits, Claims } from "../fix/edits.js";
import type { Fix } from "../fix/transform.js";
import { orOnFailure } from "../project/failure.js";
import type { Project } from "../project/project.js";
import { type Entry, entriesIn } from "../rules/problems.js";
import type { SourceFile } from "../syntax/ast.js";
import { harmToBystander } from "./once-running.js";

export interface Candidate {
  entry: Entry;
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

function filesOf({ entry, fix }: Candidate): string[] {
  return [...new Set([entry.problem.file, ...fix.edits.map(({ file }) => file.path)])];
}

/** Moved comments are indented anew, so only their words are compared. */
function losesComment(before: SourceFile, after: SourceFile): boolean {
  const wordsOf = ({ comments, text }: SourceFile): string[] =>
    comments.map(({ start, end }) => text.slice(start, end).replace(/\s+/g, " ").trim());
  const left = new Map<string, string[]>();
  for (const comment of wordsOf(after)) addTo(left, comment, comment);
  return wordsOf(before).some((comment) => left.get(comment)?.pop() === undefined);
}

/** The errors and warnings that a file has gained. */
function newTrouble(before: Project, after: Project, path: string): Entry[] {
  const old = new Map(entriesIn(before, path).map(({ problem }) => [problem.id, SEVERITY[problem.level]]));
  return entriesIn(after, path).filter(({ problem }) => SEVERITY[problem.level] > (old.get(problem.id) ?? 0));
}

function damageTo(before: Project, after: Project, path: string): string | undefined {
  const [old, edited] = [before.file(path), after.file(path)];
  if (!old || old === edited) return undefined;
  if (!edited || edited.errors.length > old.errors.length) return "the rewritten file would not parse";
  return losesComment(old, edited) ? "the rewrite would lose a comment" : undefined;
}

function whyNotAnalysed(before: Project, after: Project, path: string): string | undefined {
  return orOnFailure(
    () => void newTrouble(before, after, path),
    (reason) => `the rewrite could not be checked: ${reason}`,
  );
}

function whyNotCured({ entry }: Candidate, standing: Map<string, Entry[]>): string | undefined {
  const { id, level, rule } = entry.problem;
  const atSite = standing.get(entry.siteId) ?? [];
  const same = atSite.find(({ problem }) => problem.id === id);
  const isEased =
    same && (same.problem.level === "info" ? level !== "info" : level === "error" && same.finding.isVersionDependent);
  const other =
    rule.startsWith("captures") && level !== "info"
      ? atSite.find(({ problem }) => problem.level === "error")
      : undefined;
  const left = same && !isEased ? same : other;
  return left && `the closure would still fail: ${left.problem.message}`;
}

/** The candidates that touch a file and are to blame for something wrong in it, each with the reason. */
function failuresIn(before: Project, after: Project, path: string, own: Candidate[]): [Candidate, string][] {
  const damage = damageTo(before, after, path) ?? whyNotAnalysed(before, after, path);
  if (damage) return culprits(before, own, damage);
  const standing = new Map<string, Entry[]>();
  for (const entry of entriesIn(after, path)) addTo(standing, entry.siteId, entry);
  const trouble = new Map<string, string>();
  for (const { siteId, problem } of newTrouble(before, after, path))
    trouble.set(siteId, `the rewrite would cause a new problem: ${problem.message}`);
  const failed = own.flatMap((candidate): [Candidate, string][] => {
    const { siteId, problem } = candidate.entry;
    const reason = problem.file === path ? (trouble.get(siteId) ?? whyNotCured(candidate, standing)) : undefined;
    return reason ? [[candidate, reason]] : [];
  });
  const [elsewhere = harmToBystander(before, after, path, own)] = trouble.values();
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
  for (const candidate of applied) for (const path of filesOf(candidate)) addTo(byFile, path, candidate);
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
