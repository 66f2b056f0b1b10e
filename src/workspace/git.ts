import { spawnSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { diffArrays } from "diff/lib/diff/array.js";
import { InputError } from "../core/errors.js";
import { decode } from "./encoding/decode.js";
import { isScala, relativePath } from "./files/paths.js";

/** Lines from 1, both ends included. */
export interface LineRange {
  start: number;
  end: number;
}

/** A Scala file that differs between the merge base and the working tree. Paths are relative to `cwd`, with `/`. */
export interface ChangedFile {
  /** Untracked files count as added. */
  status: "added" | "modified" | "deleted" | "renamed";
  path: string;
  /** Decoded. Absent for an added file, and for one that was not text. */
  oldText?: string;
  /** The new and changed lines of the file as it is now. A pure deletion marks the line before it. */
  lines: LineRange[];
}

export interface ChangeOptions {
  cwd: string;
  /** A folder in the repository. Default: `cwd`. */
  repository?: string;
  encoding?: string;
}

const STATUSES: Record<string, ChangedFile["status"]> = { A: "added", D: "deleted", R: "renamed" };
/** Past this many changed lines, the whole file counts as changed. */
const MAX_EDITS = 2000;

/** What differs from the merge base of `ref` and HEAD. Throws `InputError` for a bad ref or no repository. */
export function changedSince(ref: string, { cwd, repository = cwd, encoding }: ChangeOptions): ChangedFile[] {
  const outside = "--changed-since needs a git repository";
  const top = git(repository, ["rev-parse", "--show-toplevel"], outside).toString().replace(/\n$/, "");
  const base = mergeBase(ref, top);
  const entries = [...trackedChanges(base, top), ...untrackedFiles(top)];
  const blobs = readBlobs(entries, top);
  const realCwd = realpathSync.native(cwd);

  function textOf(read: () => Buffer | undefined): string | undefined {
    try {
      const bytes = read();
      return bytes && decode(bytes, encoding).text;
    } catch {
      // A file that cannot be read is reported when the project is loaded.
      return undefined;
    }
  }

  const changes = entries.map(({ status, path, oldBlob = "" }): ChangedFile => {
    const oldText = textOf(() => blobs.get(oldBlob));
    const text = status === "deleted" ? undefined : textOf(() => readFileSync(join(top, path)));
    const lines = text === undefined ? [] : changedLines(oldText, text);
    return { status, path: relativePath(realCwd, join(top, path)), ...(oldText !== undefined && { oldText }), lines };
  });
  return changes.sort((a, b) => (a.path < b.path ? -1 : 1));
}

function git(cwd: string, args: string[], complaint: string, input?: string): Buffer {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: "0" };
  const { error, status, stdout, stderr } = spawnSync("git", args, { cwd, env, input, maxBuffer: 2 ** 30 });
  if (error) throw new InputError(`--changed-since needs git, which could not be run: ${error.message}`);
  if (status === 0) return stdout;
  const detail = /^(?:fatal: )?(.*)/.exec(stderr.toString())?.[1];
  throw new InputError(detail ? `${complaint}: ${detail}` : complaint);
}

function mergeBase(ref: string, top: string): string {
  const name = JSON.stringify(ref);
  const advice = "in a shallow clone, fetch more history first";
  const unknown = `--changed-since: ${name} is not a commit (${advice})`;
  if (ref === "" || /^[-^]|[\0\n]/.test(ref)) throw new InputError(`--changed-since: ${name} is not a commit`);
  const commit = git(top, ["rev-parse", "--verify", "--quiet", `${ref}^{commit}`], unknown).toString();
  const unrelated = `--changed-since: ${name} and HEAD have no common ancestor (${advice})`;
  return git(top, ["merge-base", commit.trim(), "HEAD"], unrelated).toString().trim();
}

/** Paths here are relative to the top of the repository. */
interface Entry extends Pick<ChangedFile, "status" | "path"> {
  oldBlob?: string;
}

const SCALA_FILES = ["--", "*.scala", "*.sc"];

function trackedChanges(base: string, top: string): Entry[] {
  const args = ["diff", "--raw", "-z", "--no-abbrev", "--find-renames", "--no-ext-diff", base, ...SCALA_FILES];
  const fields = git(top, args, "git diff failed").toString().split("\0").reverse();
  const entries: Entry[] = [];
  for (let header = fields.pop(); header; header = fields.pop()) {
    const [, , oldBlob, , letters = ""] = header.split(" ");
    const status = STATUSES[letters.charAt(0)] ?? "modified";
    const oldPath = fields.pop() ?? "";
    const path = status === "renamed" ? (fields.pop() ?? "") : oldPath;
    entries.push(status === "added" ? { status, path } : { status, path, oldBlob });
  }
  return entries;
}

function untrackedFiles(top: string): Entry[] {
  const listing = git(top, ["ls-files", "-z", "--others", "--exclude-standard", ...SCALA_FILES], "git ls-files failed");
  const paths = listing.toString().split("\0").filter(isScala);
  return paths.map((path) => ({ status: "added", path }));
}

function readBlobs(entries: Entry[], top: string): Map<string, Buffer> {
  const ids = entries.flatMap((entry) => entry.oldBlob ?? []);
  const blobs = new Map<string, Buffer>();
  if (ids.length === 0) return blobs;
  const output = git(top, ["cat-file", "--batch"], "git cat-file failed", `${ids.join("\n")}\n`);
  for (let offset = 0; offset < output.length; ) {
    const start = output.indexOf("\n", offset) + 1;
    const [id = "", , size] = output.toString("latin1", offset, start - 1).split(" ");
    if (size !== undefined) blobs.set(id, output.subarray(start, start + Number(size)));
    offset = size === undefined ? start : start + Number(size) + 1;
  }
  return blobs;
}

/** Compares decoded text, because git takes UTF-16 for binary and may store other line ends than it checks out. */
function changedLines(oldText: string | undefined, text: string): LineRange[] {
  const linesOf = (whole: string): string[] => whole.replace(/\r?\n$/, "").split(/\r?\n/);
  const lines = linesOf(text);
  const parts = oldText && diffArrays(linesOf(oldText), lines, { maxEditLength: MAX_EDITS });
  if (!parts) return [{ start: 1, end: lines.length }];
  const ranges: LineRange[] = [];
  let line = 1;
  parts.forEach(({ added, removed, count }, index) => {
    const previous = Math.max(line - 1, 1);
    if (added) ranges.push({ start: line, end: line + count - 1 });
    else if (removed && !parts[index + 1]?.added) ranges.push({ start: previous, end: previous });
    if (!removed) line += count;
  });
  return ranges;
}
