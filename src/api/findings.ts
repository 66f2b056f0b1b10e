import type { Diagnostic, Location } from "../core/diagnostic.js";
import type { Proposal, ProposedFix, TextEdit } from "../engine/types.js";
import type { LinesOf } from "./lines.js";
import type { Survey } from "./survey.js";
import type { Edit, Finding, FindingFix } from "./types.js";

/** The public form of a problem. `linesOf` gives the texts that it is located in. */
export function toFinding(
  problem: Diagnostic,
  proposal: Proposal | undefined,
  survey: Survey,
  linesOf: LinesOf,
): Finding {
  const { rule, file, line, column, endLine, endColumn, message, focus } = problem;
  return {
    rule,
    level: survey.selection.levelOf(problem) ?? problem.level,
    file,
    line,
    column,
    endLine,
    endColumn,
    message,
    module: survey.sources.get(file)?.module.root ?? ".",
    focus: { ...place(focus), sourceLine: linesOf(focus.file).line(focus.line) },
    capturePath: problem.path.map(({ text, location }) => (location ? { text, location: place(location) } : { text })),
    culprit: problem.culprit ?? null,
    fix: proposal && "fix" in proposal ? toFindingFix(proposal.fix, linesOf) : null,
    refusal:
      proposal && "refusal" in proposal ? { reason: proposal.refusal.reason, advice: proposal.refusal.advice } : null,
  };
}

/** Only the promised keys, whatever else the engine's object holds. */
function place({ file, line, column, endLine, endColumn }: Location): Location {
  return { file, line, column, endLine, endColumn };
}

function toFindingFix({ transforms, description, risk, edits }: ProposedFix, linesOf: LinesOf): FindingFix {
  return {
    transforms,
    description,
    safe: risk === undefined,
    risk: risk ?? null,
    edits: edits.map((edit) => toEdit(edit, linesOf)),
  };
}

function toEdit({ file, start, end, text }: TextEdit, linesOf: LinesOf): Edit {
  const last = linesOf(file).position(end);
  return { file, ...linesOf(file).position(start), endLine: last.line, endColumn: last.column, text };
}

export function fixOf(proposal: Proposal | undefined): ProposedFix | undefined {
  return proposal && "fix" in proposal ? proposal.fix : undefined;
}

/** Whether a run with this `unsafe` option would apply the proposal. */
export function isUsable(proposal: Proposal | undefined, unsafe = false): boolean {
  const fix = fixOf(proposal);
  return fix !== undefined && (unsafe || fix.risk === undefined);
}
