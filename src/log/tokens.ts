import type { FailureKind, Frame, LoggedClosure } from "./failure.js";

export type Token =
  | { is: "frame"; frame: Frame }
  | { is: "sign"; kind: FailureKind; culprit?: string }
  | { is: "culprit" | "holder"; className: string }
  | { is: "closure"; closure: LoggedClosure }
  /** `Caused by` and the like: the exception that follows belongs to the one before. */
  | { is: "cause" }
  | { is: "exception" }
  | { is: "task" };

/** A line that matches none of this cannot start a failure. */
export const TRIGGER =
  /not serializable|NotSerializableException|ReturnStatementIn|Return statements|lacks a SparkContext|can only be invoked by the driver|no valid constructor|NullPointerException/g;

const NAME = String.raw`[\p{L}\p{N}_$.]{1,400}`;

/** Tried in order at each position, and anywhere in a line, so that no prefix or lost line end matters. */
const RULES: [pattern: string, make: (...groups: string[]) => Token][] = [
  [
    String.raw`(?:\b|(?<=\\t|#011))at (?:[\w.@-]{0,80}/){0,2}(${NAME})\.([^\s.()]{1,400})\(([^():]{0,200})(?::(\d{1,9}))?\)`,
    (className, method, file, line) => ({
      is: "frame",
      frame: { className, method, ...(line && { file, line: Number(line) }) },
    }),
  ],
  [String.raw`object not serializable \(class: (${NAME})`, (className) => ({ is: "culprit", className })],
  [
    String.raw`implementation=\w+ ([^\s.]{1,400})\.([^\s:]{1,400}):`,
    (owner, method) => ({ is: "closure", closure: { className: owner.replaceAll("/", "."), method } }),
  ],
  [
    String.raw`- (?:object \(class|field \(class:?) "?(${NAME})`,
    (className) =>
      className.includes("$$anonfun$")
        ? { is: "closure", closure: { className, method: "apply" } }
        : { is: "holder", className },
  ],
  ["Caused by:|Suppressed:|Driver stacktrace:", () => ({ is: "cause" })],
  [String.raw`Lost task \d|Exception in task \d`, () => ({ is: "task" })],
  [`had a not serializable result: (${NAME})`, (culprit) => ({ is: "sign", kind: "unserializable-data", culprit })],
  ["Task not serializable", () => ({ is: "sign", kind: "not-serializable" })],
  [
    // Streaming puts a sentence where the name of the class usually is.
    `NotSerializableException(?:: (?:Object of )?(?!(?:DStream|Graph) )(${NAME}))?`,
    (culprit) => ({ is: "sign", kind: "not-serializable", ...(culprit && { culprit }) }),
  ],
  ["Return statements aren.{1,6}t allowed", () => ({ is: "sign", kind: "return-in-closure" })],
  ["lacks a SparkContext|can only be invoked by the driver", () => ({ is: "sign", kind: "driver-only-value" })],
  [
    `InvalidClassException: (${NAME}); (?:${NAME}; )?no valid constructor`,
    (culprit) => ({ is: "sign", kind: "no-valid-constructor", culprit }),
  ],
  ["NullPointerException", () => ({ is: "sign", kind: "null-in-task" })],
  [String.raw`(?<=\w)(?:Exception|Error)(?=:|\s{0,9}$)`, () => ({ is: "exception" })],
];

const MATCHERS = RULES.map(([pattern, make]) => ({
  make,
  groups: (new RegExp(`${pattern}|`, "u").exec("")?.length ?? 1) - 1,
}));
const ANY = new RegExp(RULES.map(([pattern]) => `(${pattern})`).join("|"), "gu");

export function* tokensOf(line: string): Generator<Token> {
  for (const match of line.matchAll(ANY)) {
    let index = 1;
    for (const { make, groups } of MATCHERS) {
      if (match[index] !== undefined) {
        yield make(...match.slice(index + 1, index + 1 + groups));
        break;
      }
      index += groups + 1;
    }
  }
}
