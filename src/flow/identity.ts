/** Where instances of a class are compared or hashed. Unless the class says otherwise, a copy equals nothing but itself. */

import { containerKind } from "../catalog/containers.js";
import { WIDE_TYPES } from "../catalog/purity.js";
import {
  COMPARISONS,
  ELEMENT_COMPARISONS,
  EQUALITY_TESTS,
  KEY_COMPARISONS,
  REFERENCE_TESTS,
  RESULT_COMPARISONS,
} from "../catalog/state.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import { has, isAbstract, isStaticObject, isValue, paramsOf } from "../semantic/declarations.js";
import { findMember, libraryAncestors, linearization } from "../semantic/hierarchy.js";
import { operandsOf } from "../semantic/library-calls.js";
import { filesAround } from "../semantic/references.js";
import { receiverType } from "../semantic/spark-kinds.js";
import { elementOf, libraryName, type Type, typeArg } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import type { ClassDef, Expr, Name, Node, Select, SourceFile } from "../syntax/ast.js";
import { indexOf, isReference, selectionOn, withWrappers } from "../syntax/tree.js";
import { callInvolving, declOf, isRelated, methodAt, nameAt, typeNameOf } from "./lookups.js";
import { sourcesOf } from "./reaching-values.js";

/** Whether a copy of an instance equals nothing but itself. */
export function hasIdentity(project: Project, cls: ClassDef): boolean {
  const isCase = linearization(project, cls).some((one) => has(one, "case") || has(one, "enum"));
  return !isAbstract(cls) && !isStaticObject(cls) && !isCase && findMember(project, cls, "equals").length === 0;
}

/** Comparing with one of these tells nothing of identity. */
function isEmptyValue(expr: Expr): boolean {
  return expr.kind === "literal" || (expr.kind === "name" && (expr.name === "None" || expr.name === "Nil"));
}

/** Whether the value is on one side of `eq`, or of `==` between arrays, with something that a copy would not be. */
export function isIdentityOperand(project: Project, value: Expr): boolean {
  const call = callInvolving(value);
  if (!call) return false;
  const { name, receiver, argLists } = callOf(call);
  const other = selectionOn(value) ? argLists[0]?.[0] : receiver;
  const isArray = typeNameOf(project, value) === "scala.Array";
  if (!other || isEmptyValue(other) || !(isArray ? EQUALITY_TESTS : REFERENCE_TESTS).has(name)) return false;
  const decl = declOf(project, other);
  return !(decl && isStaticObject(decl));
}

/** The `toString` that a class does not write shows which instance it is. */
export function printsIdentity(project: Project, value: Expr): boolean {
  const isPrinted = withWrappers(value).parent.kind === "interpolation" || methodAt(value) === "toString";
  const type = isPrinted ? typeOf(project, value) : undefined;
  if (type?.is !== "class" || !hasIdentity(project, type.decl)) return false;
  if (libraryAncestors(project, type.decl).some((name) => !name.endsWith("Serializable"))) return false;
  return findMember(project, type.decl, "toString").length === 0;
}

/** A type as wide as `AnyRef` says less than the values that it is given. */
function typesOf(project: Project, expr: Expr): Type[] {
  const type = typeOf(project, expr);
  const isWide = type.is === "parameter" || WIDE_TYPES.test(libraryName(type));
  return isWide ? sourcesOf(project, expr).map((source) => typeOf(project, source)) : [type];
}

/** The keys of a map and the elements of a set. */
function hashedIn(type: Type): Type[] {
  const name = libraryName(type);
  return containerKind(name) === "map" || (containerKind(name) && name.endsWith("Set")) ? [typeArg(type, 0)] : [];
}

function comparedOperands(project: Project, node: Name | Select, operands: Expr[]): Type[] {
  if (operands.some(isEmptyValue)) return [];
  const { self } = resolveReference(project, node);
  const own: Type[] = self ? [{ is: "class", decl: self, args: [] }] : [];
  return [...own, ...operands.flatMap((operand) => typesOf(project, operand))];
}

function comparedByCall(project: Project, node: Name | Select): Type[] {
  const call = callOf(wholeCall(node));
  const args = call.argLists.flat();
  if (COMPARISONS.has(node.name))
    return comparedOperands(project, node, call.receiver ? [call.receiver, ...args] : args);
  if (ELEMENT_COMPARISONS.has(node.name)) {
    const receiver = receiverType(project, call);
    if (hashedIn(receiver).length > 0) return hashedIn(receiver);
    return [elementOf(receiver), ...args.map((arg) => typeOf(project, arg))];
  }
  if (KEY_COMPARISONS.test(node.name)) return [typeArg(elementOf(receiverType(project, call)), 0)];
  if (RESULT_COMPARISONS.has(node.name))
    return [operandsOf(project, call, receiverType(project, call)).functionResult()];
  // Any other method of a set or a map may look something up in it, and so does applying one.
  const { decl } = resolveReference(project, node);
  if (decl && isValue(decl)) return args.length > 0 ? hashedIn(typeOfDecl(project, decl)) : [];
  return call.receiver ? hashedIn(typeOf(project, call.receiver)) : [];
}

/** The classes whose `equals` is called by that of the type. */
function classesIn(project: Project, type: Type, found = new Set<ClassDef>()): Set<ClassDef> {
  if (type.is === "library" && type.name !== "java.lang.Class")
    for (const arg of type.args) classesIn(project, arg, found);
  if (type.is !== "class" || found.has(type.decl)) return found;
  found.add(type.decl);
  if (has(type.decl, "case"))
    for (const param of paramsOf(type.decl)) classesIn(project, typeOfDecl(project, param), found);
  return found;
}

const comparisonsIn = memoized((project: Project, file: SourceFile): { node: Node; cls: ClassDef }[] => {
  const comparedAt = (node: Node): Type[] => {
    if (node.kind === "stable-pattern") return typesOf(project, node.value);
    return isReference(node) ? comparedByCall(project, node) : [];
  };
  return indexOf(file).nodes.flatMap((node) =>
    comparedAt(node).flatMap((type) => [...classesIn(project, type)].map((cls) => ({ node, cls }))),
  );
}, []);

export const comparisonsOf = memoized((project: Project, wanted: ClassDef): Node[] => {
  return filesAround(project, wanted)
    .flatMap((file) => comparisonsIn(project, file))
    .filter(({ cls }) => isRelated(project, cls, wanted))
    .map(({ node }) => node);
}, []);

/** The patterns that test for the class. For an inner class, they test for its outer instance too. */
export function patternsFor(project: Project, cls: ClassDef): Node[] {
  const isTest = (node: Node): boolean =>
    node.kind === "typed-pattern"
      ? node.type.path.at(-1) === cls.name
      : node.kind === "extractor" && nameAt(node.extractor) === cls.name;
  return filesAround(project, cls).flatMap((file) => indexOf(file).nodes.filter(isTest));
}
