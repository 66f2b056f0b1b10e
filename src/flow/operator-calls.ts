/** Recognising a call of one of Spark's operators, or of one that the user's settings name. */

import type { SparkKind } from "../catalog/handles.js";
import { guessedTypeName } from "../catalog/names.js";
import {
  LOCAL_ONLY_METHODS,
  NAMED_ARGUMENTS,
  OPERATORS,
  type Operator,
  STATIC_OPERATORS,
} from "../catalog/operators.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { type Call, callOf, callTaking, invocationOf, wholeCall } from "../semantic/calls.js";
import { companionOf, fullName, has, isObject } from "../semantic/declarations.js";
import { findMember, libraryAncestors, linearization } from "../semantic/hierarchy.js";
import { receiverType, sparkKind } from "../semantic/library-calls.js";
import { libraryName, simpleName, type Type } from "../semantic/types.js";
import { resolveReference, typeOf } from "../semantic/typing.js";
import type { Enumerator, Expr, Node } from "../syntax/ast.js";
import { ancestors, isExpr, isReference, resultOf, selectionOn } from "../syntax/tree.js";
import { closureOf, isInside } from "./closure.js";

export interface OperatorCall {
  call: Call;
  operator: Operator;
  kind?: SparkKind;
  /** Such as `RDD.map`. */
  label: string;
}

const METHOD_NAMES = new Set(Object.values(OPERATORS).flatMap((table) => [...table.keys()]));
const STATIC_NAMES = new Set([...STATIC_OPERATORS.keys()].map(simpleName));
const LABELS: Partial<Record<SparkKind, string>> = {
  Grouped: "KeyValueGroupedDataset",
  Registration: "udf",
  StreamWriter: "writeStream",
};
const CUSTOM: Operator = { args: "?????? ?????? ??????" };

function typeNames(project: Project, type: Type): string[] {
  if (type.is !== "class") return "name" in type ? [type.name] : [];
  return [...linearization(project, type.decl).map(fullName), ...libraryAncestors(project, type.decl)];
}

function customOperator(project: Project, call: Call): OperatorCall | undefined {
  const stated = project.settings.operators?.filter(({ method }) => method === call.name) ?? [];
  if (stated.length === 0 || !isReference(call.head)) return undefined;
  const { decl, library, self } = resolveReference(project, call.head);
  const owners = [
    ...(call.receiver ? typeNames(project, typeOf(project, call.receiver)) : []),
    ...(self ? typeNames(project, { is: "class", decl: self, args: [] }) : []),
    ...(decl?.parent.kind === "class" ? [fullName(decl.parent)] : []),
    ...(library ? [library.slice(0, library.lastIndexOf("."))] : []),
  ];
  const found = stated.find(({ receiver }) =>
    owners.some((owner) => owner === receiver || owner === simpleName(receiver)),
  );
  return found && { call, operator: CUSTOM, label: `${simpleName(found.receiver)}.${call.name}` };
}

function staticOperator(project: Project, call: Call): OperatorCall | undefined {
  if (!isReference(call.head) || call.argLists.length === 0) return undefined;
  const isRenamed = call.head.kind === "name" && /udf/i.test(call.name);
  if (!STATIC_NAMES.has(call.name) && !isRenamed) return undefined;
  const { decl, library } = resolveReference(project, call.head);
  const name = decl ? undefined : (library ?? (call.receiver ? undefined : guessedTypeName(call.name)));
  const operator = name
    ? STATIC_OPERATORS.get(name === "functions.udf" ? (guessedTypeName("udf") as string) : name)
    : undefined;
  return (
    operator && {
      call,
      operator,
      label:
        /^[a-z]/.test(call.name) && !/ud[a]?f/i.test(call.name)
          ? (name as string).split(".").slice(-2).join(".")
          : simpleName(name as string),
    }
  );
}

/** `df.filter(p).getOrElse(empty)` shows that `df` is an Option, whatever its name suggests. */
function isUsedAsLocal({ node, name }: Call): boolean {
  const next = /^(map|flatMap|filter)$/.test(name) ? selectionOn(node) : undefined;
  return next !== undefined && (LOCAL_ONLY_METHODS.has(next.name) || isUsedAsLocal(callOf(wholeCall(next))));
}

/** Whether an argument is plainly neither the function nor the partitioner that Spark's own method takes. */
function isOverload(project: Project, found: OperatorCall): boolean {
  const takesPartitioner = found.operator.shuffles || found.call.name === "partitionBy";
  return argumentRoles(found).some(([arg, letter]) => {
    const value = resultOf(arg);
    if (!isReference(value) && value.kind !== "new") return false;
    const isChecked = letter === "f" || (letter === "v" && takesPartitioner);
    const type = isChecked && !closureOf(project, value, letter === "f") ? typeOf(project, value) : undefined;
    if (type?.is !== "class" || (has(type.decl, "case") && !isObject(type.decl))) return false;
    const isFactory = findMember(project, type.decl, "apply").length > 0 || companionOf(type.decl) !== undefined;
    return !isFactory && libraryAncestors(project, type.decl).every((name) => /Serializable$|Logging$/.test(name));
  });
}

/** `node` is a whole call, with all its argument lists. */
export const operatorCallAt = memoized((project: Project, node: Expr): OperatorCall | undefined => {
  if (node.kind === "new" && node.of.kind === "parent") {
    const name = libraryName(typeOf(project, node));
    const operator = STATIC_OPERATORS.get(name);
    return (
      operator && {
        call: { ...callOf(node), name: simpleName(name), argLists: node.of.argLists },
        operator,
        label: simpleName(name),
      }
    );
  }
  const call = callOf(node);
  const other = customOperator(project, call) ?? staticOperator(project, call);
  if (other || !METHOD_NAMES.has(call.name)) return other;
  const receiver = receiverType(project, call);
  if (receiver.is === "library" && receiver.guessed && isUsedAsLocal(call)) return undefined;
  const kind = sparkKind(project, receiver);
  const operator = kind && OPERATORS[kind]?.get(call.name);
  if (!kind || !operator || invocationOf(project, node)) return undefined;
  const found = { call, operator, kind, label: `${LABELS[kind] ?? kind}.${call.name}` };
  return isOverload(project, found) ? undefined : found;
}, undefined);

/** The letter of `Operator.args` for each argument that is written. */
export function argumentRoles({ call, operator }: OperatorCall): [Expr, string][] {
  const lists = operator.args.split(" ");
  return call.argLists.flatMap((args, list) =>
    args.map((arg, position): [Expr, string] =>
      arg.kind === "named-arg"
        ? [arg.value, lists[list]?.match(/[^-]/) ? (NAMED_ARGUMENTS.get(arg.name) ?? "-") : "-"]
        : [arg, lists[list]?.[position] ?? "-"],
    ),
  );
}

/** The kind of distributed collection that a `for` runs over at this generator. */
export function generatorKind(project: Project, node: Enumerator): SparkKind | undefined {
  const kind = node.form === "generator" ? sparkKind(project, typeOf(project, node.value)) : undefined;
  return kind === "RDD" || kind === "Dataset" || kind === "DStream" ? kind : undefined;
}

/** Whether the node is written inside a function that is given straight to an operator, and so runs in tasks. */
export function isInShippedFunction(project: Project, node: Node): boolean {
  return [node, ...ancestors(node)].some((at) => {
    if (at.kind === "for") return at.enumerators.some((item) => item.end <= node.start && generatorKind(project, item));
    const taker = isExpr(at) ? callTaking(at) : undefined;
    const found = taker && taker.kind !== "parent" ? operatorCallAt(project, taker) : undefined;
    if (!found || found.operator.checkpoint) return false;
    const role = argumentRoles(found).find(([arg]) => arg === at)?.[1];
    const closure = role && role !== "-" ? closureOf(project, resultOf(at as Expr), role === "f") : undefined;
    return (
      closure !== undefined &&
      isInside(closure, node) &&
      !closure.computed.some((expr) => ancestors(node).includes(expr) || expr === node)
    );
  });
}
