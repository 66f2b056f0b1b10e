/** What is missing or cannot be told is empty. */
export type Coordinates = Record<"group" | "artifact" | "version", string>;

/** Either part may be `*`. */
export type Exclusion = Record<"group" | "artifact", string>;

export const EVERYTHING: Exclusion = { group: "*", artifact: "*" };

/** A dependency, in Maven's terms. */
export interface Library extends Coordinates {
  classifier?: string;
  /** Such as `pom`. By default `jar`. */
  type?: string;
  /** `import` for a BOM. */
  scope?: string;
  optional?: boolean;
  systemPath?: string;
  exclusions: Exclusion[];
  /** It only sets the version of a library, wherever that is needed. */
  isOverride?: boolean;
}

/** What stays the same among the versions of a library. */
export function keyOf({ group, artifact, classifier = "" }: Library): string {
  return `${group}:${artifact}:${classifier}`;
}

export function withoutScalaSuffix(artifact: string): string {
  return artifact.replace(/_(?:2\.\d+|3)$/, "");
}
