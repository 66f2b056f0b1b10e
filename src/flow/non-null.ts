/** The values that the source shows to be there. Any other may be null, so a read through it may throw. */

import { containerKind, isMutable, isScalar, NUMBER_TYPES } from "../catalog/containers.js";
import { holdsSettings, STATELESS_TOOLS } from "../catalog/purity.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, invocationOf, wholeCall } from "../semantic/calls.js";
import {
  type Decl,
  declarationsIn,
  has,
  initializerOf,
  isAbstract,
  isValue,
  paramsOf,
} from "../semantic/declarations.js";
import { overridesOf } from "../semantic/hierarchy.js";
import { implicitsInScope } from "../semantic/implicits.js";
import { sparkKind } from "../semantic/library-calls.js";
import { argumentsFor, assignmentsTo, callsOf } from "../semantic/references.js";
import { libraryName, sameType } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import type { ClassDef, Expr, Node, Param } from "../syntax/ast.js";
import {
  branchesOf,
  closest,
  fileOf,
  indexOf,
  isExpr,
  isReference,
  nodesIn,
  resultOf,
  withWrappers,
} from "../syntax/tree.js";
import { changesTo } from "./mutation.js";

/** Library calls that answer with null, or with slots that hold it. */
const GIVES_NULL = /^(orNull|ofDim|getenv|getProperty|props|getResource\w*|getOptionValue|getTrimmed|getParent)$/;

/** The value whose parts a lambda, a pattern or a generator gives names to. */
export function sourceOfBinder(binder: Node): Expr | undefined {
  if (binder.kind === "val" || binder.kind === "enumerator") return binder.value;
  if (binder.kind === "match") return binder.subject;
  const taker = isExpr(binder) ? callTaking(withWrappers(binder)) : undefined;
  return taker && taker.kind !== "parent" ? callOf(taker).receiver : undefined;
}

function isPrimitive(type: string): boolean {
  return NUMBER_TYPES.has(type) || type === "scala.Boolean" || type === "scala.Char";
}

function isLibraryResultPresent(project: Project, call: Expr): boolean {
  const { receiver, name, argLists } = callOf(call);
  const args = argLists.flat();
  if (GIVES_NULL.test(name)) return false;
  if (name === "Option" || name === "copy") return true;
  const result = libraryName(typeOf(project, call));
  const holder = receiver && typeOf(project, receiver);
  const isFactory = !holder || holder.is === "static";
  const hasPresentParts = (): boolean => args.every((arg) => isDefinitelyNonNull(project, arg));
  if (isFactory) return containerKind(result) || !result ? hasPresentParts() : true;
  if (name === "->") return isDefinitelyNonNull(project, receiver as Expr) && hasPresentParts();
  const type = libraryName(holder);
  if (sparkKind(project, holder) || isScalar(type) || holdsSettings(result) || STATELESS_TOOLS.has(result)) return true;
  if (holdsSettings(type)) return name !== "get" || (args.length > 1 ? hasPresentParts() : !type.includes(".hadoop."));
  // An option parser gives back the settings that it is given.
  const isPassedThrough = containerKind(type) !== undefined || /^(parse|get|getOrElse|asInstanceOf)$/.test(name);
  return isPassedThrough && isDefinitelyNonNull(project, receiver) && hasPresentParts();
}

/** Whether the value is not null, and nor is any element of it. */
export function isDefinitelyNonNull(project: Project, expr: Expr): boolean {
  const value = resultOf(expr);
  const branches = branchesOf(value);
  if (branches) return branches.every((branch) => isDefinitelyNonNull(project, branch));
  switch (value.kind) {
    case "literal":
      return value.type !== "Null";
    case "new":
      return !containerKind(libraryName(typeOf(project, value)));
    case "this":
    case "interpolation":
    case "throw":
    case "return":
      return true;
    case "tuple":
      return value.items.every((item) => isDefinitelyNonNull(project, item));
    case "lambda":
    case "for":
      return isDefinitelyNonNull(project, value.body);
    case "cases":
      return value.cases.every(({ body }) => isDefinitelyNonNull(project, body));
  }
  const { head } = callOf(value);
  if (isPrimitive(libraryName(typeOf(project, value)))) return true;
  if (!isReference(head)) return head !== value && isDefinitelyNonNull(project, head);
  const decl = invocationOf(project, value)?.target ?? resolveReference(project, head).decl;
  if (!decl) return isLibraryResultPresent(project, value);
  // What is put into a mutable collection later is not followed.
  const type = isValue(decl) ? libraryName(typeOfDecl(project, decl)) : "";
  const isFilledLater = containerKind(type) !== undefined && isMutable(type) && changesTo(project, decl).length > 0;
  return !isFilledLater && isAlwaysNonNull(project, decl);
}

/** The arguments of `this(…)` and of `copy(…)` that may be meant for a parameter of the class. */
function indirectArguments(project: Project, param: Param, cls: ClassDef): Expr[] {
  const selfCalls = (declarationsIn(cls).term.get("this") ?? [])
    .flatMap((def) => nodesIn(def))
    .flatMap((node) => (node.kind === "apply" && node.callee.kind === "this" ? [node] : []));
  const copies = (has(cls, "case") ? [fileOf(cls), ...project.dependentsThat("mentions", cls.name, cls)] : [])
    .flatMap((file) => indexOf(file).references.get("copy") ?? [])
    .map(wholeCall);
  const position = paramsOf(cls).indexOf(param);
  return [...selfCalls, ...copies].flatMap((call) =>
    (callOf(call).argLists[0] ?? []).filter((arg, index) =>
      arg.kind === "named-arg" ? arg.name === param.name : index === position,
    ),
  );
}

/** A parameter gets only what the project's calls give it. One that the compiler fills gets an implicit of its type. */
function everyArgumentFor(project: Project, param: Param): Expr[] | undefined {
  const { parent } = param;
  const { args, complete } = argumentsFor(project, param);
  if (parent.kind !== "class" && parent.kind !== "def") return undefined;
  if (has(param, "implicit")) {
    const isMissing = callsOf(project, parent)
      .flatMap((call) => implicitsInScope(project, call))
      .some(({ decl, type }) => sameType(type, typeOfDecl(project, param)) && !isAlwaysNonNull(project, decl));
    return isMissing ? undefined : args;
  }
  if (parent.kind === "def") return complete ? args : undefined;
  const hasOtherConstructor = declarationsIn(parent).term.has("this");
  return complete || hasOtherConstructor ? [...args, ...indirectArguments(project, param, parent)] : undefined;
}

/** `undefined` if the source does not show them. */
function firstValuesOf(project: Project, decl: Decl): Expr[] | undefined {
  if (decl.kind === "param" && decl.parent.kind !== "lambda") return everyArgumentFor(project, decl);
  if (isAbstract(decl)) return [];
  const binder = closest(decl, "val", "lambda", "cases", "match", "enumerator");
  const value = initializerOf(decl) ?? (binder && sourceOfBinder(binder));
  return value && [value];
}

/** Whether each value that the project gives it is present. */
export const isAlwaysNonNull = memoized((project: Project, decl: Decl): boolean => {
  if (decl.kind === "class") return true;
  return [decl, ...overridesOf(project, decl)].every((one) => {
    const later = assignmentsTo(project, one).flatMap((node) => (node.kind === "assign" ? node.value : []));
    return firstValuesOf(project, one)
      ?.concat(later)
      .every((value) => isDefinitelyNonNull(project, value));
  });
}, true);
