/** What the library takes and returns. `Report` is also the JSON format, so its keys are a promise. */

import type { Diagnostic, Location, PathStep, Refusal, Unanalysed } from "../core/diagnostic.js";
import type { RuleId, TransformId } from "../core/ids.js";
import type { Level } from "../core/levels.js";
import type { CustomOperator, InputNotice } from "../core/source.js";

/** The contents of `spark-ser-fix.json`. */
export interface Config {
  version?: 1;
  exclude?: string[];
  scalaVersion?: string;
  sparkVersion?: string;
  encoding?: string;
  classpath?: string;
  baseline?: string;
  rules?: Partial<Record<RuleId, Level | "off">>;
  serializableTypes?: string[];
  unserializableTypes?: string[];
  operators?: CustomOperator[];
}

export interface Options {
  /** Files, folders or globs to report on. Default: all of `cwd`, or all of `sources`. */
  paths?: string[];
  /** A project in memory, as text by path. With it, no source file is read or written. */
  sources?: Record<string, string>;
  /** The folder that relative paths start from, in the options and in the result. */
  cwd?: string;
  /** A config file or its contents. Default: the nearest `spark-ser-fix.json`, and none for `sources`. */
  config?: string | Config;
  /** The lowest level that is reported and fixed. Default: `warning`. */
  level?: Level;
  /** The transforms that may be used. Default: all. */
  only?: TransformId[];
  /** Also use the fixes that could change behaviour. */
  unsafe?: boolean;
  exclude?: string[];
  scalaVersion?: string;
  sparkVersion?: string;
  encoding?: string;
  /** The libraries: a list of paths, a folder, a file with a list, or `none`. Default: sought from the build. */
  classpath?: string;
  /** A baseline file, whose findings are hidden. */
  baseline?: string;
  /** A git revision. Only what was touched or caused since then is reported. */
  changedSince?: string;
  /** A driver log, as a path or a stream. Only the closures behind its failures are reported. */
  fromLog?: string | AsyncIterable<Uint8Array>;
  /** The most threads to use. */
  jobs?: number;
  /** `false` analyses every file in full, to check that the answers are the same. */
  shortcuts?: boolean;
  onProgress?: (done: number, total: number) => void;
}

export interface CheckOptions extends Options {
  /** `false` is quicker, and leaves `fix` and `refusal` null. */
  proposeFixes?: boolean;
}

export type Answer = "yes" | "no" | "all" | "quit";

export interface FixOptions extends Options {
  /** A shell command that must pass before and after writing. Fixes that make it fail are taken back. */
  verify?: string;
  /** Called before each run of `verify`, with the number of fixes then on disk. */
  onVerify?: (fixes: number) => void;
  /** Stops `verify` and restores the files. */
  signal?: AbortSignal;
  /** Asked about each fix before anything is written. `quit` keeps the fixes accepted so far. */
  confirm?: (question: Question) => Answer | Promise<Answer>;
}

export interface Question {
  finding: Finding;
  /** What this fix alone would do. */
  changes: Change[];
  /** Counts from 1. */
  position: number;
  total: number;
}

/** Replaces the text at this place. */
export interface Edit extends Location {
  text: string;
}

export interface FindingFix {
  transforms: TransformId[];
  description: string;
  safe: boolean;
  /** What could change, when the fix is not safe. */
  risk: string | null;
  /** Empty when the fix of another finding covers this one too. */
  edits: Edit[];
}

/** The released view of a `Diagnostic`, with its fix or refusal. Located at the closure. */
export interface Finding extends Location, Pick<Diagnostic, "rule" | "level" | "message"> {
  /** The folder of the build module. */
  module: string;
  /** The part of the code at fault, with the whole line on which it starts. */
  focus: Location & { sourceLine: string };
  capturePath: PathStep[];
  /** The full name of the type at the end of the path. */
  culprit: string | null;
  fix: FindingFix | null;
  /** Why there is no fix. */
  refusal: Refusal | null;
}

export interface Change {
  file: string;
  before: string;
  after: string;
  /** The file is not among the paths given, but a fix needs it. */
  outsidePaths: boolean;
}

export interface UnusedSuppression {
  file: string;
  line: number;
  column: number;
  message: string;
}

export interface StaleEntry {
  file: string;
  rule: string;
  closure: string;
}

/** A fix that made the `verify` command fail. */
export interface TakenBack {
  /** Located in the old text. */
  finding: Finding;
  /** What the command printed. */
  output: string;
}

export interface NotWritten {
  file: string;
  reason: string;
}

/** A failure in the log that no closure in the source explains. */
export interface UnmatchedFailure {
  /** Its line in the log. Null when the log holds no failure at all. */
  logLine: number | null;
  message: string;
}

export interface ModuleSummary {
  root: string;
  files: number;
  /** Empty when unknown. */
  scalaVersions: string[];
  sparkVersion: string | null;
}

export interface Summary {
  /** The files reported on. */
  files: number;
  /** The files among the paths that `exclude` leaves out. */
  excluded: number;
  /** These three count `findings`. */
  errors: number;
  warnings: number;
  notes: number;
  fixed: number;
  /** These three divide `findings` among them. They are null when no fixes were worked out. */
  fixable: number | null;
  needsUnsafe: number | null;
  needsPerson: number | null;
  /** Files that were not analysed, in whole or in part. */
  notAnalysed: number;
  filesWritten: number;
  /** Findings that are left out: for their level, by a comment, by the baseline, or by `changedSince` or `fromLog`. */
  hidden: { warnings: number; notes: number; suppressed: number; baselined: number; unrelated: number };
  modules: ModuleSummary[];
  /** The closures that hold a value of which nothing is known. */
  unjudged: number;
  /** What the builds of their modules declare and was not found, as `group:artifact:version`. */
  missingDependencies: string[];
  /** For each of those builds, the command that downloads its dependencies. */
  fetchCommands: string[];
}

export interface Report {
  version: 1;
  /** What stands: after `fix`, what remains, located in the new text. */
  findings: Finding[];
  /** What `fix` removed, located in the old text. */
  fixed: Finding[];
  unanalysed: Unanalysed[];
  unusedSuppressions: UnusedSuppression[];
  staleBaseline: StaleEntry[];
  unmatchedFailures: UnmatchedFailure[];
  takenBack: TakenBack[];
  notWritten: NotWritten[];
  /** The jars, POMs and settings that could not be used. */
  notices: InputNotice[];
  summary: Summary;
}

export interface Result extends Report {
  /** The function that gave this result. */
  mode: "check" | "preview" | "fix";
  /** What `fix` changed, or what `preview` would. */
  changes: Change[];
  /** The text of a project file as it was read. */
  originalText(file: string): string | undefined;
  /** `changes` as a patch for `git apply`, each file in its own encoding. */
  patch(): Uint8Array;
}
