/** What happens when an executor loads a top-level object. */

import { memoized } from "../../core/memo.js";
import { isLazy } from "../../flow/execution.js";
import type { Project } from "../../project/project.js";
import type { Decl } from "../../semantic/declarations.js";
import { declarationsIn, initializerOf } from "../../semantic/declarations.js";
import { libraryAncestors, linearization } from "../../semantic/hierarchy.js";
import { sparkKind } from "../../semantic/library-calls.js";
import { typeOf } from "../../semantic/typing.js";
import type { ClassDef } from "../../syntax/ast.js";
import { nodesIn, textOf } from "../../syntax/tree.js";

export function isApp(project: Project, cls: ClassDef): boolean {
  return libraryAncestors(project, cls).includes("scala.App");
}

export function isFixedToLocalMode(cls: ClassDef): boolean {
  return /^[^/\n]*([mM]aster|SparkContext)\(\s*"local/m.test(textOf(cls));
}

/** The val with which an object starts Spark as soon as it is loaded. One fixed to local mode never meets a cluster. */
export const sessionBuiltBy = memoized((project: Project, object: ClassDef): Decl | undefined => {
  if (isApp(project, object)) return undefined;
  const classes = linearization(project, object);
  const builder = classes
    .flatMap((cls) => declarationsIn(cls).all)
    .find((decl) => {
      const value = decl.kind === "binding" && !isLazy(decl) ? initializerOf(decl) : undefined;
      const isBuilt =
        value &&
        nodesIn(value).some((node) => node.kind === "new" || (node.kind === "select" && node.name === "getOrCreate"));
      return (
        isBuilt &&
        /SparkSession|SparkContext|StreamingContext/.test(textOf(value)) &&
        /Context|Session/.test(sparkKind(project, typeOf(project, value)) ?? "")
      );
    });
  return classes.some(isFixedToLocalMode) ? undefined : builder;
}, undefined);
