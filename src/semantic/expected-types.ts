/** The types of names that get theirs from context: the parameters of lambdas, and names in patterns. */

import { containerKind } from "../catalog/containers.js";
import { FUNCTION_PARAMETERS } from "../catalog/spark-results.js";
import type { Project } from "../project/project.js";
import type { Cases, ClassDef, Expr, Extractor, Lambda, Node, Param, Parent, Pattern } from "../syntax/ast.js";
import { isReference, withWrappers } from "../syntax/tree.js";
import type { Call } from "./calls.js";
import { callOf, callTaking, invocationOf, parameterFor } from "./calls.js";
import { companionOf, type Decl, has, isObject } from "./declarations.js";
import { externalCallbackType } from "./external-types.js";
import { operandsOf } from "./library-calls.js";
import { receiverType, sparkKind } from "./spark-kinds.js";
import { instantiate } from "./templates.js";
import { elementOf, FUNCTION, library, libraryName, substitute, TUPLE, type Type, typeArg, UNKNOWN } from "./types.js";
import { inferredTypeArgs, resolveReference, typeOf, typeOfDecl } from "./typing.js";
import { resolveType } from "./written-types.js";

function parametersOf(type: Type): Type[] {
  const isFunction = type.is === "library" && (type.name === FUNCTION || type.name === "scala.PartialFunction");
  return isFunction ? type.args.slice(0, -1) : [];
}

/** A parameter's type, with what the call's earlier argument lists say of its type parameters. */
function typeAtCall(project: Project, param: Param, call: Expr | Parent): Type {
  const declared = typeOfDecl(project, param);
  const invocation = invocationOf(project, call);
  if (!invocation || call.kind === "parent" || invocation.target.typeParams.length === 0) return declared;
  const { target, argLists } = invocation;
  const earlier = argLists.slice(
    0,
    target.paramLists.findIndex(({ params }) => params.includes(param)),
  );
  const inferred = inferredTypeArgs(project, callOf(call), { ...invocation, argLists: earlier });
  const known = target.typeParams.filter((_, index) => inferred[index]?.is !== "unknown");
  return substitute(
    declared,
    known,
    inferred.filter(({ is }) => is !== "unknown"),
  );
}

/** The `F` of `Seq[F](…)` or `Map[K, F](…)`, also when that type is written for the val. */
function writtenElement(project: Project, collection: Expr | Parent | undefined): Type | undefined {
  if (!collection || collection.kind === "parent") return undefined;
  const { name, receiver, typeArgs } = callOf(collection);
  if (receiver || !containerKind(`scala.${name}`)) return undefined;
  const { parent } = withWrappers(collection);
  const written = typeArgs.at(-1) ?? (parent.kind === "val" ? parent.type?.args.at(-1) : undefined);
  return written && resolveType(project, written);
}

/** What a function literal is called with. */
export function expectedParameters(project: Project, literal: Lambda | Cases): Type[] {
  const placed: Expr = withWrappers(literal);
  const { parent } = placed;
  if (parent.kind === "val" || parent.kind === "def")
    return parent.type ? parametersOf(resolveType(project, parent.type)) : [];
  const param = parameterFor(project, placed);
  const taker = callTaking(placed);
  if (param && taker) return parametersOf(typeAtCall(project, param, taker));
  return taker && taker.kind !== "parent" ? parametersFromLibrary(project, callOf(taker), placed) : [];
}

function parametersFromLibrary(project: Project, call: Call, argument: Expr): Type[] {
  const element = writtenElement(project, call.name === "->" ? callTaking(withWrappers(call.node)) : call.node);
  if (element) return parametersOf(element);
  const receiver = receiverType(project, call);
  const kind = sparkKind(project, receiver);
  if (call.name === "transform" && (kind === "Dataset" || kind === "DStream")) {
    return [kind === "Dataset" ? receiver : instantiate("RDD[$e]", operandsOf(project, call, receiver))];
  }
  if (!kind && !containerKind(libraryName(receiver)))
    return parametersOf(externalCallbackType(project, call, argument));
  return (FUNCTION_PARAMETERS.get(call.name) ?? []).map((template) =>
    instantiate(template, operandsOf(project, call, receiver)),
  );
}

function caseField(project: Project, named: ClassDef, index: number): Type {
  const cls = isObject(named) ? companionOf(named) : named;
  const param = cls && has(cls, "case") ? cls.paramLists[0]?.params[index] : undefined;
  return param ? typeOfDecl(project, param) : UNKNOWN;
}

function subjectType(project: Project, matcher: Node): Type {
  if (matcher.kind === "match") return typeOf(project, matcher.subject);
  const params = matcher.kind === "cases" ? expectedParameters(project, matcher) : [];
  return params.length > 1 ? library(TUPLE, ...params) : (params[0] ?? UNKNOWN);
}

function extracted(project: Project, { extractor, args }: Extractor, whole: Type, index: number): Type {
  const ref = isReference(extractor) ? resolveReference(project, extractor) : {};
  if (ref.decl?.kind === "class") return caseField(project, ref.decl, index);
  if (ref.library === "scala.::") return index === args.length - 1 ? whole : elementOf(whole);
  if (ref.library === "scala.Left") return typeArg(whole, 0);
  if (ref.library && containerKind(ref.library) && ref.library !== "scala.Failure") return elementOf(whole);
  return libraryName(typeOf(project, extractor)) === "scala.util.matching.Regex"
    ? library("java.lang.String")
    : UNKNOWN;
}

/** The type of the value that a pattern is matched against. */
export function matchedType(project: Project, pattern: Pattern): Type {
  const { parent } = pattern;
  switch (parent.kind) {
    case "val":
      if (parent.type) return resolveType(project, parent.type);
      return parent.value ? typeOf(project, parent.value) : UNKNOWN;
    case "enumerator":
      return parent.form === "generator" ? elementOf(typeOf(project, parent.value)) : typeOf(project, parent.value);
    case "case":
      return subjectType(project, parent.parent);
    case "typed-pattern":
      return resolveType(project, parent.type);
    case "binding":
      return matchedType(project, parent);
    case "extractor":
      return extracted(project, parent, matchedType(project, parent), parent.args.indexOf(pattern));
    case "group-pattern": {
      const whole = matchedType(project, parent);
      if (parent.form !== "tuple" || parent.items.length === 1) return whole;
      return libraryName(whole) === TUPLE ? typeArg(whole, parent.items.indexOf(pattern)) : UNKNOWN;
    }
    default:
      return UNKNOWN;
  }
}

/** The local collection whose elements a lambda's parameter, or a name in a `for`, takes in turn. */
export function iteratedCollection(project: Project, decl: Decl): Expr | undefined {
  const { parent } = decl;
  let source = parent.kind === "enumerator" && parent.form === "generator" ? parent.value : undefined;
  if (parent.kind === "lambda" && decl.kind === "param") {
    const taker = callTaking(withWrappers(parent));
    const call = taker && taker.kind !== "parent" ? callOf(taker) : undefined;
    if (call && FUNCTION_PARAMETERS.get(call.name)?.[parent.params.indexOf(decl)] === "$e") source = call.receiver;
  }
  return source && containerKind(libraryName(typeOf(project, source))) === "sequence" ? source : undefined;
}
