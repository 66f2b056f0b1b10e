import type yargsParser from "yargs-parser";
import type { FixOptions } from "../api/types.js";
import { InputError } from "../core/errors.js";
import type { TransformId } from "../core/ids.js";
import { TRANSFORM_IDS } from "../core/ids.js";
import { lazyPackage } from "../core/lazy.js";
import type { Level } from "../core/levels.js";
import { isAtLeast, LEVELS } from "../core/levels.js";
import {
  type Check,
  oneOf,
  positiveInteger,
  scalaVersion,
  sparkVersion,
  suggestion,
  text,
} from "../core/validation.js";
import { FORMATS, type Format } from "../report/render.js";
import { FLAGS, type Flag } from "./flags.js";

// The whole of yargs takes as long to start as Node itself, so a run loads only its parser.
const parser = lazyPackage<typeof yargsParser>("yargs-parser");

export interface Run {
  command: "run";
  mode: "dry-run" | "write" | "check" | "interactive" | "update-baseline";
  format: Format;
  statistics: boolean;
  failOn: Level;
  /** A `fromLog` of `-` stands for standard input. */
  options: FixOptions;
}

export type Invocation = Run | { command: "help" | "version" } | { command: "explain"; rule: string | undefined };

const EXCLUSIVE: [Flag, Flag[]][] = [
  ["write", ["dry-run", "check"]],
  ["interactive", ["dry-run", "check"]],
  ["update-baseline", ["write", "interactive", "dry-run", "changed-since", "from-log"]],
];

/** Throws `InputError` for bad usage. */
export function parseArguments(args: string[]): Invocation {
  const given = new Given(args);
  if (given.has("help")) return { command: "help" };
  if (given.has("version")) return { command: "version" };
  const [first, rule, ...others] = given.words;
  if (first === "explain") {
    if (others.length > 0) throw new InputError("explain takes one rule");
    return { command: "explain", rule };
  }
  const modes = ["interactive", "write", "update-baseline", "check"] as const;
  const run: Run = {
    command: "run",
    mode: modes.find((mode) => given.has(mode)) ?? "dry-run",
    format: given.value<Format>("format", oneOf(FORMATS)) ?? "text",
    statistics: given.has("statistics"),
    failOn: given.value<Level>("fail-on", oneOf(LEVELS)) ?? "error",
    options: optionsOf(given),
  };
  // What fails a run is shown, unless --level says otherwise.
  if (!isAtLeast(run.failOn, "warning")) run.options.level ??= run.failOn;
  checkCombinations(run, given);
  return run;
}

function optionsOf(given: Given): FixOptions {
  const jobs = given.value("jobs", (value, key) =>
    positiveInteger(/^\d+$/.test(`${value}`) ? Number(value) : value, key),
  );
  const only = given.values("only").flatMap((list) => list.split(",").map((id) => id.trim()));
  const unknown = only.find((id) => !TRANSFORM_IDS.includes(id as TransformId));
  if (unknown !== undefined) {
    throw new InputError(
      `--only: there is no transform "${unknown}"${suggestion(unknown, TRANSFORM_IDS) || "; --help lists them"}`,
    );
  }
  return {
    paths: [...given.words, ...given.literals],
    config: given.value("config"),
    level: given.value<Level>("level", oneOf(LEVELS)),
    only: only.length > 0 ? (only as TransformId[]) : undefined,
    unsafe: given.has("unsafe"),
    exclude: given.values("exclude"),
    scalaVersion: given.value("scala-version", scalaVersion),
    sparkVersion: given.value("spark-version", sparkVersion),
    encoding: given.value("encoding"),
    baseline: given.value("baseline"),
    changedSince: given.value("changed-since"),
    fromLog: given.value("from-log"),
    jobs: jobs === undefined ? undefined : Number(jobs),
    shortcuts: !given.has("no-shortcuts"),
    verify: given.value("verify"),
  };
}

function checkCombinations({ mode, format, statistics, options }: Run, given: Given): void {
  for (const [flag, others] of EXCLUSIVE) {
    const other = given.has(flag) && others.find((name) => given.has(name));
    if (other) throw new InputError(`--${flag} and --${other} cannot be used together`);
  }
  if (options.verify !== undefined && mode !== "write" && mode !== "interactive") {
    throw new InputError("--verify needs --write");
  }
  if (format === "diff" && (mode === "check" || mode === "update-baseline")) {
    throw new InputError(`--${mode} makes no diff, so it cannot be used with --format diff`);
  }
  if (statistics && !["text", "json", "html"].includes(format)) {
    throw new InputError(`--statistics cannot be used with --format ${format}`);
  }
  if (mode === "interactive" && options.fromLog === "-") {
    throw new InputError("--interactive reads its answers from standard input, so --from-log needs a file");
  }
}

/** The parser would split `-write` into letters, read `--write=yes` as false, and take a path `false` for a value. */
function spelledOut(arg: string): string {
  if (!arg.startsWith("-") || arg === "-") return arg;
  if (arg === "-h") return spelledOut("--help");
  const [flag = "", value] = arg.split("=");
  const known = Object.keys(FLAGS).map((name) => `--${name}`);
  if (!known.includes(flag)) {
    const hint = flag === "--fix" ? "; did you mean --write?" : suggestion(flag, known);
    throw new InputError(`unknown option ${flag}${hint || "; --help lists them"}`);
  }
  if (FLAGS[flag.slice(2) as Flag].value) return arg;
  if (value !== undefined) throw new InputError(`${flag} takes no value`);
  return `${flag}=true`;
}

/** The flags and words of a command line. */
class Given {
  readonly words: string[];
  /** What follows `--`. */
  readonly literals: string[];
  private readonly parsed: Record<string, unknown>;

  constructor(args: string[]) {
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    this.literals = args.slice(end + 1);
    const names = Object.keys(FLAGS) as Flag[];
    const valued = names.filter((name) => FLAGS[name].value);
    const { argv, error } = parser().detailed(args.slice(0, end).map(spelledOut), {
      boolean: names.filter((name) => !FLAGS[name].value),
      string: valued,
      narg: Object.fromEntries(valued.map((name) => [name, 1])),
      configuration: { "boolean-negation": false, "camel-case-expansion": false, "parse-positional-numbers": false },
    });
    if (error)
      throw new InputError(error.message.replace(/^Not enough arguments following: (.*)/, "--$1 needs a value"));
    this.parsed = argv;
    this.words = argv._ as string[];
  }

  has(flag: Flag): boolean {
    return this.parsed[flag] !== undefined && this.parsed[flag] !== false;
  }

  values(flag: Flag, check: Check = text): string[] {
    const values = [this.parsed[flag] ?? []].flat() as string[];
    for (const value of values) check(value, `--${flag}`);
    return values;
  }

  /** The last one wins, so that a script's defaults can be overridden. */
  value<Value extends string = string>(flag: Flag, check?: Check): Value | undefined {
    return this.values(flag, check).at(-1) as Value | undefined;
  }
}
