/** The engine's one entry point. */

import { entriesIn, locate } from "../analysis/problems.js";
import { Project } from "../model/project.js";
import { positionAt } from "../model/tree.js";
import { UnreadableSource } from "../syntax/parse.js";
import { Fixer } from "./fixing.js";
import type { EngineInput, Examination, Problem, Unanalysed } from "./types.js";

function syntaxTrouble(project: Project, path: string): Unanalysed[] {
  const file = project.read(path);
  if (file instanceof UnreadableSource) return [{ file: path, reason: file.message, partial: false }];
  const [first] = file.knownErrors;
  return first
    ? [{ file: path, line: positionAt(file, first.start).line, reason: "it could not be parsed", partial: true }]
    : [];
}

export async function examine({ sources, targets, mayEdit = () => true, settings }: EngineInput): Promise<Examination> {
  const project = Project.of(sources, settings, targets);
  const problems: Problem[] = [];
  const unanalysed: Unanalysed[] = [];
  for (const [index, path] of targets.toSorted().entries()) {
    unanalysed.push(...syntaxTrouble(project, path));
    problems.push(...entriesIn(project, path).map(({ problem }) => problem));
    settings.onProgress?.(index + 1, targets.length);
    // The parser frees its trees only when the event loop turns.
    await new Promise(setImmediate);
  }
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
