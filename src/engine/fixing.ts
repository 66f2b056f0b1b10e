/** Proposals and rewrites for the problems of one project. */
import { type Cure, isRefusal } from "../../transforms/support/transform.js";
import { type Entry, entriesIn } from "../analysis/problems.js";
import type { Project } from "../model/project.js";
import { toTextEdits } from "../rewrite/edits.js";
import { runPass, runPasses } from "../rewrite/passes.js";
import type { Problem, Proposal, Refusal, Rewrite, RewriteOptions } from "./types.js";

function toProposal(outcome: Cure | Refusal): Proposal {
  if (isRefusal(outcome)) return { refusal: outcome };
  const { transforms, steps, risks, edits } = outcome;
  return { fix: { transforms, description: steps.join("; "), risk: risks[0], edits: toTextEdits(edits) } };
}

export class Fixer {
  constructor(
    private readonly project: Project,
    private readonly problems: Problem[],
    private readonly mayEdit: (path: string) => boolean,
  ) {}

  private entriesOf(problems: Problem[]): Entry[] {
    const ids = new Set(problems.map(({ id }) => id));
    const files = new Set(problems.map(({ file }) => file));
    return [...files].flatMap((path) => entriesIn(this.project, path)).filter(({ problem }) => ids.has(problem.id));
  }

  propose(problems: Problem[]): Map<string, Proposal> {
    const entries = this.entriesOf(problems);
    const { mayEdit, project } = this;
    const safe = runPass(project, entries, { unsafe: false, mayEdit });
    const isUnsafe = (outcome: Cure | Refusal | undefined): boolean =>
      outcome !== undefined && !isRefusal(outcome) && outcome.risks.length > 0;
    const risky = entries.filter(({ problem }) => isUnsafe(safe.outcomes.get(problem.id)));
    const outcomes = new Map([...safe.outcomes, ...runPass(project, risky, { unsafe: true, mayEdit }).outcomes]);
    return new Map([...outcomes].map(([id, outcome]) => [id, toProposal(outcome)]));
  }

  rewrite(problems: Problem[], { unsafe, isWanted }: RewriteOptions): Rewrite {
    const entries = this.entriesOf(problems);
    const chosen = new Set(problems.map(({ id }) => id));
    const known = new Set(this.problems.map(({ id }) => id));
    const isStillWanted = ({ problem }: Entry): boolean =>
      (chosen.has(problem.id) || !known.has(problem.id)) && (isWanted?.(problem) ?? true);
    const { project, texts } = runPasses(this.project, entries, { unsafe, mayEdit: this.mayEdit }, isStillWanted);
    // An edit can cure closures in other files, but only ones that had a finding.
    const files = new Set(this.problems.map(({ file }) => file));
    const remaining =
      texts.size === 0
        ? this.problems
        : [...files].flatMap((path) => entriesIn(project, path).map(({ problem }) => problem));
    return { texts, remaining, propose: (standing) => new Fixer(project, remaining, this.mayEdit).propose(standing) };
  }
}
