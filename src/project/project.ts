import { type Memory, perObject } from "../core/memo.js";
import type { Module, Settings, Source } from "../core/source.js";
import type { Node, SourceFile } from "../syntax/ast.js";
import { UnreadableSource } from "../syntax/parse.js";
import { fileOf } from "../syntax/tree.js";
import { Dependents } from "./dependents.js";
import { type Parsed, Parser } from "./parsing.js";
import { answersYes, includes, type Positions, type Question, TextIndex, type UseQuestion } from "./text-index.js";

/** What is known of the text as it was given. */
interface Base {
  positions: Map<string, number>;
  index: TextIndex;
  dependents: Dependents;
  /** The last edit of each file. Fixes are tried several times over, and the same text need not be parsed again. */
  lastEdits: Map<string, Source>;
}

function byPath(a: Source, b: Source): number {
  return a.path < b.path ? -1 : 1;
}

/** All the source text, parsed on demand. It never changes: an edit makes a new Project that shares the rest. */
export class Project implements Memory {
  readonly memos: Memory["memos"] = [];
  private readonly editedIndex: TextIndex;
  private readonly merged = new Map<string, Source[]>();

  private constructor(
    private readonly base: Base,
    readonly parser: Parser,
    private readonly edited: Map<string, Source>,
    readonly settings: Settings,
  ) {
    this.editedIndex = new TextIndex([...edited.values()], settings.shortcuts !== false, base.index);
  }

  static of(sources: Source[], settings: Settings): Project {
    const shortcuts = settings.shortcuts !== false;
    const index = new TextIndex(sources.toSorted(byPath), shortcuts);
    const positions = new Map(index.sources.map(({ path }, position) => [path, position]));
    const base = { positions, index, dependents: new Dependents(index), lastEdits: new Map() };
    return new Project(base, new Parser(shortcuts), new Map(), settings);
  }

  withTexts(texts: Map<string, string>): Project {
    const edited = new Map(this.edited);
    for (const [path, text] of texts) edited.set(path, this.version(path, text));
    return new Project(this.base, this.parser, edited, this.settings);
  }

  /** The same project with no trees and no answers, so that their memory can be freed. */
  withoutCaches(): Project {
    return new Project(this.base, this.parser.withoutCaches(), this.edited, this.settings);
  }

  source(path: string): Source {
    return this.edited.get(path) ?? this.original(path);
  }

  read(path: string): Parsed {
    return this.parser.read(this.source(path), this.original(path));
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
    const key = `${question} ${name}`;
    const all =
      this.merged.get(key) ?? [...original.filter(({ path }) => !this.edited.has(path)), ...added].sort(byPath);
    this.merged.set(key, all);
    return all;
  }

  /** Whether a call of this name may reach a function or by-name parameter. No fix adds a type alias. */
  mayTakeFunction(name: string): boolean {
    // `x.apply(f)` may reach a constructor that it does not name.
    if (this.settings.shortcuts === false || name === "apply") return true;
    return (
      this.base.index.signatures().functionTakers.has(name) || this.editedIndex.signatures().functionTakers.has(name)
    );
  }

  packageNames(): Set<string> {
    return this.base.index.packageNames();
  }

  filesThat(question: Question, name: string): SourceFile[] {
    return this.sourcesThat(question, name).flatMap(({ path }) => this.file(path) ?? []);
  }

  /** The same, among the files that can get at a declaration. No fix changes which those are. */
  dependentsThat(question: UseQuestion, name: string, declaration: Node): SourceFile[] {
    const { index, dependents } = this.base;
    const inReach = dependents.of(this.positionOf(fileOf(declaration).path));
    const kept = Array.from(index.among(inReach, question, name), (position) => index.sources[position] as Source);
    const edited =
      this.edited.size === 0 ? [] : this.editedAmong(inReach).filter(({ text }) => answersYes(text, question, name));
    const all = [...kept.filter(({ path }) => !this.edited.has(path)), ...edited].sort(byPath);
    return all.flatMap(({ path }) => this.file(path) ?? []);
  }

  /** Whether code at the node can get at what that file declares. */
  canSee(node: Node, path: string): boolean {
    return includes(this.base.dependents.of(this.positionOf(path)), this.positionOf(fileOf(node).path));
  }

  private readonly editedAmong = perObject((files: Positions): Source[] =>
    [...files].flatMap((position) => this.edited.get((this.base.index.sources[position] as Source).path) ?? []),
  );

  private version(path: string, text: string): Source {
    const last = this.base.lastEdits.get(path);
    const source = last?.text === text ? last : { ...this.original(path), text };
    if (this.settings.shortcuts !== false) this.base.lastEdits.set(path, source);
    return source;
  }

  private original(path: string): Source {
    return this.base.index.sources[this.positionOf(path)] as Source;
  }

  private positionOf(path: string): number {
    const position = this.base.positions.get(path);
    if (position === undefined) throw new Error(`${path} is not among the sources`);
    return position;
  }
}
