/** Proposals and rewrites for the diagnostics of one project. */

import type { Finding } from "../analysis/finding.js";
import { groupBy } from "../core/collections.js";
import { type Diagnostic, isRefusal, type Refusal } from "../core/diagnostic.js";
import { toTextEdits } from "../fix/edit/merge.js";
import { Names } from "../fix/names.js";
import { type Fix, isFix } from "../fix/transform.js";
import { orOnFailure } from "../project/failure.js";
import type { Project } from "../project/project.js";
import { diagnosticOf } from "../rules/diagnostics.js";
import { findingsIn } from "../rules/findings.js";
import { findingsOrNone, mayBeAffected, type Pass, planOrRefuse, runPass, runPasses } from "./passes.js";
import type { Proposal, Rewrite, RewriteOptions } from "./types.js";

function toProposal(outcome: Fix | Refusal): Proposal {
  if (isRefusal(outcome)) return { refusal: outcome };
  const { transforms, steps, risks, edits } = outcome;
  return { fix: { transforms, description: steps.join("; "), risk: risks[0], edits: toTextEdits(edits) } };
}

/** By id, for the files that have only warnings without a fix. With these in hand, such a file need not be analysed again. */
export function refusalsOf(project: Project, diagnostics: Diagnostic[]): [string, Refusal][] {
  const files = new Set(diagnostics.filter(({ level }) => level === "warning").map(({ file }) => file));
  return [...files].flatMap((path) => {
    const findings = findingsOrNone(project, path).filter(({ level }) => level !== "info");
    // An error nearly always has a fix, and planning that twice costs more than it could save.
    if (findings.some(({ level }) => level === "error")) return [];
    const [names, refusals]: [Names, [string, Refusal][]] = [new Names(project), []];
    for (const finding of findings) {
      const plan = planOrRefuse(finding, names);
      if (!isRefusal(plan)) return [];
      refusals.push([finding.id, plan]);
    }
    return refusals;
  });
}

export class Fixer {
  /** The pass behind the last proposals. A rewrite of the same diagnostics starts with it. */
  private proposed: { findings: Finding[]; pass: Pass } | undefined;

  constructor(
    private readonly project: Project,
    private readonly diagnostics: Diagnostic[],
    private readonly mayEdit: (path: string) => boolean,
    private readonly refusals = new Map<string, Refusal>(),
  ) {}

  private findingsOf(diagnostics: Diagnostic[]): Finding[] {
    const ids = new Set(diagnostics.map(({ id }) => id));
    const files = new Set(diagnostics.filter(({ id }) => !this.refusals.has(id)).map(({ file }) => file));
    return [...files].flatMap((path) => findingsOrNone(this.project, path)).filter(({ id }) => ids.has(id));
  }

  private proposedPass(wanted: Finding[]): Pass | undefined {
    const { findings, pass } = this.proposed ?? {};
    return findings?.length === wanted.length && findings.every((one, at) => one === wanted[at]) ? pass : undefined;
  }

  propose(diagnostics: Diagnostic[]): Map<string, Proposal> {
    const findings = this.findingsOf(diagnostics);
    const { mayEdit, project } = this;
    const safe = runPass(project, findings, { unsafe: false, mayEdit });
    if (project.settings.shortcuts !== false) this.proposed = { findings, pass: safe };
    const risky = findings.filter(({ id }) => {
      const outcome = safe.outcomes.get(id);
      return isFix(outcome) && outcome.risks.length > 0;
    });
    const unsafe = runPass(project, risky, { unsafe: true, mayEdit });
    return new Map(
      diagnostics.flatMap(({ id }) => {
        const outcome = unsafe.outcomes.get(id) ?? safe.outcomes.get(id) ?? this.refusals.get(id);
        return outcome ? [[id, toProposal(outcome)]] : [];
      }),
    );
  }

  rewrite(diagnostics: Diagnostic[], { unsafe, isWanted }: RewriteOptions): Rewrite {
    const findings = this.findingsOf(diagnostics);
    const chosen = new Set(diagnostics.map(({ id }) => id));
    const known = new Set(this.diagnostics.map(({ id }) => id));
    const isStillWanted = (finding: Finding): boolean =>
      (chosen.has(finding.id) || !known.has(finding.id)) && (isWanted?.(diagnosticOf(finding)) ?? true);
    const policy = { unsafe, mayEdit: this.mayEdit, isWanted: isStillWanted };
    const first = (unsafe ? undefined : this.proposedPass(findings)) ?? runPass(this.project, findings, policy);
    const { project, texts } = runPasses(first, diagnostics, policy);
    // An edit can fix closures in other files, but only ones that had a finding.
    const files = groupBy(this.diagnostics, ({ file }) => file);
    const standingIn = ([path, before]: [string, Diagnostic[]]): Diagnostic[] => {
      if (!before.some((diagnostic) => mayBeAffected(project, diagnostic, texts))) return before;
      return orOnFailure(
        () => findingsIn(project, path).map(diagnosticOf),
        () => before,
      );
    };
    const remaining = texts.size === 0 ? this.diagnostics : [...files].flatMap(standingIn);
    return { texts, remaining, propose: (standing) => new Fixer(project, remaining, this.mayEdit).propose(standing) };
  }
}
