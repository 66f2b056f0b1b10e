/** Cheap scans of source text that say which files are worth parsing. They may name too many, never too few. */
import type { Source } from "../engine/types.js";
import { addTo, perObject } from "./memo.js";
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
const TYPE_DECLARATION = new RegExp(`\\b(?:class|trait|object|enum)\\s+${NAME}`, "gu");
const TOP_LEVEL_DECLARATION = new RegExp(`^(?:[a-z]+(?:\\[\\w+\\])? )*?(?:def|val|var|type|given) +${NAME}`, "gmu");

const declaredNames = perObject((source: Source): Set<string> => {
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

function wordPattern(question: Question, name: string): RegExp {
  const [before, after] = [/^\w/.test(name) ? "(?<![A-Za-z0-9])" : "", /\w$/.test(name) ? "(?![A-Za-z0-9])" : ""];
  const word = `${before}${name.replace(/[^\p{L}\p{N}_]/gu, "\\$&")}${after}`;
  if (question === "mentions") return new RegExp(word);
  // The name comes first and its context is looked back at, which is many times faster than the other way round.
  if (question === "defines") return new RegExp(`${word}(?<=\\bdef\\s+\`?${word})`);
  const introduced = `(?:\\b(?:extends|with|new)\\s+\\(?|\\bextends\\b[^{\\n]*,\\s*|\\b(?:type|given)\\s[^\\n]*[=: ]\\s*)`;
  const renamed = "`?\\s*(?:=>|⇒|as )\\s*[A-Z]\\w*\\s*(?:[,}]|$)";
  return new RegExp(`${word}(?:${renamed}|(?<=${introduced}(?:[\\w.]*\\.)?\`?${word}))`, "m");
}

const NONE: Source[] = [];

export class TextIndex {
  private declared: Map<string, Source[]> | undefined;
  private packages: string[] | undefined;
  private words: WordIndex | undefined;
  private readonly answers = { defines: new Map(), extends: new Map(), mentions: new Map() };

  /** Without `shortcuts`, each question reads all the text. */
  constructor(
    private readonly sources: Source[],
    private readonly shortcuts: boolean,
  ) {}

  ask(question: Question, name: string): Source[] {
    if (question === "declares") return this.declarations().get(name) ?? NONE;
    const answers: Map<string, Source[]> = this.answers[question];
    let answer = answers.get(name);
    if (!answer) {
      answer = this.candidates(question, name);
      const pattern = answer.length > 0 && wordPattern(question, name);
      if (pattern) answer = answer.filter(({ text }) => pattern.test(text));
      answers.set(name, answer);
    }
    return answer;
  }

  packageNames(): string[] {
    this.packages ??= [...new Set(this.sources.map((source) => packageClause(source).name))];
    return this.packages;
  }

  private candidates(question: Question, name: string): Source[] {
    const word = this.shortcuts ? /[A-Za-z0-9]+/.exec(name)?.[0] : undefined;
    if (!word) return this.sources.filter(({ text }) => text.includes(name));
    this.words ??= new WordIndex(this.sources.map(({ text }) => text));
    return this.words.textsWith(word, question === "defines").map((index) => this.sources[index] as Source);
  }

  private declarations(): Map<string, Source[]> {
    if (!this.declared) {
      this.declared = new Map();
      for (const source of this.sources) for (const name of declaredNames(source)) addTo(this.declared, name, source);
    }
    return this.declared;
  }
}
