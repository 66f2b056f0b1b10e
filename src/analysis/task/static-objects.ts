/** What happens when an executor loads a top-level object. */

import { memoized } from "../../core/memo.js";
import { isLazy } from "../../flow/execution.js";
import { definedAs } from "../../flow/reaching-values.js";
import type { Project } from "../../project/project.js";
import { callOf } from "../../semantic/calls.js";
import { type Decl, declarationsIn, initializerOf } from "../../semantic/declarations.js";
import { libraryAncestors, linearization } from "../../semantic/hierarchy.js";
import { sparkKind } from "../../semantic/spark-kinds.js";
import { typeOf } from "../../semantic/typing.js";
import type { ClassDef, Node } from "../../syntax/ast.js";
import { identifiersIn } from "../../syntax/identifiers.js";
import { nodesIn } from "../../syntax/tree.js";
import { stringOf } from "../mentions.js";

export function isApp(project: Project, cls: ClassDef): boolean {
  return libraryAncestors(project, cls).includes("scala.App");
}

/** `.master("local[2]")`, `setMaster` or `new SparkContext("local", …)`. */
export function isFixedToLocalMode(project: Project, cls: ClassDef): boolean {
  return nodesIn(cls).some((node) => {
    if (node.kind !== "apply" && node.kind !== "parent") return false;
    const { name, argLists } = node.kind === "apply" ? callOf(node) : { ...node, name: node.type.path.at(-1) ?? "" };
    const url = /([mM]aster|SparkContext)$/.test(name) ? argLists[0]?.[0] : undefined;
    return url !== undefined && stringOf(definedAs(project, url))?.startsWith("local");
  });
}

function startsSpark(project: Project, decl: Decl): boolean {
  const value = decl.kind === "binding" && !isLazy(decl) ? initializerOf(decl) : undefined;
  const builds = (node: Node): boolean =>
    node.kind === "new" || (node.kind === "select" && node.name === "getOrCreate");
  if (!value || !nodesIn(value).some(builds)) return false;
  const namesSpark = [...identifiersIn(value)].some((name) => /SparkSession|SparkContext|StreamingContext/.test(name));
  return namesSpark && /Context|Session/.test(sparkKind(project, typeOf(project, value)) ?? "");
}

/** The val with which an object starts Spark as soon as it is loaded. One fixed to local mode never meets a cluster. */
export const sessionBuiltBy = memoized((project: Project, object: ClassDef): Decl | undefined => {
  const classes = isApp(project, object) ? [] : linearization(project, object);
  const builder = classes.flatMap((cls) => declarationsIn(cls).all).find((decl) => startsSpark(project, decl));
  return builder && classes.some((cls) => isFixedToLocalMode(project, cls)) ? undefined : builder;
}, undefined);
