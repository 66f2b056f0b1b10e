/** Cheap scans of the code that say which files are worth parsing. They may name too many, never too few. */

import { addTo } from "../core/collections.js";
import { matchAt } from "../core/match-at.js";
import { perObject } from "../core/memo.js";
import type { Source } from "../core/source.js";
import { codeOf } from "./code-text.js";
import { Signatures } from "./signatures.js";
import { WordIndex } from "./word-index.js";

export type Question =
  /** May declare the name at the top level of a package. */
  | "declares"
  /** May have a def of that name. */
  | "defines"
  /** May extend, instantiate, rename or alias a type of that name. */
  | "extends"
  | "mentions"
  /** Has these characters, if only in a string literal. */
  | "spells";

const NAME = "(?:`([^`\\n]+)`|([\\p{L}\\p{N}_$]+))";
const TYPE_DECLARATION = new RegExp(`\\b(?:class|trait|object|enum)\\s+${NAME}`, "gu");
const TOP_LEVEL_DECLARATION = new RegExp(`^ ?(?:[a-z]+(?:\\[\\w+\\])? +)*?(?:def|val|var|type|given) +${NAME}`, "gmu");

export const declaredNames = perObject((source: Source): Set<string> => {
  const names = new Set<string>();
  for (const pattern of [TYPE_DECLARATION, TOP_LEVEL_DECLARATION]) {
    for (const match of codeOf(source).matchAll(pattern)) names.add((match[1] ?? match[2]) as string);
  }
  return names;
});

export interface PackageClause {
  name: string;
  /** The file has `package x { … }` blocks, so it may also fill packages below `name`. */
  nested: boolean;
}

export const packageClause = perObject((source: Source): PackageClause => {
  const clauses = [...codeOf(source).matchAll(/(?:^|;)[ \t]*package[ \t]+(?!object\b)([^\s;{:]+)\s*([{:]?)/gm)];
  const plain = clauses.filter((clause) => clause[2] === "");
  return {
    name: plain.map((clause) => clause[1]?.replaceAll("`", "")).join("."),
    nested: plain.length < clauses.length,
  };
});

const INTRODUCED = String.raw`\b(?:extends|with|new)\s+\(?|\bextends\b[^{\n]*,\s*|\b(?:type|given)\s[^\n]*[=: ]\s*`;
const AFTER_EXTENDS = new RegExp(`(?<=(?:${INTRODUCED})(?:[\\w.]*\\.)?\`?)`, "y");
const BEFORE_RENAMING = /`?\s*(?:=>|⇒|as )\s*[A-Z]\w*\s*(?:[,}]|$)/my;
const INSIDE_WORD = /(?<=[A-Za-z0-9])[A-Za-z0-9]/y;

/** The questions about the uses of a name. */
export type UseQuestion = "extends" | "mentions";

export function answersYes(source: Source, question: UseQuestion, name: string): boolean {
  const text = codeOf(source);
  for (let start = text.indexOf(name); start >= 0 && start < text.length; start = text.indexOf(name, start + 1)) {
    const end = start + name.length;
    if (matchAt(INSIDE_WORD, text, start) || matchAt(INSIDE_WORD, text, end)) continue;
    if (question !== "extends" || matchAt(AFTER_EXTENDS, text, start) || matchAt(BEFORE_RENAMING, text, end))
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
  private scanned: Signatures | undefined;
  private words: WordIndex | undefined;
  private readonly answers = { extends: new Map(), mentions: new Map(), spells: new Map() };

  /** Without `shortcuts`, each question about uses reads all the text. Edited sources have the aliases of their `base`. */
  constructor(
    readonly sources: Source[],
    private readonly shortcuts: boolean,
    private readonly base?: TextIndex,
  ) {
    this.all = Int32Array.from(sources.keys());
  }

  ask(question: Question, name: string): Source[] {
    if (question === "declares") return this.declarations().get(name) ?? NONE;
    if (question === "defines") return this.signatures().definers.get(name) ?? NONE;
    const answers: Map<string, Source[]> = this.answers[question];
    let answer = answers.get(name);
    if (!answer) {
      answer =
        question === "spells"
          ? this.sources.filter(({ text }) => text.includes(name))
          : Array.from(this.among(this.all, question, name), (file) => this.sources[file] as Source);
      answers.set(name, answer);
    }
    return answer;
  }

  among(files: Positions, question: UseQuestion, name: string): Positions {
    const word = this.shortcuts ? /[A-Za-z0-9]+/.exec(name)?.[0] : undefined;
    const candidates = word ? this.textsWith(word) : this.all;
    const isSettled = word === name && question === "mentions";
    const [fewer, more] = candidates.length < files.length ? [candidates, files] : [files, candidates];
    return fewer.filter(
      (file) => includes(more, file) && (isSettled || answersYes(this.sources[file] as Source, question, name)),
    );
  }

  signatures(): Signatures {
    this.scanned ??= new Signatures(this.sources, this.base?.signatures().aliases);
    return this.scanned;
  }

  /** Each package that has a file, and those above it. */
  packageNames(): Set<string> {
    if (!this.packages) {
      this.packages = new Set(this.sources.map((source) => packageClause(source).name));
      for (const name of this.packages) if (name.includes(".")) this.packages.add(name.slice(0, name.lastIndexOf(".")));
    }
    return this.packages;
  }

  private textsWith(word: string): Positions {
    this.words ??= new WordIndex(this.sources.map(codeOf));
    return this.words.textsWith(word);
  }

  private declarations(): Map<string, Source[]> {
    if (!this.declared) {
      this.declared = new Map();
      for (const source of this.sources) for (const name of declaredNames(source)) addTo(this.declared, name, source);
    }
    return this.declared;
  }
}
