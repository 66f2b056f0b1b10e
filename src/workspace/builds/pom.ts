/** What one POM says, wherever it lies: in the project, or in a cache of artifacts. */
import type { XMLParser } from "fast-xml-parser";
import { lazyPackage } from "../../core/lazy.js";
import { select, stringsAt } from "./documents.js";

const xml = lazyPackage<{ XMLParser: typeof XMLParser }>("fast-xml-parser");

/** As written, with `${properties}` not filled in. What is missing is empty. */
export type Coordinates = Record<"group" | "artifact" | "version", string>;

/** With the profiles that are active when no flag is given. In each list, what overrules comes first. */
export interface Pom extends Coordinates {
  parent?: Coordinates & { relativePath: string };
  properties: [name: string, value: string][];
  dependencies: Coordinates[];
  managedDependencies: Coordinates[];
  /** Those of every profile. */
  modules: string[];
  /** As given to a compiler plugin. */
  scalaVersions: string[];
}

const MAX_PROPERTY_NESTING = 8;
const MAX_EXPANDED_LENGTH = 1000;

/** Nothing if the text cannot be read as a POM. */
export function parsePom(text: string): Pom | undefined {
  let project: unknown;
  try {
    // Versions stay text, or 2.10 would be 2.1. No coordinate needs an entity.
    project = new (xml().XMLParser)({ parseTagValue: false, processEntities: false }).parse(text).project;
  } catch {
    return undefined;
  }
  if (project === undefined) return undefined;
  const sections = [...select(project, "profiles/profile").filter(isActive).reverse(), project];
  const [parent] = select(project, "parent");
  return {
    ...coordinatesOf(project),
    parent: parent ? { ...coordinatesOf(parent), relativePath: textAt(parent, "relativePath") || ".." } : undefined,
    properties: select(sections, "properties").flatMap((table) =>
      Object.keys(table as object).map((name): [string, string] => [name, textAt(table, name)]),
    ),
    dependencies: select(sections, "dependencies/dependency").map(coordinatesOf),
    managedDependencies: select(sections, "dependencyManagement/dependencies/dependency").map(coordinatesOf),
    modules: stringsAt([project, ...select(project, "profiles/profile")], "modules/module"),
    scalaVersions: stringsAt(sections, "build/plugins/plugin/configuration/scalaVersion"),
  };
}

/** Fills in the `${properties}` of a POM and its parents, nearest first. The nearest definition wins. */
export function expander(lineage: Pom[]): (text: string) => string {
  const properties = new Map(lineage.flatMap((pom) => pom.properties).reverse());
  return (written) => {
    let text = written;
    for (let depth = 0; depth < MAX_PROPERTY_NESTING && text.length < MAX_EXPANDED_LENGTH; depth++) {
      text = text.replace(/\$\{([^{}]+)\}/g, (whole, name: string) => properties.get(name) ?? whole);
    }
    return text;
  };
}

function textAt(element: unknown, path: string): string {
  return stringsAt(element, path)[0]?.trim() ?? "";
}

function coordinatesOf(of: unknown): Coordinates {
  return { group: textAt(of, "groupId"), artifact: textAt(of, "artifactId"), version: textAt(of, "version") };
}

/** By default, or because a property is not set. */
function isActive(profile: unknown): boolean {
  const unset = textAt(profile, "activation/property/name").startsWith("!");
  return unset || textAt(profile, "activation/activeByDefault") === "true";
}
