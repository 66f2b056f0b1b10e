/** Where the build tools keep what they have downloaded. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve, sep } from "node:path";
import type { Coordinates, Library } from "../builds/library.js";
import { parseXml } from "../builds/xml.js";
import type { Folders } from "../files/folders.js";

/** One layout of files. Its paths need not exist. */
interface Cache {
  versions(library: Coordinates): string[];
  jars(library: Library): string[];
  /** POMs, and Ivy's XML files. */
  descriptors(library: Coordinates): string[];
}

/** A repository may lie as deep as `host/api/v4/projects/7/packages/maven`. */
const MAX_REPOSITORY_DEPTH = 7;
const COMMON_GROUPS = ["org", "com", "io", "net"];

/** All the caches of the machine, searched as one. */
export class Caches {
  readonly #caches: Cache[];

  constructor(mavenRepository: string, folders: Folders) {
    const { env } = process;
    const home = homedir();
    const ivyHome = /-D(?:sbt\.)?ivy\.home=(\S+)/.exec(env.SBT_OPTS ?? "")?.[1];
    const ivyHomes = [ivyHome ?? join(home, ".ivy2"), join(home, ".ivy2.5.2")];
    const gradle = join(env.GRADLE_USER_HOME || join(home, ".gradle"), "caches", "modules-2", "files-2.1");
    const at = (root: string, layout: (root: string, folders: Folders) => Cache): Cache[] =>
      existsSync(root) ? [layout(resolve(root), folders)] : [];
    this.#caches = [
      ...at(mavenRepository, (root) => mavenLayout([root], folders)),
      ...coursierCaches(home).flatMap((cache) => at(cache, coursierLayout)),
      ...ivyHomes.flatMap((ivy) => [...at(join(ivy, "cache"), ivyLayout), ...at(join(ivy, "local"), ivyLocalLayout)]),
      ...at(gradle, gradleLayout),
    ];
  }

  jar(library: Library): string | undefined {
    return this.#first((cache) => cache.jars(library));
  }

  descriptor(library: Coordinates): string | undefined {
    return this.#first((cache) => cache.descriptors(library));
  }

  /** Some may have only a POM. */
  versions(library: Coordinates): string[] {
    return [...new Set(this.#caches.flatMap((cache) => cache.versions(library)))];
  }

  #first(pathsIn: (cache: Cache) => string[]): string | undefined {
    for (const cache of this.#caches) {
      const path = pathsIn(cache).find(existsSync);
      if (path) return path;
    }
    return undefined;
  }
}

/** The local repository that Maven would use for the build in `root`. */
export function mavenRepository(root: string, folders: Folders): string {
  const home = homedir();
  const options = [
    folders.read(join(root, ".mvn"), "maven.config"),
    process.env.MAVEN_OPTS,
    folders.read(join(root, ".mvn"), "jvm.config"),
  ].join("\n");
  const flag = /-D\s*maven\.repo\.local=(?:"([^"]+)"|'([^']+)'|([^\s"']+))/.exec(options.replace(/^#.*/gm, ""));
  const settings = parseXml(folders.read(join(home, ".m2"), "settings.xml") ?? "", "settings");
  const stated = flag?.slice(1).join("") || settings?.textOf("localRepository") || join(home, ".m2", "repository");
  const path = stated
    .replace(/^~(?=[\\/])|\$\{user\.home\}/, () => home)
    .replace(/\$\{(?:maven\.multiModuleProjectDirectory|session\.rootDirectory)\}/, () => root)
    .replace(/\$\{env\.(\w+)\}/g, (_, name: string) => process.env[name] ?? "");
  return resolve(root, path);
}

function coursierCaches(home: string): string[] {
  const { COURSIER_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (COURSIER_CACHE) return [COURSIER_CACHE];
  return [
    join(XDG_CACHE_HOME || join(home, ".cache"), "coursier", "v1"),
    join(home, "Library", "Caches", "Coursier", "v1"),
    join(LOCALAPPDATA || join(home, "AppData", "Local"), "Coursier", "Cache", "v1"),
    join(home, ".coursier", "cache", "v1"),
  ];
}

/** `join` for plain names, which is called for every artifact. */
function pathOf(...names: string[]): string {
  return names.join(sep);
}

function jarName({ artifact, version, classifier }: Library): string {
  return `${[artifact, version, classifier].filter(Boolean).join("-")}.jar`;
}

function mavenLayout(roots: string[], folders: Folders): Cache {
  const homes = ({ group, artifact }: Coordinates): string[] => {
    const names = group.split(".");
    return roots.filter((root) => folders.has(root, names[0] ?? "")).map((root) => pathOf(root, ...names, artifact));
  };
  return {
    versions: (library) => homes(library).flatMap((home) => subfolders(home, folders)),
    jars: (library) => homes(library).map((home) => pathOf(home, library.version, jarName(library))),
    descriptors: (library) =>
      homes(library).map((home) => pathOf(home, library.version, `${library.artifact}-${library.version}.pom`)),
  };
}

/** Coursier mirrors URLs, as `https/host/any/path/`, and nothing marks where a repository starts. */
function coursierLayout(cache: string, folders: Folders): Cache {
  function candidates(folder: string, depth: number): string[] {
    const names = subfolders(folder, folders);
    if (depth > MAX_REPOSITORY_DEPTH || names.some((name) => COMMON_GROUPS.includes(name))) return [folder];
    return [folder, ...names.flatMap((name) => candidates(pathOf(folder, name), depth + 1))];
  }
  return mavenLayout(candidates(cache, 0), folders);
}

function ivyLayout(root: string, folders: Folders): Cache {
  const home = ({ group, artifact }: Coordinates): string => pathOf(root, group, artifact);
  return {
    versions: (library) =>
      [...folders.list(home(library)).keys()].flatMap((name) => /^ivy-(.+)\.xml$/.exec(name)?.[1] ?? []),
    jars: (library) => ["jars", "bundles", "test-jars"].map((kind) => pathOf(home(library), kind, jarName(library))),
    // The original is the POM, where the artifact came from a Maven repository.
    descriptors: (library) =>
      [".original", ""].map((suffix) => pathOf(home(library), `ivy-${library.version}.xml${suffix}`)),
  };
}

/** What `sbt publishLocal` writes. */
function ivyLocalLayout(root: string, folders: Folders): Cache {
  const home = ({ group, artifact }: Coordinates): string => pathOf(root, group, artifact);
  return {
    versions: (library) => subfolders(home(library), folders),
    jars: (library) => [pathOf(home(library), library.version, "jars", jarName({ ...library, version: "" }))],
    descriptors: (library) => [pathOf(home(library), library.version, "ivys", "ivy.xml")],
  };
}

/** Each file has a folder of its own, named by its hash. */
function gradleLayout(root: string, folders: Folders): Cache {
  function files({ group, artifact, version }: Coordinates, ...names: string[]): string[] {
    if (!folders.has(root, group)) return [];
    const home = pathOf(root, group, artifact, version);
    return names.flatMap((name) => subfolders(home, folders).map((hash) => pathOf(home, hash, name)));
  }
  return {
    versions: ({ group, artifact }) => subfolders(pathOf(root, group, artifact), folders),
    jars: (library) => files(library, jarName(library)),
    descriptors: (library) =>
      files(library, `${library.artifact}-${library.version}.pom`, `ivy-${library.version}.xml`),
  };
}

function subfolders(folder: string, folders: Folders): string[] {
  return [...folders.list(folder).values()].filter((entry) => !entry.isFile()).map(({ name }) => name);
}
