/** What evaluating an expression may do, which decides whether it may run earlier, later, or more or less often. */

import { containerKind, isMutable } from "../catalog/containers.js";
import { STANDARD_EXCEPTIONS } from "../catalog/failures.js";
import {
  hasPureConstructor,
  KEEPS_FUNCTION,
  OVERRIDDEN_BY_RECORDS,
  PRINTING_METHODS,
  TOTAL_ON_ANYTHING,
  WIDE_TYPES,
} from "../catalog/purity.js";
import { isBuiltWithoutEffects } from "../catalog/rebuildable.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { argumentsOf, callOf, invocationOf, wholeCall } from "../semantic/calls.js";
import {
  type Decl,
  has,
  initializerOf,
  isAbstract,
  isObject,
  isValue,
  isVar,
  ownerOf,
  paramsOf,
} from "../semantic/declarations.js";
import { findMember, libraryAncestors, linearization } from "../semantic/hierarchy.js";
import type { Ref } from "../semantic/scope.js";
import { elementOf, FUNCTION, libraryName, type Type } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import { resolveType } from "../semantic/written-types.js";
import type { Case, Cases, ClassDef, Expr, Match, Name, Node, Parent, Pattern, Select } from "../syntax/ast.js";
import { contains, isReference, nodesIn, selectionOn, withWrappers } from "../syntax/tree.js";
import { isEager, isFunctionLiteral } from "./execution.js";
import {
  ANYTHING,
  type Effects,
  FATAL,
  isGroupParameter,
  libraryEffects,
  methodEffects,
  NONE,
  THROWS,
} from "./library-effects.js";
import { allMembersOf, callReceiving, methodAt, suppliersOf, typeNameOf } from "./lookups.js";
import { isChangeable } from "./mutation.js";
import { isSafeReceiver } from "./nullness.js";
import { mayBeMutable, sourceOfBinder, sourcesOf } from "./reaching-values.js";

function joined(all: Effects[]): Effects {
  return {
    hasSideEffects: all.some(({ hasSideEffects }) => hasSideEffects),
    throws: all.some(({ throws }) => throws),
    isFatal: all.some(({ isFatal }) => isFatal),
    needsDriver: all.some(({ needsDriver }) => needsDriver),
    reads: [...new Set(all.flatMap(({ reads }) => reads))],
  };
}

export function isPure({ hasSideEffects, throws }: Effects): boolean {
  return !hasSideEffects && !throws;
}

/** What running the body of a class or an object does. */
export const constructionEffects = memoized((project: Project, cls: ClassDef): Effects => {
  const isKnown = libraryAncestors(project, cls).every(hasPureConstructor);
  const code = linearization(project, cls).flatMap((one) => [
    ...one.parents.flatMap(({ argLists }) => argLists.flat()),
    ...one.statements,
  ]);
  return isKnown ? { ...joined(code.filter(isEager).map((node) => effectsOf(project, node))), reads: [] } : ANYTHING;
}, NONE);

/** What reading a declaration does, whichever override supplies it. */
export function readEffects(project: Project, decl: Decl): Effects {
  if (decl.kind === "class") return NONE;
  const suppliers = suppliersOf(project, decl).filter((one) => !isAbstract(one));
  if (suppliers.length === 0) return decl.kind === "def" ? ANYTHING : { ...NONE, reads: [decl] };
  return joined(
    suppliers.map((one) => {
      if (one.kind === "param" && one.byName) return ANYTHING;
      const code = one.kind === "def" || has(one, "lazy") ? initializerOf(one) : undefined;
      const own = code ? effectsOf(project, code) : NONE;
      const outside = own.reads.filter((read) => !contains(one, read));
      const isChanging = isValue(one) && isMutable(typeNameOf(project, one)) && !isGroupParameter(one);
      return { ...own, hasSideEffects: own.hasSideEffects || isChanging, reads: code ? outside : [one] };
    }),
  );
}

function holdsState(project: Project, type: Type): boolean {
  if (type.is === "class") return !isRecord(project, type.decl) && has(type.decl, "case");
  return isChangeable(type) || ("args" in type && type.args.some((arg) => holdsState(project, arg)));
}

/** A case class with nothing in it that can change: any two that are built alike are as good as each other. */
export const isRecord = memoized((project: Project, cls: ClassDef): boolean => {
  const fields = allMembersOf(project, cls).filter(isValue);
  return has(cls, "case") && !fields.some((decl) => isVar(decl) || holdsState(project, typeOfDecl(project, decl)));
}, true);

/** Whether printing, comparing or calling a value of this type may run the project's code, or read its state. */
function hasBehaviour(project: Project, type: Type): boolean {
  if (type.is !== "class") return libraryName(type) === FUNCTION;
  const isOwn = (name: string): boolean =>
    findMember(project, type.decl, name).some((decl) => {
      const effects = readEffects(project, decl);
      return !isPure(effects) || effects.reads.some(isVar);
    });
  return !isRecord(project, type.decl) || OVERRIDDEN_BY_RECORDS.some(isOwn);
}

/** Whether a library is handed a function to call, or an object with state to print. */
function letsLibraryRunCode(project: Project, node: Expr, type: Type): boolean {
  const call = callReceiving(node);
  const isHandedOver = call
    ? call.receiver !== undefined && !invocationOf(project, call.node) && !TOTAL_ON_ANYTHING.has(call.name)
    : withWrappers(node).parent.kind === "interpolation";
  return isHandedOver && hasBehaviour(project, type);
}

function valueUseEffects(project: Project, node: Expr, decl: Decl): Effects {
  const type = typeOfDecl(project, decl);
  const isCollection = containerKind(libraryName(type)) !== undefined;
  const isPrinted = withWrappers(node).parent.kind === "interpolation" || PRINTING_METHODS.has(methodAt(node));
  if (type.is === "library" && isPrinted && type.args.some((arg) => hasBehaviour(project, arg))) return ANYTHING;
  if (isCollection && !isGroupParameter(decl) && mayBeMutable(project, node)) return ANYTHING;
  if (isCollection && sourcesOf(project, node).some((source) => KEEPS_FUNCTION.has(callOf(source).name)))
    return ANYTHING;
  if (callOf(wholeCall(node)).argLists.length > 0) return isCollection ? THROWS : ANYTHING;
  return letsLibraryRunCode(project, node, type) ? ANYTHING : NONE;
}

/** The default arguments that a call leaves its callee to compute. */
export function omittedDefaults(project: Project, call: Expr | Parent): Expr[] {
  const invocation = invocationOf(project, call);
  if (!invocation) return [];
  const passed = argumentsOf(invocation);
  return paramsOf(invocation.target).flatMap((param) => (passed.has(param) ? [] : (param.default ?? [])));
}

function defaultEffects(project: Project, call: Expr | Parent): Effects {
  return joined(omittedDefaults(project, call).map((value) => effectsOf(project, value)));
}

function instantiationEffects(project: Project, cls: ClassDef, call: Expr | Parent): Effects {
  return isRecord(project, cls) ? joined([constructionEffects(project, cls), defaultEffects(project, call)]) : ANYTHING;
}

function undeclaredEffects(project: Project, node: Name | Select, { self, library }: Ref): Effects {
  if (self) return node.name === "getClass" || node.name === self.selfName ? NONE : ANYTHING;
  if (library) return libraryEffects(project, node, library);
  if (node.kind === "select") return methodEffects(project, node);
  return typeOf(project, node).is === "static" && node.parent.kind === "select" ? NONE : ANYTHING;
}

function referenceEffects(project: Project, node: Name | Select): Effects {
  const ref = resolveReference(project, node);
  const whole = wholeCall(node);
  const decl = invocationOf(project, whole)?.target ?? ref.decl;
  if (!decl) return undeclaredEffects(project, node, ref);
  if (isObject(decl))
    return { ...constructionEffects(project, decl), isFatal: constructionEffects(project, decl).throws };
  if (decl.kind === "class") return whole === node ? NONE : instantiationEffects(project, decl, whole);
  const owner = ownerOf(decl);
  const isOnOtherInstance = node.kind === "select" && !ref.self && owner !== undefined && !isObject(owner);
  // The first use of an imported member runs the body of its object.
  const mayStartObject = ref.imported && owner && isObject(owner) && !contains(owner, node);
  return joined([
    mayStartObject && !isPure(constructionEffects(project, owner)) ? FATAL : NONE,
    readEffects(project, decl),
    isValue(decl) ? valueUseEffects(project, node, decl) : defaultEffects(project, whole),
    isOnOtherInstance && !isSafeReceiver(project, node.target) ? THROWS : NONE,
  ]);
}

/** A tuple pattern is taken to be matched against a tuple. */
function isIrrefutable(pattern: Pattern): boolean {
  if (pattern.kind === "binding") return !pattern.pattern || isIrrefutable(pattern.pattern);
  return pattern.kind === "group-pattern" && pattern.form !== "other" && pattern.items.every(isIrrefutable);
}

export function isExhaustive(cases: Case[]): boolean {
  return cases.some(({ pattern, guard }) => !guard && isIrrefutable(pattern));
}

/** A tuple pattern can fail after all, on a value whose type is `Any`. */
function takesApartAnything(project: Project, matcher: Match | Cases): boolean {
  const takesAll = ({ pattern }: Case): boolean =>
    pattern.kind === "binding" || (pattern.kind === "group-pattern" && pattern.form === "wildcard");
  const source = matcher.cases.some(takesAll) ? undefined : sourceOfBinder(matcher);
  const type = source && typeOf(project, source);
  return type !== undefined && WIDE_TYPES.test(libraryName(matcher.kind === "match" ? type : elementOf(type)));
}

function isStandardException(project: Project, node: Node): boolean {
  if (node.kind !== "new" || node.of.kind !== "parent") return false;
  const isOwn = resolveType(project, node.of.type).is === "class";
  return !isOwn && STANDARD_EXCEPTIONS.test(node.of.type.path.join("."));
}

function parentEffects(project: Project, node: Parent): Effects {
  const type = resolveType(project, node.type);
  if (type.is === "class") return instantiationEffects(project, type.decl, node);
  return isBuiltWithoutEffects(libraryName(type)) || isStandardException(project, node.parent) ? NONE : ANYTHING;
}

function mayFailToMatch(project: Project, node: Node): boolean {
  if (node.kind === "val") return !node.patterns.every(isIrrefutable);
  if (node.kind !== "match" && node.kind !== "cases") return node.kind === "extractor";
  return !isExhaustive(node.cases) || takesApartAnything(project, node);
}

function ownEffects(project: Project, node: Node, root: Node): Effects {
  if (isReference(node)) return referenceEffects(project, node);
  switch (node.kind) {
    // Whatever is handed the instance may read any of its state, if only to print it.
    case "this":
      return selectionOn(node) ? NONE : ANYTHING;
    case "assign": {
      const decl = isReference(node.target) && resolveReference(project, node.target).local;
      return decl && contains(root, decl) ? NONE : ANYTHING;
    }
    case "parent":
      return parentEffects(project, node);
    case "while":
      return FATAL;
    // An exception of the project's own may not serialize.
    case "throw":
      return node.value && isStandardException(project, node.value) ? THROWS : FATAL;
    case "interpolation":
      return ["s", "raw", "f"].includes(node.prefix) ? NONE : ANYTHING;
    case "opaque":
    case "return":
      return ANYTHING;
    default:
      return mayFailToMatch(project, node) ? THROWS : NONE;
  }
}

/** A def that calls itself may never return, which counts as throwing. */
export const effectsOf = memoized((project: Project, root: Node): Effects => {
  // Making a function does nothing. What it does when called counts only where it is passed to something.
  const isStored = (node: Node): boolean => isFunctionLiteral(node) && (node === root || node.parent.kind === "val");
  const nodes = nodesIn(root, (node) => !isStored(node) && node.kind !== "type").filter((node) => !isStored(node));
  const all = joined(nodes.map((node) => ownEffects(project, node, root)));
  return { ...all, reads: all.reads.filter((decl) => !contains(root, decl)) };
}, FATAL);
