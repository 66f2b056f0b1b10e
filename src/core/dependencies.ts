/** The libraries of a module, as files on this machine. */

/** A jar, a jmod or a folder of class files. */
export interface ClasspathEntry {
  path: string;
  /** For people, such as `opencsv 5.9`. */
  artifact: string;
  /** False if the build asks for another version. */
  exact: boolean;
}

export interface Dependencies {
  /** With absolute paths. The first one that has a class supplies it. */
  entries: ClasspathEntry[];
  /** The versions asked for, found or not, by artifact id with no Scala suffix. */
  versions: ReadonlyMap<string, string>;
  /** What the build declares and the search found in no version, as `group:artifact:version`. */
  missing: string[];
  /** The shell command that makes the build download its dependencies. */
  fetchCommand?: string;
}
