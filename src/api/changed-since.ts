import { resolve } from "node:path";
import { groupBy } from "../core/collections.js";
import type { Diagnostic } from "../core/diagnostic.js";
import type { Settings, Source } from "../core/source.js";
import { examine } from "../engine/examine.js";
import { type ChangedFile, changedSince } from "../workspace/git.js";
import type { Project } from "../workspace/project.js";
import { closureText, withoutSpaces } from "./fingerprint.js";
import { indexLines, type LinesOf } from "./lines.js";
import type { RunOptions } from "./options.js";
import { SUPPRESSION_MARK, suppress } from "./suppressions.js";

/** The Scala files that differ from `ref`, in every repository that the project lies in. */
export function changesOf(ref: string, project: Project, { cwd, encoding }: RunOptions): Map<string, ChangedFile> {
  const changes = project.roots.flatMap((root) => changedSince(ref, { cwd, encoding, repository: resolve(cwd, root) }));
  return new Map(changes.map((change) => [change.path, change]));
}

/** The ids of the problems that these changes touched, or caused from afar. */
export async function touchedOrCaused(
  problems: Diagnostic[],
  changes: Map<string, ChangedFile>,
  { sources, settings, linesOf }: { sources: Source[]; settings: Settings; linesOf: LinesOf },
): Promise<Set<string>> {
  const ids = new Set(problems.filter((problem) => isTouched(problem, changes)).map((problem) => problem.id));
  const untouched = problems.filter((problem) => !ids.has(problem.id));
  if (changes.size === 0 || untouched.length === 0) return ids;

  const before = sourcesBefore(sources, changes);
  const texts = new Map(before.map(({ path, text }) => [path, text]));
  const oldLinesOf = indexLines((file) => texts.get(file));
  const targets = [...new Set(untouched.map((problem) => problem.file))].filter((file) => texts.has(file));
  const old = await examine({ sources: before, targets, settings: { ...settings, onProgress: undefined } });
  const commented = targets.filter((file) => texts.get(file)?.includes(SUPPRESSION_MARK));
  const suppressed = suppress(old, commented, oldLinesOf).ids;
  const known = groupBy(
    old.problems.filter((problem) => !suppressed.has(problem.id)),
    (problem) => keyOf(problem, oldLinesOf),
  );
  for (const problem of untouched) if (!known.get(keyOf(problem, linesOf))?.pop()) ids.add(problem.id);
  return ids;
}

function isTouched(problem: Diagnostic, changes: Map<string, ChangedFile>): boolean {
  const overlaps = (file: string, first: number, last: number): boolean =>
    changes.get(file)?.lines.some(({ start, end }) => start <= last && end >= first) ?? false;
  return (
    overlaps(problem.file, problem.line, problem.endLine) ||
    problem.path.some(({ location }) => location && overlaps(location.file, location.line, location.line))
  );
}

function keyOf(problem: Diagnostic, linesOf: LinesOf): string {
  const { file, rule, level, culprit } = problem;
  return [file, rule, level, culprit, withoutSpaces(closureText(problem, linesOf))].join("\0");
}

/** The project as it was. A renamed file keeps its new path, so that its problems can be compared. */
function sourcesBefore(sources: Source[], changes: Map<string, ChangedFile>): Source[] {
  const kept = sources.flatMap((source) => {
    const text = changes.has(source.path) ? changes.get(source.path)?.oldText : source.text;
    return text === undefined ? [] : [{ ...source, text }];
  });
  const deepestFirst = [...new Set(sources.map((source) => source.module))].sort(
    (a, b) => b.root.length - a.root.length,
  );
  const deleted = [...changes.values()].flatMap(({ status, path, oldText: text }) => {
    if (status !== "deleted" || text === undefined) return [];
    const module = deepestFirst.find(({ root }) => root === "." || path.startsWith(`${root}/`));
    return module ? [{ path, text, module }] : [];
  });
  return [...kept, ...deleted];
}
