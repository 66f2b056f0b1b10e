/** What goes into the engine and what comes out. It works on text alone, and never touches the disk. */
import type { Diagnostic, Location, Refusal, Unanalysed } from "../core/diagnostic.js";
import type { TransformId } from "../core/ids.js";
import type { Settings, Source } from "../core/source.js";

/** Replaces `start` to `end`, which are offsets in the original text of `file`. */
export interface TextEdit {
  file: string;
  start: number;
  end: number;
  text: string;
}

/** A whole cure for one problem. Its edits do not overlap, and can be applied with no other fix. */
export interface ProposedFix {
  transforms: TransformId[];
  description: string;
  /** Present when the fix is unsafe: what could change, in one sentence. */
  risk?: string;
  edits: TextEdit[];
}

export type Proposal = { fix: ProposedFix } | { refusal: Refusal };

export interface Rewrite {
  /** The new text of each file that changes. */
  texts: Map<string, string>;
  /** Every problem of the targets as they then stand, at every level, located in the new text. */
  remaining: Diagnostic[];
  /** The proposal for one of `remaining`. */
  propose(problems: Diagnostic[]): Map<string, Proposal>;
}

export interface RewriteOptions {
  unsafe: boolean;
  /** Whether to go on to a problem that a fix has brought out or eased to a note. Default: yes. */
  isWanted?: (problem: Diagnostic) => boolean;
}

export interface Examination {
  /** Every problem in the targets, at every level, in order of file and position. */
  problems: Diagnostic[];
  unanalysed: Unanalysed[];
  /** The comments of a file, with their delimiters. */
  comments(file: string): (Location & { text: string })[];
  /** A checked fix or a refusal for each problem, by id. Only files that `mayEdit` accepts are changed. */
  propose(problems: Diagnostic[]): Map<string, Proposal>;
  /**
   * Cures these problems together, in as many passes as they need. Unsafe fixes are applied only with `unsafe`.
   * A problem is fixed when its id is not in `remaining`, or is there only as a note.
   */
  rewrite(problems: Diagnostic[], options: RewriteOptions): Rewrite;
}

export interface EngineInput {
  /** The whole project. */
  sources: Source[];
  /** The paths to report on. */
  targets: string[];
  /** Whether a fix may change this file. Default: any of `sources`. */
  mayEdit?: (path: string) => boolean;
  settings: Settings;
}
