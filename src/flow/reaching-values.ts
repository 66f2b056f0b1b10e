import { isMutable } from "../catalog/containers.js";
import type { Project } from "../project/project.js";
import { callOf } from "../semantic/calls.js";
import { initializerOf, isValue } from "../semantic/declarations.js";
import { sparkKind } from "../semantic/library-calls.js";
import { argumentsFor } from "../semantic/references.js";
import { libraryName } from "../semantic/types.js";
import { resolveReference, typeOf } from "../semantic/typing.js";
import type { Expr } from "../syntax/ast.js";
import { isReference, resultOf } from "../syntax/tree.js";

/** The expression, and those that it gets its value from through vals and parameters. */
export function sourcesOf(project: Project, expr: Expr): Expr[] {
  const found = new Set([resultOf(expr)]);
  for (const source of found) {
    const { receiver, name } = callOf(source);
    if (receiver && name === "asInstanceOf") found.add(resultOf(receiver));
    const decl = isReference(source) ? resolveReference(project, source).decl : undefined;
    if (!decl || !isValue(decl)) continue;
    const values = decl.kind === "param" ? argumentsFor(project, decl).args : [initializerOf(decl)];
    for (const value of values) if (value) found.add(resultOf(value));
  }
  return [...found];
}

/** A read-only type may stand for a mutable collection. What Spark collects is one too, but nobody can change it. */
export function mayBeMutable(project: Project, collection: Expr): boolean {
  return sourcesOf(project, collection).some((source) => {
    const { receiver } = callOf(source);
    const isCollected = receiver !== undefined && sparkKind(project, typeOf(project, receiver)) === "RDD";
    const isPassedOn = isReference(source) && sourcesOf(project, source).length > 1;
    return !isCollected && !isPassedOn && isMutable(libraryName(typeOf(project, source)));
  });
}
