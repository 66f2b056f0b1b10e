/** The classes of one entry of a class path. Nothing is read until a question needs it. */

import fs from "node:fs";
import path from "node:path";
import { addTo, getOrAdd } from "../../core/collections.js";
import type { ClasspathEntry } from "../../core/dependencies.js";
import { type Complain, corrupt } from "./bad-file.js";
import { parseClass } from "./class-file.js";
import type { ClassSource, JvmClass } from "./model.js";
import { packageOf, simpleNameOf } from "./names.js";
import { MAX_CLASS_BYTES, tooLarge, withFile, Zip } from "./zip.js";

/** The Java whose classes are taken from a multi-release jar: the one that the catalog describes. */
const JAVA_RELEASE = 17;
const EXTENSION = ".class";

type File = [name: string, read: () => Buffer];
/** For each package, what lists the files of each folder that adds to it. A later file replaces an earlier one. */
type Index = Map<string, (() => File[])[]>;

function isMultiRelease(zip: Zip): boolean {
  const manifest = zip.folders.get("META-INF")?.find((entry) => zip.fileName(entry) === "MANIFEST.MF");
  return manifest !== undefined && /^Multi-Release: *true/im.test(zip.read(manifest).toString());
}

function indexZip(file: string): Index {
  const zip = new Zip(file);
  const index: Index = new Map();
  const root = file.endsWith(".jmod") ? "classes/" : "";
  const add = (name: string, entries: number[]) => {
    if (!entries.some((entry) => zip.fileName(entry).endsWith(EXTENSION))) return;
    addTo(index, name, () => entries.map((entry): File => [zip.fileName(entry), () => zip.read(entry)]));
  };
  const versioned: { release: number; name: string; entries: number[] }[] = [];
  for (const [folder, entries] of zip.folders) {
    const [, release, name = ""] = /^META-INF\/versions\/(\d+)(?:\/(.*))?$/.exec(folder) ?? [];
    if (Number(release) <= JAVA_RELEASE) versioned.push({ release: Number(release), name, entries });
    else if (!release && folder.startsWith(root)) add(folder.slice(root.length), entries);
  }
  if (versioned.length > 0 && isMultiRelease(zip)) {
    for (const { name, entries } of versioned.sort((a, b) => a.release - b.release)) add(name, entries);
  }
  return index;
}

/** Links to folders are not followed, as they may form a cycle. */
function indexFolder(root: string, name = "", index: Index = new Map()): Index {
  const files: File[] = [];
  for (const entry of fs.readdirSync(path.join(root, name), { withFileTypes: true })) {
    const read = () =>
      withFile(path.join(root, name, entry.name), (readAt, size) =>
        size > MAX_CLASS_BYTES ? tooLarge() : readAt(0, size),
      );
    if (entry.isDirectory()) indexFolder(root, name ? `${name}/${entry.name}` : entry.name, index);
    else if (entry.name.endsWith(EXTENSION)) files.push([entry.name, read]);
  }
  if (files.length > 0) addTo(index, name, () => files);
  return index;
}

export class Archive implements ClassSource {
  #index: Index | undefined;
  readonly #loaded = new Map<string, JvmClass | undefined>();
  readonly #listed = new Map<string, Map<string, () => Buffer>>();

  constructor(
    readonly entry: ClasspathEntry,
    readonly complain: Complain,
  ) {}

  get #packages(): Index {
    const { path } = this.entry;
    try {
      this.#index ??= fs.statSync(path).isDirectory() ? indexFolder(path) : indexZip(path);
    } catch (error) {
      this.#index = new Map();
      this.complain(error);
    }
    return this.#index;
  }

  #filesIn(packageName: string): Map<string, () => Buffer> | undefined {
    const folders = this.#packages.get(packageName);
    if (!folders) return undefined;
    return getOrAdd(this.#listed, packageName, () => {
      const classes = folders.flatMap((list) => list()).filter(([name]) => name.endsWith(EXTENSION));
      return new Map(classes.map(([name, read]) => [name.slice(0, -EXTENSION.length), read]));
    });
  }

  packages(): Iterable<string> {
    return this.#packages.keys();
  }

  classesIn(packageName: string): Iterable<string> {
    return this.#filesIn(packageName)?.keys() ?? [];
  }

  mayHave(packageName: string): boolean {
    // Only the JDK may define these, so asking for String opens no jar.
    const isOfJdk = packageName.startsWith("java/");
    if (isOfJdk && this.entry.path.endsWith(".jar") && path.basename(this.entry.path) !== "rt.jar") return false;
    return this.#packages.has(packageName);
  }

  has(name: string): boolean {
    return this.#filesIn(packageOf(name))?.has(simpleNameOf(name)) ?? false;
  }

  load(name: string): JvmClass | undefined {
    return getOrAdd(this.#loaded, name, () => this.#read(name));
  }

  #read(name: string): JvmClass | undefined {
    const { artifact, exact } = this.entry;
    try {
      const bytes = this.#filesIn(packageOf(name))?.get(simpleNameOf(name))?.();
      const loaded = bytes && parseClass(bytes, { from: "jar", artifact, exact }, this.complain);
      return loaded?.name === name ? loaded : corrupt("it holds another class");
    } catch (error) {
      this.complain(error, name);
      return undefined;
    }
  }
}
