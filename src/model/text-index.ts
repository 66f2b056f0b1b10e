/** Cheap scans of source text that say which files are worth parsing. They may name too many, never too few. */
import type { Source } from "../engine/types.js";
import { addTo, perObject } from "./memo.js";
import { AFTER_DEF, functionAliases, holdsAt } from "./signatures.js";
import { WordIndex } from "./word-index.js";

export type Question =
  /** May declare the name at the top level of a package. */
  | "declares"
  /** May have a def of that name. */
  | "defines"
  /** May extend, instantiate, rename or alias a type of that name. */
  | "extends"
  | "mentions";

const NAME = "(?:`([^`\\n]+)`|([\\p{L}\\p{N}_$]+))";
/** Prose such as "this class is" would make every file seem to use this one. */
const NOT_IN_COMMENT = String.raw`(?<!^[ \t]*(?://[^\n]*|/?\*[* ](?:[^\n/]|(?<!\*)/)*))`;
const TYPE_DECLARATION = new RegExp(`\\b(?:class|trait|object|enum)${NOT_IN_COMMENT}\\s+${NAME}`, "gmu");
const TOP_LEVEL_DECLARATION = new RegExp(`^(?:[a-z]+(?:\\[\\w+\\])? )*?(?:def|val|var|type|given) +${NAME}`, "gmu");

export const declaredNames = perObject((source: Source): Set<string> => {
  const names = new Set<string>();
  for (const pattern of [TYPE_DECLARATION, TOP_LEVEL_DECLARATION]) {
    for (const match of source.text.matchAll(pattern)) names.add((match[1] ?? match[2]) as string);
  }
  return names;
});

export interface PackageClause {
  name: string;
  /** The file has `package x { … }` blocks, so it may also fill packages below `name`. */
  nested: boolean;
}

export const packageClause = perObject((source: Source): PackageClause => {
  const code = source.text.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "");
  const clauses = [...code.matchAll(/(?:^|;)[ \t]*package[ \t]+(?!object\b)([^\s;{:]+)\s*([{:]?)/gm)];
  const plain = clauses.filter((clause) => clause[2] === "");
  return {
    name: plain.map((clause) => clause[1]?.replaceAll("`", "")).join("."),
    nested: plain.length < clauses.length,
  };
});

const INTRODUCED = String.raw`\b(?:extends|with|new)\s+\(?|\bextends\b[^{\n]*,\s*|\b(?:type|given)\s[^\n]*[=: ]\s*`;
const AFTER_EXTENDS = new RegExp(`(?<=(?:${INTRODUCED})(?:[\\w.]*\\.)?\`?)`, "y");
const BEFORE_RENAMING = /`?\s*(?:=>|⇒|as )\s*[A-Z]\w*\s*(?:[,}]|$)/my;
const STARTS_WORD = /(?<![A-Za-z0-9])|(?!\w)/y;
const ENDS_WORD = /(?![A-Za-z0-9])|(?<!\w)/y;

export function answersYes(text: string, question: Question, name: string): boolean {
  for (let start = text.indexOf(name); start >= 0 && start < text.length; start = text.indexOf(name, start + 1)) {
    const end = start + name.length;
    if (question === "defines" && !holdsAt(AFTER_DEF, text, start)) continue;
    if (!holdsAt(STARTS_WORD, text, start) || !holdsAt(ENDS_WORD, text, end)) continue;
    if (question !== "extends" || holdsAt(AFTER_EXTENDS, text, start) || holdsAt(BEFORE_RENAMING, text, end))
      return true;
  }
  return false;
}

const NONE: Source[] = [];

/** Files, by their places in `TextIndex.sources`, in order. */
export type Positions = Int32Array;

export function includes(files: Positions, file: number): boolean {
  let low = 0;
  for (let high = files.length - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if ((files[middle] as number) < file) low = middle + 1;
    else high = middle;
  }
  return files[low] === file;
}

export class TextIndex {
  readonly all: Positions;
  private declared: Map<string, Source[]> | undefined;
  private packages: Set<string> | undefined;
  private aliases: Set<string> | undefined;
  private words: WordIndex | undefined;
  private readonly answers = { defines: new Map(), extends: new Map(), mentions: new Map() };

  /** Without `shortcuts`, each question reads all the text. */
  constructor(
    readonly sources: Source[],
    private readonly shortcuts: boolean,
  ) {
    this.all = Int32Array.from(sources.keys());
  }

  ask(question: Question, name: string): Source[] {
    if (question === "declares") return this.declarations().get(name) ?? NONE;
    const answers: Map<string, Source[]> = this.answers[question];
    let answer = answers.get(name);
    if (!answer) {
      answer = Array.from(this.among(this.all, question, name), (file) => this.sources[file] as Source);
      answers.set(name, answer);
    }
    return answer;
  }

  among(files: Positions, question: Exclude<Question, "declares">, name: string): Positions {
    const candidates = this.candidates(question, name);
    const [fewer, more] = candidates.length < files.length ? [candidates, files] : [files, candidates];
    return fewer.filter(
      (file) => includes(more, file) && answersYes((this.sources[file] as Source).text, question, name),
    );
  }

  functionAliases(): Set<string> {
    this.aliases ??= functionAliases(this.sources);
    return this.aliases;
  }

  /** Each package that has a file, and those above it. */
  packageNames(): Set<string> {
    if (!this.packages) {
      this.packages = new Set(this.sources.map((source) => packageClause(source).name));
      for (const name of this.packages) if (name.includes(".")) this.packages.add(name.slice(0, name.lastIndexOf(".")));
    }
    return this.packages;
  }

  private candidates(question: Question, name: string): Positions {
    const word = this.shortcuts ? /[A-Za-z0-9]+/.exec(name)?.[0] : undefined;
    if (!word) return this.all;
    this.words ??= new WordIndex(this.sources.map(({ text }) => text));
    return this.words.textsWith(word, question === "defines");
  }

  private declarations(): Map<string, Source[]> {
    if (!this.declared) {
      this.declared = new Map();
      for (const source of this.sources) for (const name of declaredNames(source)) addTo(this.declared, name, source);
    }
    return this.declared;
  }
}
