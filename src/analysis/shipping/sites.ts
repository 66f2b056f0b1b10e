/** The places where a value leaves the driver: an argument of an operator, or of a helper that passes it on to one. */

import { OPERATOR_WORDS, SHIPPED_RESULTS } from "../../catalog/operators.js";
import { memoized } from "../../core/memo.js";
import { closureAt, closureOf } from "../../flow/closure.js";
import { argumentRoles, generatorKind, type OperatorCall, operatorCallAt } from "../../flow/operator-calls.js";
import type { Precondition, Site } from "../../flow/site.js";
import { NEVER, possibly } from "../../flow/site.js";
import type { Project } from "../../project/project.js";
import { callOf, wholeCall } from "../../semantic/calls.js";
import { operandsOf, receiverType, sparkKind } from "../../semantic/library-calls.js";
import { elementOf, type Type, typeArg } from "../../semantic/types.js";
import { typeOf } from "../../semantic/typing.js";
import type { Enumerator, Expr, Node, SourceFile } from "../../syntax/ast.js";
import { isReference, resultOf } from "../../syntax/tree.js";
import { forEachChild } from "../../syntax/walk.js";
import type { Analysis } from "../analysis.js";
import { orderingFor } from "../capture/implicit-needs.js";
import { elementsOnly } from "../serialization/collections.js";
import { isFunctionType } from "../serialization/declarations.js";
import { Confidence, confidenceOf, type Fault } from "../serialization/faults.js";
import { faultsOfClosure, faultsOfRead, faultsOfRecords, faultsOfValue } from "../serialization/judge.js";
import { lambdaCycleFaults } from "../serialization/lambda-cycle.js";
import { helperGeneratorSites, helperSites, mayBeHelper } from "./helpers.js";
import { checkpointing, jobUse, kryo } from "./preconditions.js";
import { movedRecords } from "./records.js";
import { resultSites, subclassSites } from "./subclass-sites.js";
import { udfUse } from "./udf-use.js";

/** Spark 4.3 merges the results of `aggregate` on the driver. Spark 3.5 ships the function that does it. */
function combinerUse({ dialect }: Analysis): Precondition | undefined {
  if (dialect.spark < 400) return undefined;
  return dialect.spark >= 403 ? NEVER : possibly("Spark 4 may run the second function of `aggregate` on the driver");
}

function preconditionOf(
  analysis: Analysis,
  found: OperatorCall,
  arg: Expr,
  isFunction: boolean,
): Precondition | undefined {
  const { project, dialect } = analysis;
  const { call, operator, label } = found;
  if (operator.checkpoint) return checkpointing(project, call.node);
  if (/^udf(\.register)?$/.test(label)) return udfUse(project, call);
  if ((found.kind === "Dataset" || found.kind === "RDD") && operator.deferred) return jobUse(project, call.node);
  if (label === "RDD.aggregate" && resultOf(call.argLists[1]?.[1] ?? call.node) === resultOf(arg))
    return combinerUse(analysis);
  const isOldZero = call.name.endsWith("ByKey") && dialect.spark < 300;
  return operator.kryo && !isFunction && !isOldZero ? kryo(project, call.node) : undefined;
}

function orderedType(project: Project, { call, operator }: OperatorCall): Type {
  const operands = operandsOf(project, call, receiverType(project, call));
  if (operator.ordering === "result")
    return operandsOf(project, { ...call, argLists: call.argLists.slice(0, 1) }, operands.receiver).functionResult();
  return operator.ordering === "key" ? typeArg(elementOf(operands.receiver), 0) : elementOf(operands.receiver);
}

function operatorSites(analysis: Analysis, found: OperatorCall): Site[] {
  const { project } = analysis;
  const { call, operator, kind, label } = found;
  const base = {
    call: call.node,
    operator,
    kind,
    label,
    method: call.name,
    cleaned: !operator.deferred,
    precondition: () => undefined,
  };
  const sites = argumentRoles(found).flatMap(([arg, letter]): Site[] => {
    const value = resultOf(arg);
    if (letter === "-" || value.kind === "literal") return [];
    const isColumn =
      letter === "?" &&
      kind === "Dataset" &&
      !isFunctionType(typeOf(project, value)) &&
      typeOf(project, value).is !== "class";
    const closure = closureOf(project, value, letter === "f");
    // No function is a Column, so the receiver was guessed wrong, as in `names.map(col)`.
    const isMisread = letter !== "v" && !closure && sparkKind(project, typeOf(project, value)) === "Column";
    if ((isColumn && !closure) || isMisread) return [];
    const role = closure || letter === "f" ? "function" : letter === "e" ? "elements" : "value";
    return [
      { ...base, value, closure, role, precondition: () => preconditionOf(analysis, found, arg, role === "function") },
    ];
  });
  if (operator.receiver && call.receiver) sites.push({ ...base, value: call.receiver, role: "value" });
  const isImplicit = operator.ordering && call.argLists.length < 2;
  const ordering = isImplicit ? orderingFor(project, orderedType(project, found), call.node) : undefined;
  if (ordering) {
    const uncertainty = ordering.unsure ? possibly("another Ordering may be the one that is passed") : undefined;
    sites.push({
      ...base,
      value: call.head,
      implicit: ordering.implicit.decl,
      role: "value",
      precondition: () => uncertainty ?? (operator.deferred ? jobUse(project, call.node) : undefined),
    });
  }
  const precondition = () => kryo(project, call.node) ?? (operator.deferred ? jobUse(project, call.node) : undefined);
  for (const records of movedRecords(project, found)) sites.push({ ...base, ...records, role: "result", precondition });
  return sites;
}

function generatorSites(analysis: Analysis, node: Enumerator): Site[] {
  const { project } = analysis;
  if (node.parent.kind !== "for") return [];
  const later = node.parent.enumerators.some(({ form, start }) => form === "generator" && start > node.start);
  const method = !node.parent.yields ? "foreach" : later ? "flatMap" : "map";
  const kind = generatorKind(project, node);
  if (!kind) return helperGeneratorSites(analysis, node, method);
  const operator = { args: "f", deferred: kind === "Dataset" && method !== "foreach", action: method === "foreach" };
  const site = { call: node.parent, value: node, closure: closureAt(project, node), operator, kind, method };
  return [
    {
      ...site,
      role: "function",
      label: `${kind}.${method}`,
      cleaned: !operator.deferred,
      precondition: () => undefined,
    },
  ];
}

/** Whether every helper on the way hands the value on, rather than a function of its own around it. */
function isGivenAsItIs({ inner }: Site): boolean {
  return !inner || (!inner.closure && inner.role === "function" && isGivenAsItIs(inner));
}

/** Everything that is wrong with what a site ships, before asking what has run by then. */
export const rawFaults = memoized((analysis: Analysis, site: Site): Fault[] => {
  if (site.closure) return faultsOfClosure(analysis, site.closure, site.cleaned);
  if (site.implicit) return faultsOfRead(analysis, site.implicit);
  if (site.isRdd) return faultsOfRecords(analysis, site.value as Expr);
  const faults = faultsOfValue(analysis, site.value as Expr);
  if (site.role === "elements") return elementsOnly(faults);
  const isFirstWritten =
    site.role !== "result" &&
    !site.operator.checkpoint &&
    isGivenAsItIs(site) &&
    confidenceOf(faults) < Confidence.Certain;
  return isFirstWritten ? [...faults, ...lambdaCycleFaults(analysis, site.value as Expr)] : faults;
}, []);

const sitesOfCandidate = memoized((analysis: Analysis, node: Node): Site[] => {
  if (node.kind === "enumerator") return generatorSites(analysis, node);
  if (node.kind === "def") return resultSites(analysis, node);
  if (node.kind === "parent") return helperSites(analysis, node, node.type.path.at(-1) ?? "");
  const whole = node.kind === "new" ? node : wholeCall(node as Expr);
  const found = operatorCallAt(analysis.project, whole);
  if (found) return operatorSites(analysis, found);
  if (node.kind === "new") return subclassSites(analysis, node);
  return whole.kind === "apply" ? helperSites(analysis, whole, callOf(whole).name) : [];
}, []);

const NO_SITES: Site[] = [];

/** Whether the name is, or may be an alias of, an operator of Spark's or of the user's. */
function mayBeOperator({ settings }: Project, name: string): boolean {
  return OPERATOR_WORDS.has(name) || /udf/i.test(name) || !!settings.operators?.some(({ method }) => method === name);
}

function mayStartSite(project: Project, node: Node): boolean {
  if (!isReference(node) || project.settings.shortcuts === false) return true;
  return mayBeOperator(project, node.name) || (wholeCall(node) !== node && mayBeHelper(project, node.name));
}

/** The sites of the call that starts at this node. */
export function sitesAt(analysis: Analysis, node: Node): Site[] {
  if (node.kind === "def") return SHIPPED_RESULTS.has(node.name) ? sitesOfCandidate(analysis, node) : NO_SITES;
  const isCandidate = isReference(node)
    ? node.kind === "select" || wholeCall(node) !== node
    : node.kind === "new" || node.kind === "enumerator" || (node.kind === "parent" && node.argLists.length > 0);
  return isCandidate && mayStartSite(analysis.project, node) ? sitesOfCandidate(analysis, node) : NO_SITES;
}

/** In source order. */
export const sitesIn = memoized((analysis: Analysis, file: SourceFile): Site[] => {
  const sites: Site[] = [];
  const visit = (node: Node): void => {
    const found = sitesAt(analysis, node);
    if (found.length > 0) sites.push(...found);
    forEachChild(node, visit);
  };
  visit(file);
  return sites;
}, []);
