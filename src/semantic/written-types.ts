/** What a type written in the source means. */

import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import type { TypeNode } from "../syntax/ast.js";
import { fileOf } from "../syntax/tree.js";
import { lookUp, memberOf, type Ref, resolvePath } from "./scope.js";
import { guessedClass } from "./symbols.js";
import { FUNCTION, library, libraryName, substitute, TUPLE, type Type, UNKNOWN } from "./types.js";

export function resolveTypeName(project: Project, node: TypeNode): Ref {
  const name = node.path.at(-1);
  if (node.form !== "named" || name === undefined) return {};
  if (node.path.length === 1) return lookUp(project, node, name, "type");
  const { root, type } = resolvePath(project, node, node.path.slice(0, -1));
  return { ...memberOf(project, type, name, "type", fileOf(node)), self: root.self, local: root.local };
}

function namedType(project: Project, node: TypeNode, args: Type[]): Type {
  const { decl, library: name } = resolveTypeName(project, node);
  if (decl?.kind === "class") return { is: "class", decl, args };
  if (decl?.kind === "type-param") return { is: "parameter", decl };
  if (decl?.kind === "type-def")
    return decl.type ? substitute(resolveType(project, decl.type), decl.typeParams, args) : UNKNOWN;
  if (name) return { is: "library", name, args, home: project.moduleOf(node) };
  const written = node.path.join(".");
  if (node.path.at(-1) === "Value") return library("scala.Enumeration.Value");
  return library(guessedClass(project, written, node) ?? written, ...args);
}

export const resolveType = memoized((project: Project, node: TypeNode): Type => {
  const args = node.args.map((arg) => resolveType(project, arg));
  switch (node.form) {
    case "named":
      return namedType(project, node, args);
    case "function":
      return library(FUNCTION, ...args);
    case "tuple":
      return args.length === 1 ? (args[0] as Type) : library(TUPLE, ...args);
    case "compound": {
      const marked = args.find((part) => libraryName(part).startsWith("org.apache.spark."));
      return marked ?? args.find((part) => libraryName(part) === "java.io.Serializable") ?? args[0] ?? UNKNOWN;
    }
    case "singleton":
      return resolvePath(project, node, node.path).type;
    default:
      return UNKNOWN;
  }
}, UNKNOWN);

/** A type parameter stands for its upper bound. */
export function widened(project: Project, type: Type): Type {
  if (type.is !== "parameter" || !type.decl.upperBound) return type;
  return resolveType(project, type.decl.upperBound);
}
