/** How each source is parsed: in which dialect, and how much of it at once. */
import type { Source } from "../engine/types.js";
import { OPERATOR_WORDS } from "../spark/operators.js";
import type { SourceFile } from "../syntax/ast.js";
import { type ParseOptions, parse, UnreadableSource } from "../syntax/parse.js";

export type Parsed = SourceFile | UnreadableSource;

/** Up to this much text to report on, all of it is parsed, so that every syntax error in it is found. */
const MAX_CHARACTERS_PARSED_IN_FULL = 1_000_000;
const NO_WORDS = new Set<string>();

function attempt({ path, text }: Source, options: ParseOptions): Parsed {
  try {
    return parse(path, text, options);
  } catch (error) {
    if (error instanceof UnreadableSource) return error;
    throw error;
  }
}

function isSound(file: Parsed): file is SourceFile {
  return !(file instanceof UnreadableSource) && file.knownErrors.length === 0;
}

function statedScala3({ module }: Source): boolean | undefined {
  const answers = new Set(module.scalaVersions.map((version) => version.startsWith("3")));
  return answers.size === 1 ? answers.has(true) : undefined;
}

export class Parser {
  private readonly parsed = new WeakMap<Source, Parsed>();
  private readonly targets: Set<Source>;
  private readonly defersTargets: boolean;

  constructor(
    targets: Source[],
    private readonly shortcuts: boolean,
  ) {
    this.targets = new Set(targets);
    this.defersTargets = targets.reduce((sum, { text }) => sum + text.length, 0) > MAX_CHARACTERS_PARSED_IN_FULL;
  }

  optionsFor(source: Source): ParseOptions {
    const forTargets = this.defersTargets ? OPERATOR_WORDS : undefined;
    const defer = this.targets.has(source) ? forTargets : NO_WORDS;
    return { scala3: statedScala3(source), defer: this.shortcuts ? defer : undefined };
  }

  /** An edited source is parsed in full, and in the dialect of its `original`. */
  read(source: Source, original = source): Parsed {
    let file = this.parsed.get(source);
    if (!file) {
      const before = source === original ? undefined : this.read(original);
      file = before && "scala3" in before ? attempt(source, { scala3: before.scala3 }) : this.parseOriginal(source);
      this.parsed.set(source, file);
    }
    return file;
  }

  private parseOriginal(source: Source): Parsed {
    const options = this.optionsFor(source);
    const file = attempt(source, options);
    if (isSound(file) || file instanceof UnreadableSource || options.scala3 === undefined) return file;
    // A module may hold a file of the other dialect, such as a script.
    const other = attempt(source, { scala3: !options.scala3 });
    return isSound(other) ? other : file;
  }
}
