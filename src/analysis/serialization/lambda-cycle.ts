/**
 * A lambda is read back as a stand-in, which is replaced only once all that it holds has been read.
 * If it holds the object whose field it is, that field is given the stand-in, and the task throws ClassCastException.
 */

import { SERIALIZED_LAMBDA } from "../../catalog/library-types.js";
import { closureOf } from "../../flow/closure.js";
import { isFunctionLiteral } from "../../flow/execution.js";
import { isInShippedFunction } from "../../flow/operator-calls.js";
import { has, initializerOf, ownerOf } from "../../semantic/declarations.js";
import { resolveReference } from "../../semantic/typing.js";
import type { Expr } from "../../syntax/ast.js";
import { isReference, nodesIn } from "../../syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { capturesOf, isPartialFunction } from "../capture/captures.js";
import { culprit, type Fault, uncertain, via } from "./faults.js";
import { writtenClasses } from "./instances.js";
import { isAlwaysSingleton, runtimeClasses } from "./types.js";

/** For a function that is given to an operator by the name of a field. */
export function lambdaCycleFaults(analysis: Analysis, value: Expr): Fault[] {
  const { project, dialect } = analysis;
  const decl = dialect.scala !== "2.11" && isReference(value) ? resolveReference(project, value).decl : undefined;
  const owner = decl?.kind === "binding" && !has(decl, "@transient") ? ownerOf(decl) : undefined;
  const expr = decl && owner && initializerOf(decl);
  const closure = expr && closureOf(project, expr, false);
  if (!closure || isPartialFunction(closure.node)) return [];
  const holdsOwner = (node: Expr) =>
    capturesOf(analysis, closureOf(project, node, false) ?? closure).held.find(
      ({ held }) => held.is === "this" && held.cls === owner,
    );
  const capture = holdsOwner(expr);
  if (!capture || (dialect.scala !== "2.12" && isAlwaysSingleton(project, owner))) return [];
  // The field of a parent that is not Serializable is not written, so nothing leads back to the lambda.
  const classes = runtimeClasses(project, owner);
  if (classes.length > 0 && !classes.some((cls) => writtenClasses(analysis, cls).includes(owner))) return [];
  const faults = via(
    { kind: "origin", decl, expr },
    via({ kind: "capture", closure, capture }, culprit({ kind: "library", name: SERIALIZED_LAMBDA })),
  );
  const isOwnerShippedToo = nodesIn(owner).some(
    (node) => isFunctionLiteral(node) && isInShippedFunction(project, node) && holdsOwner(node as Expr),
  );
  return isOwnerShippedToo
    ? uncertain("it passes if an earlier closure of the same stage holds the instance", faults)
    : faults;
}
