import type { Diagnostic } from "../core/diagnostic.js";
import type { RuleId } from "../core/ids.js";
import type { Failure, FailureKind, Frame, LoggedClosure } from "./failure.js";
import { isProgram, isSameType, memberOf } from "./names.js";

export interface Matches {
  /** The problems behind the failures, in their given order. */
  problems: Diagnostic[];
  matched: { failure: Failure; problems: Diagnostic[] }[];
  unmatched: Failure[];
}

type Test = (problem: Diagnostic) => boolean;

const RULES: Record<FailureKind, RuleId[]> = {
  "not-serializable": ["captures-this", "captures-unserializable", "driver-only-value"],
  "unserializable-data": ["captures-unserializable"],
  "return-in-closure": ["return-in-closure"],
  "driver-only-value": ["driver-only-value"],
  "no-valid-constructor": ["missing-parent-constructor"],
  "null-in-task": ["null-on-executor", "driver-only-value", "differs-on-cluster"],
};

/** For `Settings.unserializableTypes`. It leaves out classes that have no name in the source, and `Object`. */
export function unserializableTypes(failures: Failure[]): string[] {
  const names = failures.flatMap(({ kind, culprit }) => (kind === "no-valid-constructor" ? [] : (culprit ?? [])));
  return [...new Set(names)].filter((name) => !/\$\$(?:anon|Lambda)|\$iwC?$|^java\.lang\.Object$/.test(name));
}

/** Give it the problems at every level. */
export function matchFailures(failures: Failure[], problems: Diagnostic[]): Matches {
  const all = failures.map((failure) => ({ failure, problems: problemsBehind(failure, problems) }));
  const found = new Set(all.flatMap((match) => match.problems));
  return {
    problems: problems.filter((problem) => found.has(problem)),
    matched: all.filter((match) => match.problems.length > 0),
    unmatched: all.filter((match) => match.problems.length === 0).map((match) => match.failure),
  };
}

/** The strongest clue that fits anything picks the candidates, and the other clues narrow them. */
function problemsBehind(failure: Failure, problems: Diagnostic[]): Diagnostic[] {
  const rules = RULES[failure.kind];
  const candidates = problems.filter((problem) => rules.includes(problem.rule));
  const { picking, narrowing } = failure.taskFrames.length > 0 ? taskClues(failure) : driverClues(failure);
  let found = picking.map((test) => candidates.filter(test)).find((some) => some.length > 0) ?? [];
  for (const test of [...narrowing, (problem: Diagnostic): boolean => problem.level !== "info"]) {
    if (found.some(test)) found = found.filter(test);
  }
  // Spark stops at a closure's first fault. With only that one cured, it would fail again.
  const placeOf = ({ file, line, column, endLine }: Diagnostic): string => `${line}:${column}:${endLine}:${file}`;
  const places = new Set(found.map(placeOf));
  return problems.filter(
    (problem) => found.includes(problem) || (problem.level === "error" && places.has(placeOf(problem))),
  );
}

interface Clues {
  picking: Test[];
  narrowing: Test[];
}

function taskClues({ taskFrames }: Failure): Clues {
  const inClosure: Test = (problem) =>
    taskFrames.some((frame) => isInFile(frame, problem) && isBetween(frame, problem.line, problem.endLine));
  const inMember: Test = (problem) => taskFrames.some((frame) => isInMember(frame, problem));
  // Scala 2.11 only numbers the functions that are written in a val.
  const inType: Test = (problem) => taskFrames.some((frame) => !memberOf(frame) && isInType(frame, problem));
  return { picking: [inMember, inClosure, inType], narrowing: [inClosure] };
}

function driverClues({ kind, closures, culprit, holders, frames, operator, direct }: Failure): Clues {
  const atCall: Test = (problem) => frames.some((frame) => isAtCall(frame, problem));
  const atCallLine: Test = (problem) =>
    frames.some((frame) => isInFile(frame, problem) && frame.line === problem.call.line);
  const inFrame: Test = (problem) => frames.some((frame) => isInMember(frame, problem));
  const byOperator: Test = ({ call }) => call.method === operator;
  // The call may be a helper of the program's own that hands the function on.
  const byCall: Test = (problem) => byOperator(problem) || frames.some(({ method }) => method === problem.call.method);
  const fitsCall: Test = (problem) => !direct || byCall(problem) || atCallLine(problem);
  const holds = (name: string): Test => {
    return (problem) => [problem.culprit, ...problem.holders].some((held) => !!held && isSameType(name, held));
  };
  const byCulprit: Test = culprit ? holds(culprit) : () => false;
  const byHolders: Test = (problem) => holders.filter(isProgram).every((name) => holds(name)(problem));
  const isUdf = holders.some((name) => name.endsWith(".ScalaUDF"));

  const inClosureType: Test = (problem) => closures.some((closure) => isInType(closure, problem));
  const isUnnamed = closures.length === 0;
  const mayBeNamed: Test = (problem) => isUnnamed || inClosureType(problem);

  // The outermost function is the one that was shipped. Those inside it are values that it holds.
  const byClosureName = closures.toReversed().map((closure): Test => {
    return (problem) => isInMember(closure, problem) && fitsCall(problem);
  });
  const byCallingMember: Test = (problem) =>
    (direct ? byCall(problem) : byOperator(problem)) && inFrame(problem) && mayBeNamed(problem);
  const byLine: Test = (problem) =>
    atCall(problem) && (byCall(problem) || (!direct && mayBeNamed(problem) && !isElsewhere(frames, problem)));
  const byNumberedClosure: Test = (problem) =>
    closures.some((closure) => !memberOf(closure) && isInType(closure, problem)) &&
    fitsCall(problem) &&
    !(direct && isElsewhere(frames, problem));
  // A Partitioner, an Aggregator or a broadcast value is no function, but the stack names its class.
  const isWholePath: Test = (problem) =>
    kind === "not-serializable"
      ? holders.some(isProgram) || problem.holders.length <= 1
      : kind === "no-valid-constructor";
  const byValue: Test = (problem) =>
    isUnnamed && !direct && byCulprit(problem) && byHolders(problem) && isWholePath(problem);
  // A JSON log names no function, and one in a local def is named for that def. The method of the action is left.
  const byAction: Test = (problem) =>
    !direct &&
    problem.call.deferred &&
    (culprit ? inClosureType(problem) : true) &&
    frames.filter((frame) => isInMember(frame, problem)).some((frame) => culprit || frame === frames[0]);

  return {
    picking: [...byClosureName, byCallingMember, byLine, byNumberedClosure, byValue, byAction],
    narrowing: [
      (problem) => direct && byCall(problem),
      (problem) => !direct && problem.call.deferred,
      (problem) => holders.length > 0 && isUdf === /^(?:udf|register)$/.test(problem.call.method),
      (problem) => direct && atCallLine(problem),
      (problem) => (direct || isUnnamed) && atCall(problem),
      byCulprit,
      byHolders,
      (problem) => isUnnamed && inFrame(problem),
    ],
  };
}

function isInType(place: LoggedClosure, { owner }: Diagnostic): boolean {
  return isSameType(place.className, owner.type);
}

function isInMember(place: LoggedClosure, problem: Diagnostic): boolean {
  const member = memberOf(place);
  return member !== undefined && member === problem.owner.member && isInType(place, problem);
}

/** The trace shows which members of the problem's class were running, and the problem's is not among them. */
function isElsewhere(frames: Frame[], problem: Diagnostic): boolean {
  const running = frames.filter((frame) => isInType(frame, problem));
  return running.length > 0 && running.every((frame) => memberOf(frame) && !isInMember(frame, problem));
}

/** A trace has only the bare name of a file, so its package must agree too. */
function isInFile({ className, file }: Frame, problem: Diagnostic): boolean {
  if (!`/${problem.file}`.endsWith(`/${file}`)) return false;
  const packageOf = (name: string): string => /^(?:[a-z_]\w*\.)*/.exec(name)?.[0] ?? "";
  return (
    `.${packageOf(className)}`.endsWith(`.${packageOf(problem.owner.type)}`) ||
    isInType({ className, method: "" }, problem)
  );
}

function isBetween({ line = 0 }: Frame, first: number, last: number): boolean {
  return first <= line && line <= last;
}

/** In a chain over several lines, scalac may give any line from the start of the statement. */
function isAtCall(frame: Frame, problem: Diagnostic): boolean {
  const { call, statementLines } = problem;
  return (
    isInFile(frame, problem) && isBetween(frame, Math.min(call.line, statementLines[0] ?? call.line), call.endLine)
  );
}
