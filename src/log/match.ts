import type { Problem } from "../engine/types.js";
import type { Failure } from "./failure.js";

export interface Matches {
  /** The problems behind the failures, in their given order. */
  problems: Problem[];
  matched: { failure: Failure; problems: Problem[] }[];
  unmatched: Failure[];
}

/** For `Settings.unserializableTypes`. */
export function unserializableTypes(failures: Failure[]): string[] {
  return failures.flatMap((failure) => failure.culprit ?? []);
}

/** Give it the problems at every level. */
export function matchFailures(failures: Failure[], _problems: Problem[]): Matches {
  return { problems: [], matched: [], unmatched: failures };
}
