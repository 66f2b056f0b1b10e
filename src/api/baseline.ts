import { createHash } from "node:crypto";
import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { groupBy } from "../core/collections.js";
import type { Diagnostic } from "../core/diagnostic.js";
import { InputError, reasonOf } from "../core/errors.js";
import { isAtLeast, LEVELS, type Level } from "../core/levels.js";
import { listOf, oneOf, shape, text } from "../core/validation.js";
import { relativePath } from "../workspace/files/paths.js";
import { readJsonFile } from "./json-file.js";
import { closureText, type LinesOf } from "./lines.js";
import type { StaleEntry } from "./types.js";

/** The stored fingerprint of a diagnostic. It holds no line number, so it survives edits around it. */
interface Entry {
  /** Relative to the baseline file. */
  file: string;
  rule: string;
  level: Level;
  /** The class and member that the closure is in. It tells apart closures with the same text. */
  in: string;
  /** The start of the closure, for people. */
  closure: string;
  /** Of the whole closure, without its white space. */
  hash: string;
}

const ENTRY = { file: text, rule: text, level: oneOf(LEVELS), in: text, closure: text, hash: text };
const BASELINE = { version: oneOf([1]), entries: listOf(shape(ENTRY, Object.keys(ENTRY))) };
const checkBaseline = shape(BASELINE, Object.keys(BASELINE));
const HASH_LENGTH = 16;
const SHOWN_LENGTH = 60;

export class Baseline {
  private readonly path: string;
  private readonly folder: string;

  /** `analysed` are the files that were fully analysed in this run. */
  constructor(
    file: string,
    private readonly cwd: string,
    private readonly analysed: Set<string>,
    private readonly linesOf: LinesOf,
  ) {
    this.path = resolve(cwd, file);
    this.folder = dirname(this.path);
  }

  /** Each entry hides one diagnostic, unless that has become graver. */
  match(diagnostics: Diagnostic[]): { ids: Set<string>; stale: StaleEntry[] } {
    if (!existsSync(this.path)) {
      throw new InputError(`${relativePath(this.cwd, this.path)}: no such baseline; --update-baseline writes it`);
    }
    const entries = this.read();
    const keyOf = ({ file, rule, hash }: Entry): string => `${file}\0${rule}\0${hash}`;
    const free = groupBy(entries, keyOf);
    const ids = new Set<string>();
    const current = diagnostics.map((diagnostic) => ({ id: diagnostic.id, now: this.entryOf(diagnostic) }));
    // The second round lets a closure move to another member of its file, or that be renamed.
    for (const samePlace of [true, false]) {
      for (const { id, now } of current.filter(({ id }) => !ids.has(id))) {
        const candidates = free.get(keyOf(now)) ?? [];
        const index = candidates.findIndex(
          (entry) => isAtLeast(entry.level, now.level) && (!samePlace || entry.in === now.in),
        );
        if (index < 0) continue;
        candidates.splice(index, 1);
        ids.add(id);
      }
    }
    const settled = [...free.values()].flat().filter((entry) => this.isSettled(entry));
    const stale = settled.map((entry) => ({ file: this.fileOf(entry), rule: entry.rule, closure: entry.closure }));
    return { ids, stale };
  }

  /** Records these diagnostics, and keeps the entries of the files that this run did not analyse. */
  write(diagnostics: Diagnostic[]): void {
    const fresh = diagnostics.map((diagnostic) => this.entryOf(diagnostic));
    const known = new Set(fresh.map((entry) => JSON.stringify(entry)));
    const old = existsSync(this.path) ? this.read() : [];
    const kept = old.filter((entry) => !this.isSettled(entry) && !known.has(JSON.stringify(entry)));
    const order = (entry: Entry): string => [entry.file, entry.in, entry.rule, entry.hash].join("\0");
    const entries = [...kept, ...fresh].sort((a, b) => (order(a) < order(b) ? -1 : 1));
    const target = existsSync(this.path) ? realpathSync(this.path) : this.path;
    const temporary = `${target}.${process.pid}.tmp`;
    try {
      mkdirSync(this.folder, { recursive: true });
      writeFileSync(temporary, `${JSON.stringify({ version: 1, entries }, null, 2)}\n`);
      renameSync(temporary, target);
    } catch (error) {
      if (existsSync(temporary)) rmSync(temporary);
      throw new InputError(`${relativePath(this.cwd, this.path)}: ${reasonOf(error)}`);
    }
  }

  private read(): Entry[] {
    return (readJsonFile(this.path, this.cwd, checkBaseline) as { entries: Entry[] }).entries;
  }

  private entryOf(diagnostic: Diagnostic): Entry {
    const closure = closureText(diagnostic, this.linesOf, " ");
    return {
      file: relativePath(this.folder, resolve(this.cwd, diagnostic.file)),
      rule: diagnostic.rule,
      level: diagnostic.level,
      in: [diagnostic.owner.type, diagnostic.owner.member].filter(Boolean).join(".") || "(top level)",
      closure: closure.length > SHOWN_LENGTH ? `${closure.slice(0, SHOWN_LENGTH)}…` : closure,
      hash: createHash("sha256").update(closure.replaceAll(" ", "")).digest("hex").slice(0, HASH_LENGTH),
    };
  }

  private fileOf(entry: Entry): string {
    return relativePath(this.cwd, resolve(this.folder, entry.file));
  }

  /** Whether this run knows all that is in the entry's file. */
  private isSettled(entry: Entry): boolean {
    return this.analysed.has(this.fileOf(entry)) || !existsSync(resolve(this.folder, entry.file));
  }
}
