/** Turns an operator on records into one on partitions, so that a task can build something once. */

import { PER_PARTITION } from "../../src/catalog/rewrites.js";
import type { Writer } from "../../src/fix/edit/blocks.js";
import { closing, type Edit, insert } from "../../src/fix/edit/edit.js";
import { indentAt, indented, indentUnit } from "../../src/fix/edit/layout.js";
import { namesIn } from "../../src/fix/mentions.js";
import type { FixContext } from "../../src/fix/transform.js";
import type { Site } from "../../src/flow/site.js";
import type { Project } from "../../src/project/project.js";
import { callOf } from "../../src/semantic/calls.js";
import { lookUp } from "../../src/semantic/scope.js";
import { elementOf, libraryName, TUPLE, type Type } from "../../src/semantic/types.js";
import { typeOf } from "../../src/semantic/typing.js";
import { fileOf, isExpr } from "../../src/syntax/tree.js";

/** The compiler can make one for any class, but for an array only if it can for the element. */
function hasClassTag(type: Type): boolean {
  return libraryName(type) === "scala.Array"
    ? hasClassTag(elementOf(type))
    : type.is === "class" || type.is === "library";
}

/** The operator that does for a partition what this one does for a record, where swapping them changes nothing else. */
export function partitionOperator(project: Project, { kind, method, call, inner, closure }: Site): string | undefined {
  const row = PER_PARTITION.get(method);
  if (!row?.on.some((one) => one === kind) || inner || closure?.computed.length !== 0 || call.kind !== "apply")
    return undefined;
  const { receiver, typeArgs, argLists } = callOf(call);
  const isPlainCall = (call.style === "parens" || call.style === "braces") && call.args[0]?.kind !== "named-arg";
  if (!receiver || !isPlainCall || typeArgs.length > 0 || argLists.flat().length !== 1) return undefined;
  if (!row.keepsType) return row.operator;
  const element = elementOf(typeOf(project, receiver));
  return libraryName(element) !== TUPLE && hasClassTag(element) ? row.operator : undefined;
}

export function perPartition(context: FixContext, operator: string, name: string, rank: number, write: Writer): Edit[] {
  const { call, value } = context.finding.site;
  const head = isExpr(call) ? callOf(call).head : call;
  if (head.kind !== "select") return [];
  const span = { start: head.nameSpan.start, end: call.end };
  const outer = indentAt(fileOf(call), span.start);
  const inner = outer + indentUnit(fileOf(call));
  const { decl, library } = lookUp(context.project, call, "records", "term");
  const isFree = !decl && !library && !namesIn(value).some((used) => used.name === "records");
  const records = isFree ? "records" : context.names.fresh("partition", call, ["partition"]);
  return [
    insert(call, span.start, `${operator} { ${records} =>\n${inner}`, { phase: "header" }),
    insert(call, span.start, `${write(inner)}\n${inner}`, { phase: "member", rank, once: { per: span, name } }),
    insert(call, span.start, `${records}.`, { phase: "footer" }),
    ...indented(call, span),
    insert(call, call.end, `\n${outer}}`, closing(span)),
  ];
}
