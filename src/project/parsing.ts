/** How each source is parsed: in which dialect, and how much of it at once. */

import type { Source } from "../core/source.js";
import { isJavaPath } from "../core/source.js";
import type { SourceFile } from "../syntax/ast.js";
import type { FlatTree } from "../syntax/flat-tree.js";
import { ReadAhead } from "../syntax/grammar/read-ahead.js";
import { type ParseOptions, readTree } from "../syntax/grammar/read-tree.js";
import { parseJava } from "../syntax/java/file.js";
import { UnreadableSource } from "../syntax/limits.js";
import { lowerTree } from "../syntax/lower/file.js";
import { orOnFailure } from "./failure.js";

export type Parsed = SourceFile | UnreadableSource;

function attempt({ path, text }: Source, options: ParseOptions, ready?: FlatTree): Parsed {
  return orOnFailure<Parsed>(
    () => (isJavaPath(path) ? parseJava(path, text) : lowerTree(path, text, ready ?? readTree(text, options))),
    (reason) => new UnreadableSource(reason),
  );
}

function isSound(file: Parsed): file is SourceFile {
  return !(file instanceof UnreadableSource) && file.knownErrors.length === 0;
}

function statedScala3({ module }: Source): boolean | undefined {
  const answers = new Set(module.scalaVersions.map((version) => version.startsWith("3")));
  return answers.size === 1 ? answers.has(true) : undefined;
}

/** Shared by a Parser and those made from it. */
interface Plan {
  whole: Set<Source>;
  ahead?: { reader: ReadAhead; positions: Map<Source, number> };
}

export class Parser {
  charactersRead = 0;
  private readonly parsed = new WeakMap<Source, Parsed>();

  constructor(
    private readonly shortcuts: boolean,
    private readonly plan: Plan = { whole: new Set() },
  ) {}

  withoutCaches(): Parser {
    return new Parser(this.shortcuts, this.plan);
  }

  /** These will be needed whole and in this order, so none of their blocks is deferred, and workers start on them. */
  expect(sources: Source[], workerCount: number): void {
    this.plan.whole = new Set(sources);
    if (workerCount < 1) return;
    const jobs = sources.map((source) => ({ text: source.text, options: { scala3: statedScala3(source) } }));
    const positions = new Map(sources.map((source, index) => [source, index]));
    this.plan.ahead = { reader: new ReadAhead(jobs, workerCount), positions };
  }

  /** If the source is parsed again, that will be only to look into it. */
  finish(source: Source): void {
    const { whole, ahead } = this.plan;
    whole.delete(source);
    ahead?.reader.release(ahead.positions.get(source) as number);
  }

  stopReadingAhead(): void {
    this.plan.ahead?.reader.stop();
    this.plan.ahead = undefined;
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
    this.charactersRead += source.text.length;
    const { whole, ahead } = this.plan;
    const options = { scala3: statedScala3(source), defer: this.shortcuts && !whole.has(source) };
    const position = ahead?.positions.get(source);
    const file = attempt(source, options, position === undefined ? undefined : ahead?.reader.take(position));
    if (isSound(file) || file instanceof UnreadableSource || options.scala3 === undefined) return file;
    // A module may hold a file of the other dialect, such as a script.
    const other = attempt(source, { scala3: !options.scala3 });
    return isSound(other) ? other : file;
  }
}
