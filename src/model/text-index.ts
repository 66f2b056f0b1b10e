/** Cheap scans of source text that say which files are worth parsing. They may name too many, never too few. */
import type { Source } from "../engine/types.js";
import { addTo, perObject } from "./memo.js";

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
  const word = `\`?${name.replace(/[^\p{L}\p{N}_]/gu, "\\$&")}\`?${/\w$/.test(name) ? "(?![A-Za-z0-9])" : ""}`;
  if (question === "defines") return new RegExp(`\\bdef\\s+${word}`);
  if (question === "mentions") return new RegExp(`${/^\w/.test(name) ? "(?<![A-Za-z0-9])" : ""}${word}`);
  const introduced = `(?:\\b(?:extends|with|new)\\s+\\(?|\\bextends\\b[^{\\n]*,\\s*|\\b(?:type|given)\\s[^\\n]*[=: ]\\s*)`;
  return new RegExp(`${introduced}(?:[\\w.]*\\.)?${word}|${word}\\s*(?:=>|⇒|as )\\s*[A-Z]\\w*\\s*(?:[,}]|$)`, "m");
}

export class TextIndex {
  private declared: Map<string, Source[]> | undefined;
  private packages: string[] | undefined;
  private readonly answers = new Map<string, Source[]>();

  constructor(private readonly sources: Source[]) {}

  ask(question: Question, name: string): Source[] {
    if (question === "declares") return this.declarations().get(name) ?? [];
    const key = `${question} ${name}`;
    let answer = this.answers.get(key);
    if (!answer) {
      const pattern = wordPattern(question, name);
      answer = this.sources.filter(({ text }) => text.includes(name) && pattern.test(text));
      this.answers.set(key, answer);
    }
    return answer;
  }

  packageNames(): string[] {
    this.packages ??= [...new Set(this.sources.map((source) => packageClause(source).name))];
    return this.packages;
  }

  private declarations(): Map<string, Source[]> {
    if (!this.declared) {
      this.declared = new Map();
      for (const source of this.sources) for (const name of declaredNames(source)) addTo(this.declared, name, source);
    }
    return this.declared;
  }
}
