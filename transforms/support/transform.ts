/** What a transform is: it cuts the way from a closure to its culprit at one link, or says why it will not. */
import type { Analysis } from "../../src/analysis/analysis.js";
import type { TracedUse } from "../../src/analysis/capture/captures.js";
import type { Finding } from "../../src/analysis/finding.js";
import type { Fault } from "../../src/analysis/serialization/faults.js";
import type { Refusal, TransformId } from "../../src/engine/types.js";
import type { Project } from "../../src/model/project.js";
import type { Node, SourceFile, Span } from "../../src/syntax/ast.js";
import type { Names } from "./names.js";

/** Replaces a span, or inserts at an empty one. New lines are written `\n`, and get the file's own ending later. */
export interface Edit extends Span {
  file: SourceFile;
  text: string;
  /** Insertions at one place are made in this order, lowest first. */
  order?: number;
  /** Of the edits that share a key, from whichever fixes, only the earliest in the file is made. */
  key?: string;
  /** Put before the text when the insertion just before it, at the same place, has one too. */
  separator?: string;
  /** It is not made if another edit of the same cure replaces the text around it. */
  yields?: boolean;
}

export interface Cure {
  transforms: TransformId[];
  /** What it does, as an imperative: "copy `limit` into a local val". */
  steps: string[];
  edits: Edit[];
  /** What could change. A cure with any is unsafe. */
  risks: string[];
  /** What is wrong with the values that the closure holds instead. They must be cured in turn. */
  inherited: Fault[];
}

/** `undefined` when the transform has nothing to do with the case. */
export type Attempt = Cure | Refusal | undefined;

export interface Job {
  finding: Finding;
  analysis: Analysis;
  project: Project;
  names: Names;
  /** No better cure was found, so a clumsier one is welcome. */
  lastResort: boolean;
}

/** One reason why a closure holds something. */
export interface Need {
  use: TracedUse;
  /** The closure, or the anonymous class, that has the use. */
  holder: Node;
  /** All the holder's reasons for holding the same thing. */
  siblings: TracedUse[];
  /** What is held is the local itself, not an instance or a function that has it. */
  isHeldDirectly: boolean;
}

export interface Transform {
  id: TransformId;
  /** Makes the closure do without something. */
  need?(need: Need, job: Job): Attempt;
  /** Mends a class or a value further along. */
  fault?(fault: Fault, job: Job, above: Fault[]): Attempt;
  /** Cures a finding that is not about serializing. */
  finding?(job: Job): Attempt;
}

export function refuse(reason: string, advice: string): Refusal {
  return { reason, advice };
}

export function isRefusal<T extends object>(value: T | Refusal | undefined): value is Refusal {
  return value !== undefined && "reason" in value;
}

export function isCure(attempt: Attempt): attempt is Cure {
  return attempt !== undefined && !isRefusal(attempt);
}

export function cure(id: TransformId, step: string, edits: Edit[], risk?: string): Cure {
  return { transforms: [id], steps: [step], edits, risks: risk ? [risk] : [], inherited: [] };
}

/** Parts of one cure may take away neighbouring code, or code that another part edits. */
function reconciled(edits: Edit[]): Edit[] {
  const isDeletion = ({ start, end, text }: Edit): boolean => start < end && text === "";
  const deletions: Edit[] = [];
  for (const edit of edits.filter(isDeletion).sort((a, b) => a.start - b.start)) {
    const last = deletions.findLast(({ file }) => file === edit.file);
    if (last && edit.start < last.end) last.end = Math.max(last.end, edit.end);
    else deletions.push({ ...edit });
  }
  const all = [...edits.filter((edit) => !isDeletion(edit)), ...deletions];
  const replacements = all.filter(({ start, end, yields }) => start < end && !yields);
  const isCovered = ({ file, start, end }: Edit): boolean =>
    replacements.some((other) => other.file === file && other.start <= start && end <= other.end);
  return all.filter((edit) => !(edit.yields && isCovered(edit)));
}

export function combined(cures: Cure[]): Cure {
  const all = <T>(pick: (one: Cure) => T[]): T[] => [...new Set(cures.flatMap(pick))];
  return {
    transforms: all((one) => one.transforms),
    steps: all((one) => one.steps),
    edits: reconciled(all((one) => one.edits)),
    risks: all((one) => one.risks),
    inherited: all((one) => one.inherited),
  };
}

/** One cure made of all the parts, or the reason why one of them has none. */
export function allOf(parts: Attempt[]): Attempt {
  const refusal = parts.find(isRefusal);
  return refusal ?? (parts.includes(undefined) ? undefined : combined(parts as Cure[]));
}
