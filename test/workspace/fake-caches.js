// Small stand-ins for the caches of Maven, Coursier, Ivy and Gradle. A jar is an empty file: the search opens none.
import { loadWorkspace } from "#src/workspace/load.js";
import { tree } from "./tree.js";

export const SOURCE = "src/main/scala/A.scala";

export function coordinates(id) {
  const [group, artifact, version] = id.split(":");
  return `<groupId>${group}</groupId><artifactId>${artifact}</artifactId>${version ? `<version>${version}</version>` : ""}`;
}

export const dependency = (id, more = "") => `<dependency>${coordinates(id)}${more}</dependency>`;
export const needs = (...all) =>
  `<dependencies>${all.map((each) => (each.startsWith("<") ? each : dependency(each))).join("")}</dependencies>`;
export const manages = (...all) => `<dependencyManagement>${needs(...all)}</dependencyManagement>`;
export const parent = (id) => `<parent>${coordinates(id)}</parent>`;
export const pom = (id, body = "") => `<?xml version="1.0"?>\n<project xmlns="x">${coordinates(id)}${body}</project>`;

/** The files of a Maven repository, from the body of each POM by `group:artifact:version`. */
export function repository(artifacts, root = ".m2/repository") {
  const files = {};
  for (const [id, body] of Object.entries(artifacts)) {
    const [group, artifact, version] = id.split(":");
    const base = `${root}/${group.replaceAll(".", "/")}/${artifact}/${version}/${artifact}-${version}`;
    files[`${base}.pom`] = pom(id, body);
    if (!body.includes("<packaging>pom")) files[`${base}.jar`] = "";
  }
  return files;
}

/** Each of these, with no dependencies. */
export const leaves = (ids) => Object.fromEntries(ids.split(" ").map((id) => [id, ""]));

/** Searches for the jars of a project, on a machine with these files in its home folder. `~` in `env` is that folder. */
export function search(project, home = {}, { env = {}, ...options } = {}) {
  const folder = tree(home);
  const variables = Object.entries({ ...env, HOME: "~", USERPROFILE: "~" });
  const before = { ...process.env };
  for (const [name, value] of variables) process.env[name] = value.replace("~", folder);
  try {
    const notices = [];
    const hasSources = Object.keys(project).some((file) => file.endsWith("A.scala"));
    const cwd = tree(hasSources ? project : { [SOURCE]: "", ...project });
    const { sources } = loadWorkspace({ cwd, onNotice: (notice) => notices.push(notice), ...options });
    const modules = Object.fromEntries(sources.map(({ module }) => [module.root, module.dependencies()]));
    return { ...modules["."], modules, notices, cwd, home: folder };
  } finally {
    for (const [name] of variables) delete process.env[name];
    Object.assign(process.env, before);
  }
}

/** Such as `a 1, b 2~`, where `~` marks what is not exact. */
export function jarsOf({ entries }) {
  return entries.map(({ artifact, exact }) => `${artifact}${exact ? "" : "~"}`).join(", ");
}
