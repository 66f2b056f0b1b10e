/** The one check that every fix must pass: apply it, parse and analyse again, and compare. */
import type { Cure } from "../../transforms/support/transform.js";
import { SEVERITY } from "../analysis/finding.js";
import { type Entry, entriesIn } from "../analysis/problems.js";
import { addTo } from "../model/memo.js";
import type { Project } from "../model/project.js";
import type { SourceFile } from "../syntax/ast.js";
import { EditSet } from "./edits.js";

export interface Candidate {
  entry: Entry;
  cure: Cure;
}

export interface Checked {
  project: Project;
  texts: Map<string, string>;
  applied: Candidate[];
  /** They overlap an applied fix, and wait for the next pass. */
  waiting: Candidate[];
  rejected: Map<Candidate, string>;
}

function filesOf({ entry, cure }: Candidate): string[] {
  return [...new Set([entry.problem.file, ...cure.edits.map(({ file }) => file.path)])];
}

/** Moved comments are indented anew, so only their words are compared. */
function losesComment(before: SourceFile, after: SourceFile): boolean {
  const wordsOf = ({ comments, text }: SourceFile): string[] =>
    comments.map(({ start, end }) => text.slice(start, end).replace(/\s+/g, " ").trim());
  const left = new Map<string, number>();
  for (const comment of wordsOf(after)) left.set(comment, (left.get(comment) ?? 0) + 1);
  return wordsOf(before).some(
    (comment) => (left.set(comment, (left.get(comment) ?? 0) - 1).get(comment) as number) < 0,
  );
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

/** Applies as many of the candidates as fit together and pass. */
export function applyChecked(project: Project, candidates: Candidate[]): Checked {
  const edits = new EditSet();
  const [applied, waiting]: [Candidate[], Candidate[]] = [[], []];
  for (const candidate of candidates) (edits.add(candidate.cure.edits) ? applied : waiting).push(candidate);
  const texts = edits.texts();
  const after = applied.length > 0 ? project.withTexts(texts) : project;
  const byFile = new Map<string, Candidate[]>();
  for (const candidate of applied) for (const path of filesOf(candidate)) addTo(byFile, path, candidate);

  const rejected = new Map<Candidate, string>();
  for (const [path, own] of byFile) {
    const damage = damageTo(project, after, path);
    const standing = new Map<string, Entry[]>();
    for (const entry of damage ? [] : entriesIn(after, path)) addTo(standing, entry.siteId, entry);
    const trouble = damage ? [] : newTrouble(project, after, path);
    const troubled = new Map(
      trouble.map(({ siteId, problem }) => [siteId, `the rewrite would cause a new problem: ${problem.message}`]),
    );
    const before = rejected.size;
    for (const candidate of damage ? [] : own.filter(({ entry }) => entry.problem.file === path)) {
      const reason = troubled.get(candidate.entry.siteId) ?? whyNotCured(candidate, standing);
      if (reason) rejected.set(candidate, reason);
    }
    const unexplained = rejected.size === before ? (damage ?? [...troubled.values()][0]) : undefined;
    if (unexplained)
      for (const [candidate, reason] of culprits(project, own, unexplained)) rejected.set(candidate, reason);
  }
  if (rejected.size === 0) return { project: after, texts, applied, waiting, rejected };
  const rest = applyChecked(
    project,
    candidates.filter((candidate) => !rejected.has(candidate)),
  );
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
