/** The engine's one entry point. */

import { availableParallelism } from "node:os";
import { entriesIn, locate } from "../analysis/problems.js";
import { orOnFailure } from "../model/failure.js";
import type { Parser } from "../model/parsing.js";
import { Project } from "../model/project.js";
import { positionAt } from "../model/tree.js";
import type { Node, Span } from "../syntax/ast.js";
import { UnreadableSource } from "../syntax/parse.js";
import { Fixer } from "./fixing.js";
import type { EngineInput, Examination, Problem, Settings, Source, Unanalysed } from "./types.js";

/** Trees and answers take some 40 bytes for each character, so they are dropped from time to time. */
const MIN_CHARACTERS_DROPPED = 1_500_000;
const MIN_SHARE_IN_TURN = 0.6;
/** A worker has to load and warm up a parser of its own. */
const CHARACTERS_PER_WORKER = 1_500_000;
/** More would only wait for the analysis, which has one thread. */
const MAX_WORKERS = 3;

function lengthOf(sources: Source[]): number {
  return sources.reduce((sum, { text }) => sum + text.length, 0);
}

function workerCount(sources: Source[], { jobs, shortcuts }: Settings): number {
  if (shortcuts === false) return 0;
  const paying = Math.floor(lengthOf(sources) / CHARACTERS_PER_WORKER);
  return Math.min(paying, (jobs ?? availableParallelism()) - 1, MAX_WORKERS);
}

function syntaxTrouble(project: Project, path: string): Unanalysed | undefined {
  const file = project.read(path);
  if (file instanceof UnreadableSource) return { file: path, reason: file.message, partial: false };
  const [first] = file.errors;
  if (!first) return undefined;
  const { line } = positionAt(file, first.start);
  return { file: path, line, reason: "it could not be parsed", partial: hasReadableCode(file, file.errors) };
}

function hasReadableCode(node: Node, errors: Span[]): boolean {
  if (node.kind === "file" || node.kind === "package" || node.kind === "opaque")
    return node.statements.some((statement) => hasReadableCode(statement, errors));
  if (node.kind === "class" || node.kind === "def" || node.kind === "block") return true;
  return node.kind !== "import" && !errors.some(({ start, end }) => start <= node.start && node.start < end);
}

/**
 * Whether there is much to drop, and little of it would be needed again. Where analysing one file
 * has led to many others, as in a library, the fixes would have to parse and analyse them all once more.
 */
function isWorthDropping({ charactersRead }: Parser, inTurn: number): boolean {
  return charactersRead > MIN_CHARACTERS_DROPPED && inTurn > charactersRead * MIN_SHARE_IN_TURN;
}

export async function examine({ sources, targets, mayEdit = () => true, settings }: EngineInput): Promise<Examination> {
  let project = Project.of(sources, settings);
  const queue = targets.toSorted().map((path) => project.source(path));
  project.parser.expect(queue, workerCount(queue, settings));
  const problems: Problem[] = [];
  const unanalysed: Unanalysed[] = [];
  /** How much of the parsed text was not needed before its own turn came. */
  let inTurn = 0;
  for (const [index, source] of queue.entries()) {
    const { path } = source;
    if (settings.shortcuts !== false && isWorthDropping(project.parser, inTurn))
      [project, inTurn] = [project.afresh(), 0];
    if (!project.parser.has(source)) inTurn += source.text.length;
    const trouble = orOnFailure(
      () => {
        for (const { problem } of entriesIn(project, path)) problems.push(problem);
        return syntaxTrouble(project, path);
      },
      (reason) => ({ file: path, reason, partial: false }),
    );
    if (trouble) unanalysed.push(trouble);
    settings.onProgress?.(index + 1, targets.length);
    // The parser frees its trees only when the event loop turns.
    await new Promise(setImmediate);
  }
  project.parser.stopReadingAhead();
  const fixer = new Fixer(project, problems, mayEdit);
  return {
    problems,
    unanalysed,
    comments(path) {
      const file = project.file(path);
      return (
        file?.comments.map((span) => ({ ...locate(file, span), text: file.text.slice(span.start, span.end) })) ?? []
      );
    },
    propose: (chosen) => fixer.propose(chosen),
    rewrite: (chosen, options) => fixer.rewrite(chosen, options),
  };
}
