import type { Diagnostic } from "../core/diagnostic.js";
import type { RuleId } from "../core/ids.js";
import type { Failure, FailureKind, Frame, LoggedClosure } from "./failure.js";
import { isProgram, isSameType, memberOf } from "./names.js";

type Test = (diagnostic: Diagnostic) => boolean;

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

/** Give it the diagnostics at every level. Those behind the failures keep their order. */
export function matchFailures(failures: Failure[], all: Diagnostic[]): { matched: Diagnostic[]; unmatched: Failure[] } {
  const behind = failures.map((failure) => diagnosticsBehind(failure, all));
  const found = new Set(behind.flat());
  const unmatched = failures.filter((_, index) => behind[index]?.length === 0);
  return { matched: all.filter((diagnostic) => found.has(diagnostic)), unmatched };
}

/** The strongest clue that fits anything picks the candidates, and the other clues narrow them. */
function diagnosticsBehind(failure: Failure, diagnostics: Diagnostic[]): Diagnostic[] {
  const rules = RULES[failure.kind];
  const candidates = diagnostics.filter((diagnostic) => rules.includes(diagnostic.rule));
  const { picking, narrowing } = failure.taskFrames.length > 0 ? taskClues(failure) : driverClues(failure);
  let found = picking.map((test) => candidates.filter(test)).find((some) => some.length > 0) ?? [];
  for (const test of [...narrowing, (diagnostic: Diagnostic): boolean => diagnostic.level !== "info"]) {
    if (found.some(test)) found = found.filter(test);
  }
  // Spark stops at a closure's first fault. With only that one fixed, it would fail again.
  const placeOf = ({ file, line, column, endLine }: Diagnostic): string => `${line}:${column}:${endLine}:${file}`;
  const places = new Set(found.map(placeOf));
  return diagnostics.filter(
    (diagnostic) => found.includes(diagnostic) || (diagnostic.level === "error" && places.has(placeOf(diagnostic))),
  );
}

type Clues = Record<"picking" | "narrowing", Test[]>;

function taskClues({ taskFrames }: Failure): Clues {
  const inClosure: Test = (diagnostic) =>
    taskFrames.some((frame) => isInFile(frame, diagnostic) && isBetween(frame, diagnostic.line, diagnostic.endLine));
  const inMember: Test = (diagnostic) => taskFrames.some((frame) => isInMember(frame, diagnostic));
  // Scala 2.11 only numbers the functions that are written in a val.
  const inType: Test = (diagnostic) => taskFrames.some((frame) => !memberOf(frame) && isInType(frame, diagnostic));
  return { picking: [inMember, inClosure, inType], narrowing: [inClosure] };
}

function driverClues({ kind, closures, culprit, holders, frames, operator, direct }: Failure): Clues {
  const atCall: Test = (diagnostic) => frames.some((frame) => isAtCall(frame, diagnostic));
  const atCallLine: Test = (diagnostic) =>
    frames.some((frame) => isInFile(frame, diagnostic) && frame.line === diagnostic.call.line);
  const inFrame: Test = (diagnostic) => frames.some((frame) => isInMember(frame, diagnostic));
  const byOperator: Test = ({ call }) => call.method === operator;
  // The call may be a helper of the program's own that hands the function on.
  const byCall: Test = (diagnostic) =>
    byOperator(diagnostic) || frames.some(({ method }) => method === diagnostic.call.method);
  const fitsCall: Test = (diagnostic) => !direct || byCall(diagnostic) || atCallLine(diagnostic);
  const holds = (name: string): Test => {
    return (diagnostic) => [diagnostic.culprit, ...diagnostic.holders].some((held) => !!held && isSameType(name, held));
  };
  const byCulprit: Test = culprit ? holds(culprit) : () => false;
  const byHolders: Test = (diagnostic) => holders.filter(isProgram).every((name) => holds(name)(diagnostic));
  const isUdf = holders.some((name) => name.endsWith(".ScalaUDF"));

  const inClosureType: Test = (diagnostic) => closures.some((closure) => isInType(closure, diagnostic));
  const isUnnamed = closures.length === 0;
  const mayBeNamed: Test = (diagnostic) => isUnnamed || inClosureType(diagnostic);

  // The outermost function is the one that was shipped. Those inside it are values that it holds.
  const byClosureName = closures.toReversed().map((closure): Test => {
    return (diagnostic) => isInMember(closure, diagnostic) && fitsCall(diagnostic);
  });
  const byCallingMember: Test = (diagnostic) =>
    (direct ? byCall(diagnostic) : byOperator(diagnostic)) && inFrame(diagnostic) && mayBeNamed(diagnostic);
  const byLine: Test = (diagnostic) =>
    atCall(diagnostic) &&
    (byCall(diagnostic) || (!direct && mayBeNamed(diagnostic) && !isElsewhere(frames, diagnostic)));
  const byNumberedClosure: Test = (diagnostic) =>
    closures.some((closure) => !memberOf(closure) && isInType(closure, diagnostic)) &&
    fitsCall(diagnostic) &&
    !(direct && isElsewhere(frames, diagnostic));
  // A Partitioner, an Aggregator or a broadcast value is no function, but the stack names its class.
  const isWholePath: Test = (diagnostic) =>
    kind === "not-serializable"
      ? holders.some(isProgram) || diagnostic.holders.length <= 1
      : kind === "no-valid-constructor";
  const byValue: Test = (diagnostic) =>
    isUnnamed && !direct && byCulprit(diagnostic) && byHolders(diagnostic) && isWholePath(diagnostic);
  // A JSON log names no function, and one in a local def is named for that def. The method of the action is left.
  const byAction: Test = (diagnostic) =>
    !direct &&
    diagnostic.call.deferred &&
    (culprit ? inClosureType(diagnostic) : true) &&
    frames.filter((frame) => isInMember(frame, diagnostic)).some((frame) => culprit || frame === frames[0]);

  return {
    picking: [...byClosureName, byCallingMember, byLine, byNumberedClosure, byValue, byAction],
    narrowing: [
      (diagnostic) => direct && byCall(diagnostic),
      (diagnostic) => !direct && diagnostic.call.deferred,
      (diagnostic) => holders.length > 0 && isUdf === /^(?:udf|register)$/.test(diagnostic.call.method),
      (diagnostic) => direct && atCallLine(diagnostic),
      (diagnostic) => (direct || isUnnamed) && atCall(diagnostic),
      byCulprit,
      byHolders,
      (diagnostic) => isUnnamed && inFrame(diagnostic),
    ],
  };
}

function isInType(place: LoggedClosure, { owner }: Diagnostic): boolean {
  return isSameType(place.className, owner.type);
}

function isInMember(place: LoggedClosure, diagnostic: Diagnostic): boolean {
  const member = memberOf(place);
  return member !== undefined && member === diagnostic.owner.member && isInType(place, diagnostic);
}

/** The trace shows which members of the diagnostic's class were running, and the diagnostic's is not among them. */
function isElsewhere(frames: Frame[], diagnostic: Diagnostic): boolean {
  const running = frames.filter((frame) => isInType(frame, diagnostic));
  return running.length > 0 && running.every((frame) => memberOf(frame) && !isInMember(frame, diagnostic));
}

/** A trace has only the bare name of a file, so its package must agree too. */
function isInFile({ className, file }: Frame, diagnostic: Diagnostic): boolean {
  if (!`/${diagnostic.file}`.endsWith(`/${file}`)) return false;
  const packageOf = (name: string): string => /^(?:[a-z_]\w*\.)*/.exec(name)?.[0] ?? "";
  return (
    `.${packageOf(className)}`.endsWith(`.${packageOf(diagnostic.owner.type)}`) ||
    isInType({ className, method: "" }, diagnostic)
  );
}

function isBetween({ line = 0 }: Frame, first: number, last: number): boolean {
  return first <= line && line <= last;
}

/** In a chain over several lines, scalac may give any line from the start of the statement. */
function isAtCall(frame: Frame, diagnostic: Diagnostic): boolean {
  const { call, statementLines } = diagnostic;
  return (
    isInFile(frame, diagnostic) && isBetween(frame, Math.min(call.line, statementLines[0] ?? call.line), call.endLine)
  );
}
