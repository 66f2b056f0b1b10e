/** Where Java's rules for names and lambdas differ from Scala's. */

import { INSERTERS } from "../catalog/containers.js";
import { OBJECT_MEMBERS } from "../catalog/library-parents.js";
import type { Project } from "../project/project.js";
import type { ClassDef, Expr, Name, Node, Select, TypeNode } from "../syntax/ast.js";
import { branchesOf, isExpr, resultOf } from "../syntax/tree.js";
import { callOf, callTaking, invocationOf, parameterFor } from "./calls.js";
import { companionOf, type Decl, declarationsIn, has, isJava, isObject, type Space } from "./declarations.js";
import { findMember, libraryAncestors, linearization } from "./hierarchy.js";
import { lookUp, type Ref } from "./scope.js";
import { hasMember } from "./symbols.js";
import { type Type, typeArg, UNKNOWN } from "./types.js";
import { typeOf } from "./typing.js";
import { resolveType } from "./written-types.js";

/** What `Name.member` reaches: the static members of the class and its ancestors, and their inner classes. */
export function staticMembers(project: Project, cls: ClassDef, name: string, space: Space): Decl[] {
  const instance = isObject(cls) ? (companionOf(cls) as ClassDef) : cls;
  const owners = new Set([instance, ...linearization(project, instance)].filter(isJava));
  return [...owners].flatMap((owner) => {
    const inner = (declarationsIn(owner)[space].get(name) ?? []).filter(({ kind }) => kind === "class");
    return [...(declarationsIn(companionOf(owner) ?? owner)[space].get(name) ?? []), ...inner];
  });
}

/** A class's body has its static members in scope too. A lambda adds nothing to the scope around it. */
export function inJavaClass(project: Project, cls: ClassDef, name: string, space: Space): Ref | undefined {
  if (has(cls, "lambda")) return undefined;
  const own = isObject(cls) ? [] : findMember(project, cls, name, space);
  const overloads = [...new Set([...own, ...staticMembers(project, cls, name, space)])];
  if (overloads.length > 0) return { decl: overloads[0], overloads, self: own.length > 0 ? cls : undefined };
  if (space === "type" || isObject(cls)) return undefined;
  const parent = libraryAncestors(project, cls).find((ancestor) => hasMember(project, ancestor, name, cls) === "yes");
  if (parent) return { self: cls, library: `${parent}.${name}` };
  return OBJECT_MEMBERS.has(name) ? { self: cls } : undefined;
}

function isCalled(node: Expr): boolean {
  return node.parent.kind === "apply" && node.parent.callee === node;
}

/** A Java field and a method may share a name. Java code tells them apart by the parentheses, and Scala code sees the method. */
export function asUsedBy(node: Name | Select, ref: Ref): Ref {
  if (!ref.decl || !ref.overloads || !isJava(ref.decl)) return ref;
  const wantsMethod = isJava(node) ? isCalled(node) : ref.overloads.some(({ kind }) => kind === "def");
  const overloads = ref.overloads.filter(({ kind }) => (kind === "def") === wantsMethod);
  return overloads.length > 0 ? { ...ref, decl: overloads[0], overloads } : {};
}

/** The search goes on past a variable where a method is wanted, and the reverse, and past a local that is declared later. */
export function resolveJavaName(project: Project, node: Name): Ref {
  for (let from: Node = node; from.kind !== "file"; from = from.parent) {
    const found = lookUp(project, from, node.name, "term");
    const ref = asUsedBy(node, found);
    const isEarly = ref.local?.kind === "binding" && ref.local.start > node.start;
    if (!found.decl || (ref.decl && !isEarly)) return ref;
  }
  return {};
}

function givesValueOf(outer: Node, inner: Expr): outer is Expr {
  return isExpr(outer) && (resultOf(outer) === resultOf(inner) || (branchesOf(outer)?.includes(inner) ?? false));
}

function argumentTarget(project: Project, arg: Expr): TypeNode | Type {
  const call = callTaking(arg);
  const invocation = call && invocationOf(project, call);
  if (invocation) return (!invocation.ambiguous && parameterFor(project, arg)?.type) || UNKNOWN;
  const { receiver, name } = callOf(call && call.kind !== "parent" ? call : arg);
  return receiver && INSERTERS.has(name) ? typeArg(typeOf(project, receiver), -1) : UNKNOWN;
}

function targetOf(project: Project, value: Expr): TypeNode | Type {
  const { parent } = value;
  if (parent.kind === "ascription" || parent.kind === "val" || parent.kind === "def") return parent.type ?? UNKNOWN;
  if (parent.kind === "assign") return typeOf(project, parent.target);
  const outer = parent.kind === "case" ? parent.parent : parent;
  return givesValueOf(outer, value) ? targetOf(project, outer) : argumentTarget(project, value);
}

/** The interfaces that a lambda implements: those of the cast, variable, result or parameter that it is given to. */
export function lambdaInterfaces(project: Project, lambda: ClassDef): Type[] {
  const target = targetOf(project, lambda.parent as Expr);
  if ("is" in target) return [target];
  return (target.form === "compound" ? target.args : [target]).map((type) => resolveType(project, type));
}
