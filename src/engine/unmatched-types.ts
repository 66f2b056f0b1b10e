/** An entry of `serializableTypes` or `unserializableTypes` that names no type does nothing, and is most likely misspelt. */

import { matchesType } from "../core/type-patterns.js";
import type { Project } from "../project/project.js";
import { fullName } from "../semantic/declarations.js";
import { libraryName } from "../semantic/types.js";
import { resolveReference } from "../semantic/typing.js";
import { resolveType } from "../semantic/written-types.js";
import type { SourceFile } from "../syntax/ast.js";
import { identifiersIn } from "../syntax/identifiers.js";
import { indexOf } from "../syntax/tree.js";

/** The full names that a file gives, or may give through its wildcard imports. */
function typeNamesIn(project: Project, file: SourceFile): string[] {
  const words = [...identifiersIn(file)].filter((word) => /^[A-Z]/.test(word));
  return indexOf(file).nodes.flatMap((node) => {
    if (node.kind === "class") return fullName(node);
    if (node.kind === "import")
      return (node.wildcard ? words : node.names.map(({ name }) => name)).map((name) => [...node.from, name].join("."));
    const type = node.kind === "type" ? resolveType(project, node) : undefined;
    const ref = node.kind === "select" ? resolveReference(project, node) : undefined;
    return ref?.library ?? (type ? libraryName(type) : []);
  });
}

function isMatched(project: Project, entry: string): boolean {
  const plain = entry.replaceAll("$", ".").replace(/\.$/, "");
  if (project.modules.some((module) => project.externalClass(module, plain))) return true;
  const word = /(\w+)\W*$/.exec(entry)?.[1] ?? "";
  return project.sourcesThat("spells", word).some(({ path }) => {
    const file = project.file(path);
    return file && typeNamesIn(project, file).some((name) => matchesType(entry, name));
  });
}

export function reportUnmatchedTypes(project: Project): void {
  const { settings } = project;
  for (const key of ["serializableTypes", "unserializableTypes"] as const) {
    const entries = settings[key]?.filter((entry) => !settings.loggedTypes?.includes(entry)) ?? [];
    for (const entry of entries.filter((one) => !isMatched(project, one)))
      settings.onNotice?.({
        file: "",
        message: `"${entry}" in ${key} matches no type in the project or its libraries.`,
      });
  }
}
