import type { Diagnostic } from "../core/diagnostic.js";
import { FileError } from "../core/errors.js";
import type { Proposal, Rewrite } from "../engine/types.js";
import type { FileChange } from "../workspace/write.js";
import { fixOf, isUsable, toFinding } from "./findings.js";
import type { Survey } from "./survey.js";
import type { Finding } from "./types.js";

/** What fixing some diagnostics together does to the project. */
export interface Plan {
  diagnostics: Diagnostic[];
  rewrite: Rewrite;
  changes: FileChange[];
  isFixed(diagnostic: Diagnostic): boolean;
}

/** Turns diagnostics into changes, leaving out those that need a file which cannot be changed. */
export class Planner {
  /** The proposal for each diagnostic that is shown, by id. */
  readonly proposals: Map<string, Proposal>;
  /** Why a fix that was proposed is not used, by the diagnostic's id. */
  readonly obstacles = new Map<string, Proposal>();

  constructor(
    private readonly survey: Survey,
    readonly shown: Diagnostic[],
  ) {
    this.proposals = shown.length > 0 ? survey.examination.propose(shown) : new Map();
  }

  /** Throws `FileError` where a file's encoding allows no safe edit. */
  exactly(diagnostics: Diagnostic[]): Plan {
    const { examination, workspace, options, selection } = this.survey;
    const unsafe = options.unsafe ?? false;
    const rewrite: Rewrite = diagnostics.some(({ id }) => isUsable(this.proposals.get(id), unsafe))
      ? examination.rewrite(diagnostics, { unsafe, isWanted: (diagnostic) => selection.isShown(diagnostic) })
      : { texts: new Map(), remaining: examination.diagnostics, propose: () => this.proposals };
    const remaining = new Map(rewrite.remaining.map((diagnostic) => [diagnostic.id, diagnostic]));
    return {
      diagnostics,
      rewrite,
      changes: [...rewrite.texts.keys()]
        .sort()
        .map((path) => workspace.change(path, rewrite.texts.get(path) as string)),
      isFixed: ({ id, level }) => {
        const left = remaining.get(id);
        return !left || (left.level === "info" && !left.unjudged && level !== "info");
      },
    };
  }

  /** `commit` returns the files that it cannot write. It is then called again, with a plan that spares them. */
  asManyAsPossible(wanted: Diagnostic[], commit: (plan: Plan) => FileError[] = () => []): Plan {
    for (let diagnostics = wanted; ; ) {
      let failures: FileError[];
      try {
        const plan = this.exactly(diagnostics);
        failures = commit(plan);
        if (failures.length === 0) return plan;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        failures = [error];
      }
      diagnostics = this.sparing(diagnostics, failures);
    }
  }

  /** The diagnostics that need none of these files. If no proposal names one, a later pass did, and none is kept. */
  private sparing(diagnostics: Diagnostic[], failures: FileError[]): Diagnostic[] {
    const byFile = new Map(failures.map((failure) => [failure.file, failure]));
    const kept = diagnostics.filter((diagnostic) => {
      const edited = fixOf(this.proposals.get(diagnostic.id))?.edits ?? [diagnostic];
      const failure = edited.map(({ file }) => byFile.get(file)).find(Boolean);
      if (failure) this.block(diagnostic, failure);
      return !failure;
    });
    if (kept.length < diagnostics.length) return kept;
    for (const diagnostic of diagnostics) this.block(diagnostic, failures[0] as FileError);
    return [];
  }

  /** Located in the text as it was read. */
  finding(diagnostic: Diagnostic, proposal = this.proposals.get(diagnostic.id)): Finding {
    return toFinding(diagnostic, proposal, this.survey);
  }

  block({ id }: Diagnostic, { file, reason }: FileError): void {
    if (!fixOf(this.proposals.get(id))) return;
    const advice = "Remove that cause and run again, or make the change by hand.";
    this.obstacles.set(id, { refusal: { reason: `${file} cannot be changed: ${reason}`, advice } });
  }

  /** The proposal to report for a diagnostic that is shown, in the light of what the plan did to it. */
  outcome(diagnostic: Diagnostic, plan: Plan): Proposal | undefined {
    const proposal = this.proposals.get(diagnostic.id);
    if (!plan.isFixed(diagnostic)) return this.obstacles.get(diagnostic.id) ?? proposal;
    if (isUsable(proposal, this.survey.options.unsafe)) return proposal;
    return { fix: { transforms: [], description: "the fix of another finding covers this one too", edits: [] } };
  }
}
