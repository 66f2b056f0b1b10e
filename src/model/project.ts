import type { Module, Settings, Source } from "../engine/types.js";
import type { Node, SourceFile } from "../syntax/ast.js";
import { UnreadableSource } from "../syntax/parse.js";
import type { Memory } from "./memo.js";
import { type Parsed, Parser } from "./parsing.js";
import { type Question, TextIndex } from "./text-index.js";
import { fileOf } from "./tree.js";

interface Base {
  sources: Map<string, Source>;
  index: TextIndex;
  parser: Parser;
}

/** All the source text, parsed on demand. It never changes: an edit makes a new Project that shares the rest. */
export class Project implements Memory {
  readonly memos = new Map<unknown, Map<unknown, unknown>>();
  private readonly editedIndex: TextIndex;

  private constructor(
    private readonly base: Base,
    private readonly edited: Map<string, Source>,
    readonly settings: Settings,
  ) {
    this.editedIndex = new TextIndex([...edited.values()], settings.shortcuts !== false);
  }

  /** `targets` are the paths that will be reported on. */
  static of(sources: Source[], settings: Settings, targets: string[] = []): Project {
    const shortcuts = settings.shortcuts !== false;
    const byPath = new Map(sources.map((source) => [source.path, source]));
    const parser = new Parser(
      targets.flatMap((path) => byPath.get(path) ?? []),
      shortcuts,
    );
    const base = { sources: byPath, index: new TextIndex(sources, shortcuts), parser };
    return new Project(base, new Map(), settings);
  }

  withTexts(texts: Map<string, string>): Project {
    const edited = new Map(this.edited);
    for (const [path, text] of texts) edited.set(path, { ...this.source(path), text });
    return new Project(this.base, edited, this.settings);
  }

  source(path: string): Source {
    const source = this.edited.get(path) ?? this.base.sources.get(path);
    if (!source) throw new Error(`${path} is not among the sources`);
    return source;
  }

  read(path: string): Parsed {
    return this.base.parser.read(this.source(path), this.base.sources.get(path));
  }

  file(path: string): SourceFile | undefined {
    const file = this.read(path);
    return file instanceof UnreadableSource ? undefined : file;
  }

  moduleOf(node: Node): Module {
    return this.source(fileOf(node).path).module;
  }

  sourcesThat(question: Question, name: string): Source[] {
    const original = this.base.index.ask(question, name);
    if (this.edited.size === 0) return original;
    const added = this.editedIndex.ask(question, name);
    if (original.length === 0 && added.length <= 1) return added;
    const kept = original.filter(({ path }) => !this.edited.has(path));
    return [...kept, ...added].sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  packageNames(): string[] {
    return this.base.index.packageNames();
  }

  filesThat(question: Question, name: string): SourceFile[] {
    return this.sourcesThat(question, name).flatMap(({ path }) => this.file(path) ?? []);
  }
}
