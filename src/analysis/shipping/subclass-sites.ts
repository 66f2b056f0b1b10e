/** What Spark ships because of the class that it extends, with no operator in sight. */

import { INHERITED, SHIPPED_RESULTS, UNTYPED_AGGREGATE } from "../../catalog/operators.js";
import { closureOf } from "../../flow/closure.js";
import type { Site } from "../../flow/site.js";
import { wholeCall } from "../../semantic/calls.js";
import { displayName } from "../../semantic/declarations.js";
import { libraryAncestors } from "../../semantic/hierarchy.js";
import { sparkKind } from "../../semantic/spark-kinds.js";
import { simpleName } from "../../semantic/types.js";
import { typeOf } from "../../semantic/typing.js";
import type { DefDef, Expr, New } from "../../syntax/ast.js";
import { resultOf, selectionOn, withWrappers } from "../../syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { jobUse, usesOfValue } from "./preconditions.js";

/** `total(column)` or `total.distinct(column)`, which need no `register`. */
function isAppliedToColumns(use: Expr): boolean {
  const placed = withWrappers(use);
  return wholeCall(placed) !== placed || /^(apply|distinct)$/.test(selectionOn(use)?.name ?? "");
}

/** An RDD of the project's own is written with every task that it makes, and an aggregate with every query that has it. */
export function subclassSites({ project }: Analysis, node: New): Site[] {
  const type = typeOf(project, node);
  if (type.is !== "class") return [];
  const isRdd = sparkKind(project, type) === "RDD";
  const isAggregate =
    libraryAncestors(project, type.decl).includes(UNTYPED_AGGREGATE) &&
    usesOfValue(project, node).some(isAppliedToColumns);
  if (!isRdd && !isAggregate) return [];
  const label = `the ${isRdd ? "RDD" : "aggregate"} ${displayName(type.decl)}`;
  const precondition = () => (isRdd ? jobUse(project, node) : undefined);
  const operator = INHERITED;
  return [{ call: node, value: node, operator, label, method: "new", role: "value", cleaned: false, precondition }];
}

/** What a def makes for its parent in Spark, which ships it. */
export function resultSites({ project }: Analysis, { name, body, parent: owner }: DefDef): Site[] {
  const shipped = SHIPPED_RESULTS.get(name);
  if (!shipped || !body || owner.kind !== "class") return [];
  const parent = libraryAncestors(project, owner).find((ancestor) => shipped.parent.test(ancestor));
  const value = resultOf(body);
  if (!parent || value.kind === "throw") return [];
  const { role } = shipped;
  const site = { call: value, value, closure: closureOf(project, value, role === "function"), role, method: name };
  return [{ ...site, operator: INHERITED, label: simpleName(parent), cleaned: false }];
}
