/** Jars that no build names: those of `--classpath`, and those that lie in a folder. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, delimiter, dirname, join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import type { ClasspathEntry } from "../../core/dependencies.js";
import { InputError, reasonOf } from "../../core/errors.js";
import { withoutScalaSuffix } from "../builds/library.js";
import { Folders } from "../files/folders.js";

/** The value of `--classpath` that turns the search off. */
const NO_CLASSPATH = "none";

const ARCHIVE = /\.(?:jar|jmod|zip)$/i;
/** The log lines of sbt, and the key that it prints before the list of each project. */
const SBT_CHATTER = /^\[|\s\/\s.*Classpath$/;

/** The entries that a value of `--classpath` stands for. Throws `InputError` for a path that cannot be used. */
export function readClasspath(value: string, cwd: string): ClasspathEntry[] {
  if (value === NO_CLASSPATH) return [];
  const paths = pathsIn(value, cwd).flatMap((path) => (isList(path) ? listedIn(path) : expand(path)));
  return [...new Set(paths)].map(entryAt);
}

/** The same value, with its relative paths made to start from `folder`. */
export function absoluteClasspath(value: string, folder: string): string {
  return value === NO_CLASSPATH ? value : pathsIn(value, folder).join(delimiter);
}

export function jarsIn(folder: string, folders: Folders): string[] {
  const names = [...folders.list(folder).keys()].filter((name) => /(?<!-sources|-javadoc)\.(?:jar|jmod)$/i.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** What a file's name tells: `spark-core_2.12-3.5.1.jar` is version `3.5.1` of `spark-core_2.12`. */
export function namedBy(path: string): { artifact: string; version: string } {
  const name = basename(path).replace(ARCHIVE, "");
  const [, artifact = name, version = ""] =
    /^(.+_(?:2\.\d+|3))-(\d.*)$/.exec(name) ?? /^(.+?)-(\d.*)$/.exec(name) ?? [];
  return { artifact, version };
}

export function labelOf(artifact: string, version: string): string {
  return `${withoutScalaSuffix(artifact)} ${version}`.trim();
}

export function entryAt(path: string): ClasspathEntry {
  const { artifact, version } = namedBy(path);
  return { path, artifact: labelOf(artifact, version), exact: true };
}

function pathsIn(list: string, folder: string): string[] {
  const parts = list.split(delimiter).map((part) => part.trim());
  return parts.filter(Boolean).map((part) => resolve(folder, part));
}

function checked<T>(path: string, read: () => T, list?: string): T {
  try {
    return read();
  } catch (error) {
    throw new InputError(`classpath: ${path}${list ? `, listed in ${list}` : ""}: ${reasonOf(error)}`);
  }
}

function isList(path: string): boolean {
  return basename(path) !== "*" && !ARCHIVE.test(path) && !checked(path, () => statSync(path)).isDirectory();
}

function listedIn(list: string): string[] {
  const text = checked(list, () => readFileSync(list, "utf8"));
  if (text.includes("\0")) throw new InputError(`classpath: ${list}: it is neither a jar nor a list of paths in UTF-8`);
  const lines = stripVTControlCharacters(text)
    .split("\n")
    .map((line) => line.trim());
  const paths = lines.filter((line) => !SBT_CHATTER.test(line)).flatMap((line) => pathsIn(line, dirname(list)));
  // A build lists its output folders before it has made them.
  const isUnbuilt = (path: string): boolean => /^(?:test-)?classes$/.test(basename(path)) && !existsSync(path);
  return paths.filter((path) => !isUnbuilt(path)).flatMap((path) => expand(path, list));
}

/** A folder stands for its jars, and for itself if it may hold classes. `folder/*` is the JVM's way to name the jars. */
function expand(given: string, list?: string): string[] {
  const path = basename(given) === "*" ? dirname(given) : given;
  if (!checked(path, () => statSync(path), list).isDirectory()) return [path];
  const folders = new Folders();
  const entries = [...folders.list(path).values()];
  const failure = folders.failures.get(path);
  if (failure) throw new InputError(`classpath: ${path}: ${failure}`);
  const hasClasses = path === given && entries.some((entry) => entry.isDirectory() || entry.name.endsWith(".class"));
  return [...(hasClasses ? [path] : []), ...jarsIn(path, folders)];
}
