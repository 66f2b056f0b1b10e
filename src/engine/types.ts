/** What goes into the engine and what comes out. It works on text alone, and never touches the disk. */

export const RULE_IDS = [
  "captures-this",
  "captures-unserializable",
  "driver-only-value",
  "return-in-closure",
  "null-on-executor",
  "missing-parent-constructor",
  "lost-update",
  "differs-on-cluster",
] as const;
export type RuleId = (typeof RULE_IDS)[number];

export const TRANSFORM_IDS = [
  "hoist-member",
  "hoist-value",
  "lazy-val-to-val",
  "local-implicit",
  "move-to-companion",
  "move-with-arguments",
  "move-case-class",
  "build-in-task",
  "strict-view",
  "transient-field",
  "transient-handle",
  "transient-lazy-val",
  "extends-serializable",
  "use-accumulator",
] as const;
export type TransformId = (typeof TRANSFORM_IDS)[number];

export type Level = "error" | "warning" | "info";

/** A unit of the build. Files of one module share one object. */
export interface Module {
  /** Its folder, in the same form as the paths of its files. */
  root: string;
  /** Such as `2.12` or `2.12.20`. Several when it is cross-built, none when unknown. */
  scalaVersions: string[];
  sparkVersion?: string;
  /** The roots of the modules that it depends on, where the build says. */
  dependsOn?: string[];
}

export interface Source {
  /** With `/`. The engine only compares paths and hands them back. */
  path: string;
  /** Decoded, without a byte-order mark, with its own line ends. */
  text: string;
  module: Module;
}

/** A method of the team's own that sends its function arguments to executors. */
export interface CustomOperator {
  /** The full name of the class or object that has the method. */
  receiver: string;
  method: string;
}

export interface Settings {
  /** Full names, as in Scala source or as the JVM prints them. They overrule what the tool would conclude. */
  serializableTypes?: string[];
  unserializableTypes?: string[];
  /** Those of `unserializableTypes` that only a log names. A class that the source now marks Serializable has been mended since. */
  loggedTypes?: string[];
  operators?: CustomOperator[];
  /** The transforms that may be used. Default: all. */
  only?: TransformId[];
  /** The most threads to use. Default: as many as pay. */
  jobs?: number;
  /** `false` parses and analyses every file in full. The answers are the same. */
  shortcuts?: boolean;
  onProgress?: (done: number, total: number) => void;
}

/** Lines and columns count from 1, columns in UTF-16 units. `endColumn` is just past the end. */
export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** One link from a closure to its culprit. */
export interface PathStep {
  text: string;
  location?: Location;
}

/** Located at the closure. */
export interface Problem extends Location {
  /** Unique, and the same before and after a rewrite. Not for storing. */
  id: string;
  rule: RuleId;
  level: Level;
  message: string;
  /** The first step names the call that ships the closure. */
  path: PathStep[];
  /** What to underline. */
  focus: Location;
  /** The full name of the type at the end of the path, if it has one. */
  culprit?: string;
  /** The full names of the types along the path, the culprit included. */
  holders: string[];
  /** The call that ships it: `RDD.map`, with `method` `map`. `deferred` ones fail later, at an action. */
  call: { label: string; method: string; line: number; endLine: number; deferred: boolean };
  /** The classes and objects around the closure, as a dotted full name, and the def or val that it is in. */
  owner: { type: string; member?: string };
  /** The first line of each statement or definition that the closure is in, innermost first. */
  statementLines: number[];
}

/** Replaces `start` to `end`, which are offsets in the original text of `file`. */
export interface TextEdit {
  file: string;
  start: number;
  end: number;
  text: string;
}

/** A whole cure for one problem. Its edits do not overlap, and can be applied with no other fix. */
export interface Fix {
  transforms: TransformId[];
  description: string;
  /** Present when the fix is unsafe: what could change, in one sentence. */
  risk?: string;
  edits: TextEdit[];
}

export interface Refusal {
  reason: string;
  /** What to do by hand. */
  advice: string;
}

export type Proposal = { fix: Fix } | { refusal: Refusal };

/** A file, or part of one, that has no verdict. */
export interface Unanalysed {
  file: string;
  line?: number;
  reason: string;
  /** The rest of the file was analysed. */
  partial: boolean;
}

export interface Rewrite {
  /** The new text of each file that changes. */
  texts: Map<string, string>;
  /** Every problem of the targets as they then stand, at every level, located in the new text. */
  remaining: Problem[];
  /** The proposal for one of `remaining`. */
  propose(problems: Problem[]): Map<string, Proposal>;
}

export interface RewriteOptions {
  unsafe: boolean;
  /** Whether to go on to a problem that a fix has brought out or eased to a note. Default: yes. */
  isWanted?: (problem: Problem) => boolean;
}

export interface Examination {
  /** Every problem in the targets, at every level, in order of file and position. */
  problems: Problem[];
  unanalysed: Unanalysed[];
  /** The comments of a file, with their delimiters. */
  comments(file: string): (Location & { text: string })[];
  /** A checked fix or a refusal for each problem, by id. Only files that `mayEdit` accepts are changed. */
  propose(problems: Problem[]): Map<string, Proposal>;
  /**
   * Cures these problems together, in as many passes as they need. Unsafe fixes are applied only with `unsafe`.
   * A problem is fixed when its id is not in `remaining`, or is there only as a note.
   */
  rewrite(problems: Problem[], options: RewriteOptions): Rewrite;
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
