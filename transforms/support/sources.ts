import { callOf } from "../../src/model/calls.js";
import { initializerOf, isValue } from "../../src/model/declarations.js";
import { sparkKind } from "../../src/model/library-calls.js";
import type { Project } from "../../src/model/project.js";
import { argumentsFor } from "../../src/model/references.js";
import { isReference, resultOf } from "../../src/model/tree.js";
import { libraryName } from "../../src/model/types.js";
import { resolveReference, typeOf } from "../../src/model/typing.js";
import { isMutable } from "../../src/spark/containers.js";
import type { Expr } from "../../src/syntax/ast.js";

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
