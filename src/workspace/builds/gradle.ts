import { basename, dirname, join, resolve } from "node:path";
import { type Folders, GRADLE_SCRIPTS, GRADLE_SETTINGS, upTo } from "../files/folders.js";
import type { Dependency, Facts } from "./facts.js";
import { agreeing, isSparkArtifact, pickScala, pickSpark, SCALA_LIBRARY, suffixesOf } from "./facts.js";
import { blocksIn, gradleLibraries, withoutBlocks } from "./gradle-libraries.js";
import type { Library } from "./library.js";
import { bracketedAt, endOf, evaluate, expressionAt, type Lookup, withoutComments } from "./script.js";
import { accessorOf, parseCatalog } from "./version-catalog.js";

/** `a = …`, `a: …` in a map, `extra["a"] = …`, `set("a", …)` and `val a by extra(…)`. */
const ASSIGNMENT =
  /\b(\w+)(?:["']\])?(?:\s*:\s*String\??)?[ \t]*=(?![=~])|\b(\w+)["']?[ \t]*:(?=\s+["']|["'][\d.]+["'])|\bset\(\s*["'](\w+)["']\s*,|\b(\w+)(?:\s*:\s*String)?\s+by\s+extra\(/g;
const COORDINATE = /["']org\.(?:apache\.spark|scala-lang):/g;
const NAMED_COORDINATE = /\bgroup\s*[:=]\s*["']org\.(?:apache\.spark|scala-lang)["']\s*,\s*name\s*[:=]/g;
const VERSION_GROUPS = ["org.apache.spark", "org.scala-lang"];
const SECTION = /\bproject\s*\(\s*["']([^"']+)["']\s*\)\s*\{/g;
const SHARED_SECTION = /\b(?:subprojects|allprojects|configure\s*\(.*\))\s*\{/g;

export function isGradle(folder: string, folders: Folders): boolean {
  return [...GRADLE_SCRIPTS, ...GRADLE_SETTINGS].some((name) => folders.has(folder, name));
}

/** The facts for the Gradle project in `folder`, which inherits from the scripts above it. */
export function readGradle(folder: string, top: string, folders: Folders): Facts {
  const above = upTo(top, folder);
  const rootIndex = above.findIndex((ancestor) => GRADLE_SETTINGS.some((name) => folders.has(ancestor, name)));
  const chain = rootIndex < 0 ? above : above.slice(0, rootIndex + 1);
  const root = chain.at(-1) ?? folder;
  const catalog = parseCatalog(folders.read(join(root, "gradle"), "libs.versions.toml"));
  const scripts = [...chain.map((ancestor) => scriptsOf(ancestor, root, folders)), conventions(root, folders)];
  const [own = ""] = scripts;
  const [rootScript = ""] = scripts.slice(-2);
  const section = sectionFor(folder, root, rootScript);
  scripts.splice(1, 0, section);

  const variables = [
    ...scripts.flatMap(assignmentsIn),
    ...chain.flatMap((ancestor) => propertiesIn(folders.read(ancestor, "gradle.properties"))),
  ];
  const versions = [...catalog.versions].map(([name, version]) => [name, `"${version}"`] as const);
  const lookup: Lookup = (dotted) => {
    const alias = /^libs\.versions\.(.*)/.exec(dotted)?.[1];
    // A bare `version` is the project's own, and not that of `scala.version`.
    const last = /\.(?!version$)(\w+)$/.exec(dotted)?.[1];
    const found = alias
      ? versions.filter(([name]) => accessorOf(name) === alias)
      : [...variables, ...versions].filter(([name]) => name === dotted || name === last);
    return found.map(([, expression]) => expression);
  };
  const values = (...names: string[]): string[] => names.flatMap((name) => evaluate(name, lookup));

  const catalogued = [...catalog.aliases.values()].flat().filter(({ group }) => VERSION_GROUPS.includes(group));
  const places = [...scripts.map((script) => dependenciesIn(script, lookup)), catalogued];
  const spark = places.map((place) => place.filter(({ artifact }) => isSparkArtifact(artifact)));
  const scala = places.map((place) => place.filter(({ artifact }) => SCALA_LIBRARY.test(artifact)));
  const crossBuilt = [...scripts.join("\n").matchAll(/\b(?:default|target)ScalaVersions?\b([^\n]*)/g)];
  const stated = [...scala.flat().map(({ version }) => version), ...values("scalaVersion", "scala.version")];
  const paths = `${own}\n${section}`.matchAll(/\w[ \t(]+project\s*\(\s*(?:path\s*[:=]\s*)?["']:?([^"'$]+)/g);
  function libraries(scala: string): Library[] {
    const shared = scripts.slice(2, -1).flatMap((script) => blocksIn(script, SHARED_SECTION));
    const applying = [withoutBlocks(own, SECTION), section, ...shared, ...scripts.slice(-1)];
    return applying.flatMap((script) => gradleLibraries(script, { scala, lookup, catalog }));
  }
  return {
    scalaVersions: pickScala(
      crossBuilt.flatMap((match) => match[1]?.match(/\d[\d.]+/g) ?? []),
      agreeing(stated, spark.flat()).slice(0, 1),
      pickScala(suffixesOf(spark.flat())).slice(0, 1),
    ),
    sparkVersion: pickSpark(
      ...spark.map((place) => place.map(({ version }) => version)),
      values("sparkVersion", "spark.version"),
    ),
    dependsOn: [...paths].map(([, path = ""]) => join(root, ...path.replace(/_$/, "").split(":"))),
    build: { tool: "gradle", folder, root, libraries },
  };
}

/** The scripts of a folder, with those that they apply. */
function scriptsOf(folder: string, root: string, folders: Folders): string {
  const text = [...GRADLE_SCRIPTS, ...GRADLE_SETTINGS]
    .map((name) => withoutComments(folders.read(folder, name) ?? ""))
    .join("\n");
  const applied = [...text.matchAll(/\bapply[\s(]+from\s*[:=][^"'\n]*["']([^"'\n]+)["']/g)].map(([, given = ""]) => {
    const fromRoot = given.replace(/^\$\{?root[\w.]*\}?/, () => root);
    const path = resolve(folder, fromRoot);
    return withoutComments(folders.read(dirname(path), basename(path)) ?? "");
  });
  return [text, ...applied].join("\n");
}

/** Constants and convention plugins. */
function conventions(root: string, folders: Folders): string {
  if (!folders.has(root, "buildSrc")) return "";
  const sources = ["kotlin", "groovy"].map((language) => join(root, "buildSrc", "src", "main", language));
  const texts = sources.flatMap((folder) => [...folders.list(folder).keys()].map((name) => folders.read(folder, name)));
  return withoutComments(texts.join("\n"));
}

/** The `project(":name") { … }` block for this folder in the root script. */
function sectionFor(folder: string, root: string, script: string): string {
  const blocks = [...script.matchAll(SECTION)];
  const own = blocks.filter(([, path = ""]) => join(root, ...path.split(":")) === folder);
  return own.map((match) => bracketedAt(script, endOf(match))).join("\n");
}

function assignmentsIn(script: string): [string, string][] {
  return [...script.matchAll(ASSIGNMENT)].map((match) => [match.slice(1).join(""), expressionAt(script, endOf(match))]);
}

/** The lines of a properties file, with each value as a literal. */
function propertiesIn(text = ""): [string, string][] {
  const lines = [...text.matchAll(/^[ \t]*([\w.-]+)[ \t]*[=:][ \t]*["']?([^\s"']*)/gm)];
  return lines.map(([, name = "", value]) => [name, `"${value}"`]);
}

function dependenciesIn(script: string, lookup: Lookup): Dependency[] {
  const value = (expression: string): string => evaluate(expression, lookup)[0] ?? expression.replace(/["']/g, "");
  const compact = [...script.matchAll(COORDINATE)].map((match) => {
    const expression = expressionAt(script, match.index);
    const literal = /^"([^"]*)"$/.exec(expression)?.[1];
    // Part by part where possible, so that an unknown suffix does not hide the version.
    const parts = literal?.split(":").map((part) => value(`"${part}"`)) ?? value(expression).split(":");
    return { artifact: parts[1] ?? "", version: parts[2] ?? "" };
  });
  const named = [...script.matchAll(NAMED_COORDINATE)].map((match) => {
    const version = /^[^\n]*?,\s*version\s*[:=]/.exec(script.slice(endOf(match), endOf(match) + 200));
    return {
      artifact: value(expressionAt(script, endOf(match))),
      version: version ? value(expressionAt(script, endOf(match) + endOf(version))) : "",
    };
  });
  return [...compact, ...named];
}
