import type { Site } from "../flow/site.js";
import { callOf } from "../semantic/calls.js";
import { lookUp } from "../semantic/scope.js";
import { elementOf, libraryName, TUPLE, type Type } from "../semantic/types.js";
import { typeOf } from "../semantic/typing.js";
import { fileOf, isExpr } from "../syntax/tree.js";
import { namesIn } from "./instance-dependencies.js";
import { continuationLines, indentAt, indentUnit, insert } from "./layout.js";
import type { Edit, FixContext } from "./transform.js";

export type Writer = (indent: string) => string;

/** The compiler can make one for any class, but for an array only if it can for the element. */
function hasClassTag(type: Type): boolean {
  return libraryName(type) === "scala.Array"
    ? hasClassTag(elementOf(type))
    : type.is === "class" || type.is === "library";
}

/** The operator that does for a partition what this one does for a record, where swapping them changes nothing else. */
export function partitionOperator(
  { project }: FixContext,
  { kind, method, call, inner, closure }: Site,
): string | undefined {
  if (
    inner ||
    !closure ||
    call.kind !== "apply" ||
    call.style === "infix" ||
    call.style === "colon" ||
    call.args[0]?.kind === "named-arg"
  )
    return undefined;
  const { receiver, typeArgs, argLists } = callOf(call);
  if (!receiver || typeArgs.length > 0 || argLists.flat().length !== 1 || closure.computed.length > 0) return undefined;
  if (method === "map" || method === "flatMap")
    return kind === "RDD" || kind === "DStream" || kind === "Dataset" ? "mapPartitions" : undefined;
  if (kind !== "RDD") return undefined;
  // `filter` keeps the partitioner of a pair RDD and needs no ClassTag. Neither is true of `mapPartitions`.
  const element = elementOf(typeOf(project, receiver));
  const isPlainRecord =
    element.is === "class" || (element.is === "library" && element.name !== TUPLE && hasClassTag(element));
  if (method === "filter") return isPlainRecord ? "mapPartitions" : undefined;
  return method === "foreach" ? "foreachPartition" : undefined;
}

export function perPartition(
  context: FixContext,
  operator: string,
  name: string,
  order: number,
  write: Writer,
): Edit[] {
  const { call } = context.finding.site;
  const head = isExpr(call) ? callOf(call).head : call;
  if (head.kind !== "select") return [];
  const file = fileOf(call);
  const at = head.nameSpan.start;
  const [outer, unit] = [indentAt(file, at), indentUnit(file)];
  const { decl, library } = lookUp(context.project, call, "records", "term");
  const isFree = !decl && !library && !namesIn(context.finding.site.value).some((used) => used.name === "records");
  const records = isFree ? "records" : context.names.fresh("partition", call, ["partition"]);
  return [
    insert(file, at, `${operator} { ${records} =>\n${outer}${unit}`, 1),
    insert(file, at, `${write(outer + unit)}\n${outer}${unit}`, 2 + order, `build ${name} ${at}`),
    insert(file, at, `${records}.`, Number.MAX_SAFE_INTEGER),
    ...continuationLines(call, { start: at, end: call.end }).map((line) =>
      insert(file, line, unit, -40, `indent ${at} ${line}`),
    ),
    insert(file, call.end, `\n${outer}}`, -at),
  ];
}
