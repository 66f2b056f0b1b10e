/** What a transform is: it cuts the way from a closure to its culprit at one link, or says why it will not. */

import type { Analysis } from "../analysis/analysis.js";
import type { TracedUse } from "../analysis/capture/captures.js";
import type { Fault } from "../analysis/serialization/faults.js";
import type { Refusal } from "../core/diagnostic.js";
import { isRefusal } from "../core/diagnostic.js";
import type { TransformId } from "../core/ids.js";
import type { Project } from "../project/project.js";
import type { Finding } from "../rules/finding.js";
import type { Node, SourceFile, Span } from "../syntax/ast.js";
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

export interface Fix {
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
export type FixResult = Fix | Refusal | undefined;

export interface FixContext {
  finding: Finding;
  analysis: Analysis;
  project: Project;
  names: Names;
  /** No better cure was found, so a clumsier one is welcome. */
  lastResort: boolean;
}

/** One reason why a closure holds something. */
export interface CapturedUse {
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
  need?(need: CapturedUse, context: FixContext): FixResult;
  /** Mends a class or a value further along. */
  fault?(fault: Fault, context: FixContext, above: Fault[]): FixResult;
  /** Cures a finding that is not about serializing. */
  finding?(context: FixContext): FixResult;
}

export function isFix(attempt: FixResult): attempt is Fix {
  return attempt !== undefined && !isRefusal(attempt);
}

export function fixBy(id: TransformId, step: string, edits: Edit[], risk?: string): Fix {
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

export function combined(fixes: Fix[]): Fix {
  const all = <T>(pick: (one: Fix) => T[]): T[] => [...new Set(fixes.flatMap(pick))];
  return {
    transforms: all((one) => one.transforms),
    steps: all((one) => one.steps),
    edits: reconciled(all((one) => one.edits)),
    risks: all((one) => one.risks),
    inherited: all((one) => one.inherited),
  };
}

/** One cure made of all the parts, or the reason why one of them has none. */
export function allOf(parts: FixResult[]): FixResult {
  const refusal = parts.find(isRefusal);
  return refusal ?? (parts.includes(undefined) ? undefined : combined(parts as Fix[]));
}
