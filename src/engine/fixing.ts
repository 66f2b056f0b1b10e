/** Proposals and rewrites for the problems of one project. */

import { addTo } from "../core/collections.js";
import type { Diagnostic, Refusal } from "../core/diagnostic.js";
import { isRefusal } from "../core/diagnostic.js";
import { toTextEdits } from "../fix/edits.js";
import type { Fix } from "../fix/transform.js";
import { orOnFailure } from "../project/failure.js";
import type { Project } from "../project/project.js";
import { type Entry, entriesIn } from "../rules/problems.js";
import { entriesOrNone, mayBeAffected, onlyRefusals, type Pass, runPass, runPasses } from "./passes.js";
import type { Proposal, Rewrite, RewriteOptions } from "./types.js";

function toProposal(outcome: Fix | Refusal): Proposal {
  if (isRefusal(outcome)) return { refusal: outcome };
  const { transforms, steps, risks, edits } = outcome;
  return { fix: { transforms, description: steps.join("; "), risk: risks[0], edits: toTextEdits(edits) } };
}

/** By id, for the files that have only warnings without a cure. With these in hand, such a file need not be analysed again. */
export function refusalsOf(project: Project, problems: Diagnostic[]): [string, Refusal][] {
  const files = new Set(problems.filter(({ level }) => level === "warning").map(({ file }) => file));
  return [...files].flatMap((path) => {
    const entries = entriesOrNone(project, path).filter(({ problem }) => problem.level !== "info");
    // An error nearly always has a cure, and planning that twice costs more than it could save.
    return entries.some(({ problem }) => problem.level === "error") ? [] : onlyRefusals(project, entries);
  });
}

export class Fixer {
  /** The pass behind the last proposals. A rewrite of the same problems starts with it. */
  private proposed: { entries: Entry[]; pass: Pass } | undefined;

  constructor(
    private readonly project: Project,
    private readonly problems: Diagnostic[],
    private readonly mayEdit: (path: string) => boolean,
    private readonly refusals = new Map<string, Refusal>(),
  ) {}

  private entriesOf(problems: Diagnostic[]): Entry[] {
    const ids = new Set(problems.map(({ id }) => id));
    const files = new Set(problems.filter(({ id }) => !this.refusals.has(id)).map(({ file }) => file));
    return [...files].flatMap((path) => entriesOrNone(this.project, path)).filter(({ problem }) => ids.has(problem.id));
  }

  private proposedPass(wanted: Entry[]): Pass | undefined {
    const { entries, pass } = this.proposed ?? {};
    return entries?.length === wanted.length && entries.every((entry, at) => entry === wanted[at]) ? pass : undefined;
  }

  propose(problems: Diagnostic[]): Map<string, Proposal> {
    const entries = this.entriesOf(problems);
    const { mayEdit, project } = this;
    const safe = runPass(project, entries, { unsafe: false, mayEdit });
    if (project.settings.shortcuts !== false) this.proposed = { entries, pass: safe };
    const isUnsafe = (outcome: Fix | Refusal | undefined): boolean =>
      outcome !== undefined && !isRefusal(outcome) && outcome.risks.length > 0;
    const risky = entries.filter(({ problem }) => isUnsafe(safe.outcomes.get(problem.id)));
    const unsafe = runPass(project, risky, { unsafe: true, mayEdit });
    return new Map(
      problems.flatMap(({ id }) => {
        const outcome = unsafe.outcomes.get(id) ?? safe.outcomes.get(id) ?? this.refusals.get(id);
        return outcome ? [[id, toProposal(outcome)]] : [];
      }),
    );
  }

  rewrite(problems: Diagnostic[], { unsafe, isWanted }: RewriteOptions): Rewrite {
    const entries = this.entriesOf(problems);
    const chosen = new Set(problems.map(({ id }) => id));
    const known = new Set(this.problems.map(({ id }) => id));
    const isStillWanted = ({ problem }: Entry): boolean =>
      (chosen.has(problem.id) || !known.has(problem.id)) && (isWanted?.(problem) ?? true);
    const policy = { unsafe, mayEdit: this.mayEdit };
    const first = (unsafe ? undefined : this.proposedPass(entries)) ?? runPass(this.project, entries, policy);
    const { project, texts } = runPasses(first, problems, policy, isStillWanted);
    // An edit can cure closures in other files, but only ones that had a finding.
    const files = new Map<string, Diagnostic[]>();
    for (const problem of this.problems) addTo(files, problem.file, problem);
    const standingIn = ([path, before]: [string, Diagnostic[]]): Diagnostic[] => {
      if (!before.some((problem) => mayBeAffected(project, problem, texts))) return before;
      return orOnFailure(
        () => entriesIn(project, path).map(({ problem }) => problem),
        () => before,
      );
    };
    const remaining = texts.size === 0 ? this.problems : [...files].flatMap(standingIn);
    return { texts, remaining, propose: (standing) => new Fixer(project, remaining, this.mayEdit).propose(standing) };
  }
}
