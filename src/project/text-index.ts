/** Cheap scans of the code that say which files are worth parsing. They may name too many, never too few. */

import { addTo } from "../core/collections.js";
import { matchAt } from "../core/match-at.js";
import { perObject } from "../core/memo.js";
import type { Source } from "../core/source.js";
import { isJavaPath } from "../core/source.js";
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

const JAVA_TOP_LEVEL = /^(?:[a-z]+ +)*(?:class|interface|enum|record) +([\w$]+)/gm;
/** Its comments, then its package. The rest of a Java file need not be scanned for that. */
const JAVA_HEADER = /\s+|\/\/.*|\/\*[\s\S]*?\*\/|package\s+([^;]+);/gy;

function javaNames({ path, text }: Source): Set<string> {
  const others = Array.from(text.matchAll(JAVA_TOP_LEVEL), (match) => match[1] as string);
  return new Set([path.slice(path.lastIndexOf("/") + 1, -".java".length), ...others]);
}

function javaPackage({ text }: Source): string {
  for (const [, name] of text.matchAll(JAVA_HEADER)) if (name) return name.replace(/\s/g, "");
  return "";
}

export const declaredNames = perObject((source: Source): Set<string> => {
  if (isJavaPath(source.path)) return javaNames(source);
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
  if (isJavaPath(source.path)) return { name: javaPackage(source), nested: false };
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
    // A Java lambda may implement any type that its file names.
    if (question !== "extends" || isJavaPath(source.path)) return true;
    if (matchAt(AFTER_EXTENDS, text, start) || matchAt(BEFORE_RENAMING, text, end)) return true;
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
  /** Only a declaration leads to a Java file, so a question to the whole project is put to these. */
  private readonly scala: Positions;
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
    this.scala = this.all.filter((file) => !isJavaPath((sources[file] as Source).path));
  }

  ask(question: Question, name: string): Source[] {
    if (question === "declares") return this.declarations().get(name) ?? NONE;
    if (question === "defines") return this.signatures().definers.get(name) ?? NONE;
    const answers: Map<string, Source[]> = this.answers[question];
    let answer = answers.get(name);
    if (!answer) {
      answer =
        question === "spells"
          ? this.at(this.scala).filter(({ text }) => text.includes(name))
          : this.at(this.among(this.scala, question, name));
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
    this.scanned ??= new Signatures(this.at(this.scala), this.base?.signatures().aliases);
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

  private at(files: Positions): Source[] {
    return Array.from(files, (file) => this.sources[file] as Source);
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
