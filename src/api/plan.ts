import type { Diagnostic } from "../core/diagnostic.js";
import { FileError } from "../core/errors.js";
import type { Proposal, Rewrite } from "../engine/types.js";
import type { FileChange } from "../workspace/write.js";
import { fixOf, isUsable } from "./findings.js";
import type { Survey } from "./survey.js";

/** What curing some problems together does to the project. */
export interface Plan {
  problems: Diagnostic[];
  rewrite: Rewrite;
  changes: FileChange[];
  isCured(problem: Diagnostic): boolean;
}

/** Turns problems into changes, leaving out those that need a file which cannot be changed. */
export class Planner {
  /** The proposal for each problem that is shown, by id. */
  readonly proposals: Map<string, Proposal>;
  /** Why a fix that was proposed is not used, by the problem's id. */
  readonly obstacles = new Map<string, Proposal>();

  constructor(
    private readonly survey: Survey,
    readonly shown: Diagnostic[],
  ) {
    this.proposals = shown.length > 0 ? survey.examination.propose(shown) : new Map();
  }

  /** Throws `FileError` where a file's encoding allows no safe edit. */
  exactly(problems: Diagnostic[]): Plan {
    const { examination, project, options, selection } = this.survey;
    const unsafe = options.unsafe ?? false;
    const rewrite: Rewrite = problems.some(({ id }) => isUsable(this.proposals.get(id), unsafe))
      ? examination.rewrite(problems, { unsafe, isWanted: (problem) => selection.shown([problem]).length > 0 })
      : { texts: new Map(), remaining: examination.problems, propose: () => this.proposals };
    const levels = new Map(rewrite.remaining.map(({ id, level }) => [id, level]));
    return {
      problems,
      rewrite,
      changes: [...rewrite.texts.keys()].sort().map((path) => project.change(path, rewrite.texts.get(path) as string)),
      isCured: ({ id, level }) => !levels.has(id) || (levels.get(id) === "info" && level !== "info"),
    };
  }

  /** `commit` returns the files that it cannot write. It is then called again, with a plan that spares them. */
  asManyAsPossible(wanted: Diagnostic[], commit: (plan: Plan) => FileError[] = () => []): Plan {
    for (let problems = wanted; ; ) {
      let failures: FileError[];
      try {
        const plan = this.exactly(problems);
        failures = commit(plan);
        if (failures.length === 0) return plan;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        failures = [error];
      }
      problems = this.sparing(problems, failures);
    }
  }

  /** The problems that need none of these files. If no proposal names one, a later pass did, and none is kept. */
  private sparing(problems: Diagnostic[], failures: FileError[]): Diagnostic[] {
    const byFile = new Map(failures.map((failure) => [failure.file, failure]));
    const kept = problems.filter((problem) => {
      const edited = fixOf(this.proposals.get(problem.id))?.edits ?? [problem];
      const failure = edited.map(({ file }) => byFile.get(file)).find(Boolean);
      if (failure) this.block(problem, failure);
      return !failure;
    });
    if (kept.length < problems.length) return kept;
    for (const problem of problems) this.block(problem, failures[0] as FileError);
    return [];
  }

  block({ id }: Diagnostic, { file, reason }: FileError): void {
    if (!fixOf(this.proposals.get(id))) return;
    const advice = "Remove that cause and run again, or make the change by hand.";
    this.obstacles.set(id, { refusal: { reason: `${file} cannot be changed: ${reason}`, advice } });
  }

  /** The proposal to report for a problem that is shown, in the light of what the plan did to it. */
  outcome(problem: Diagnostic, plan: Plan): Proposal | undefined {
    const proposal = this.proposals.get(problem.id);
    if (!plan.isCured(problem)) return this.obstacles.get(problem.id) ?? proposal;
    if (isUsable(proposal, this.survey.options.unsafe)) return proposal;
    return { fix: { transforms: [], description: "the fix of another finding cures this one too", edits: [] } };
  }
}
