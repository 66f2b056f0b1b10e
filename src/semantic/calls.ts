/** Calls: their parts, what they reach in the project, and which argument meets which parameter. */

import { addTo } from "../core/collections.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import type { ClassDef, DefDef, Expr, Node, Param, ParamList, Parent, TypeNode } from "../syntax/ast.js";
import { isReference, resultOf } from "../syntax/tree.js";
import { companionOf, type Decl, declarationsIn, has, isJava, isObject } from "./declarations.js";
import { findMember } from "./hierarchy.js";
import { FUNCTION, libraryName, nameOfType } from "./types.js";
import { resolveReference, typeOf } from "./typing.js";
import { resolveType } from "./written-types.js";

/** `receiver.name[typeArgs](args)(args)`. A bare name is a call with no lists. */
export interface Call {
  node: Expr;
  head: Expr;
  receiver?: Expr;
  name: string;
  typeArgs: TypeNode[];
  argLists: Expr[][];
}

export function callOf(node: Expr): Call {
  const argLists: Expr[][] = [];
  let typeArgs: TypeNode[] = [];
  let head = node;
  for (; head.kind === "apply" || head.kind === "type-apply"; head = head.callee) {
    if (head.kind === "apply") argLists.unshift(head.args);
    else typeArgs = head.typeArgs;
  }
  const receiver = head.kind === "select" ? head.target : undefined;
  return { node, head, receiver, name: isReference(head) ? head.name : "", typeArgs, argLists };
}

/** The largest call that starts with this name: `f(a)(b)` for `f`. */
export function wholeCall(head: Expr): Expr {
  let at = head;
  while ((at.parent.kind === "apply" || at.parent.kind === "type-apply") && at.parent.callee === at) at = at.parent;
  return at;
}

/** A def, or a class for its primary constructor. */
export type Callable = DefDef | ClassDef;

export interface Invocation {
  target: Callable;
  argLists: Expr[][];
  /** Another overload fits as well. */
  ambiguous: boolean;
}

export function explicitLists(target: Callable): ParamList[] {
  return target.paramLists.filter((list) => !list.implicit);
}

function fitsArity(target: Callable, args: Expr[] | undefined): boolean {
  const params = explicitLists(target)[0]?.params;
  if (!args || !params) return true;
  const required = params.filter((param) => !param.default && !param.repeated).length;
  return args.length >= required && (args.length <= params.length || params.some((param) => param.repeated));
}

/** How many parameters a function literal, or a method used as a function, takes. */
function arityOf(project: Project, value: Expr): number | undefined {
  if (value.kind === "lambda") return value.params.length;
  const method = value.kind === "eta" ? invocationOf(project, value.target) : undefined;
  if (method) return explicitLists(method.target)[method.argLists.length]?.params.length;
  const type = value.kind === "cases" ? undefined : typeOf(project, value);
  return type?.is === "library" && type.name === FUNCTION && type.args.length > 1 ? type.args.length - 1 : undefined;
}

/** How many arguments plainly have their parameter's type. */
function agreement(project: Project, target: Callable, argLists: Expr[][]): number {
  const matches = [...argumentsOf({ target, argLists, ambiguous: false })].filter(([param, [arg]]) => {
    const wanted = param.type && resolveType(project, param.type);
    if (!wanted || !arg) return false;
    const value = resultOf(arg);
    const isFunction =
      ["lambda", "cases", "eta"].includes(value.kind) || libraryName(typeOf(project, arg)) === FUNCTION;
    if (!isFunction) return nameOfType(wanted) === nameOfType(typeOf(project, arg));
    return (
      wanted.is === "library" && wanted.name === FUNCTION && (arityOf(project, value) ?? 1) === wanted.args.length - 1
    );
  });
  return matches.length + Number(explicitLists(target).length === argLists.length) / 2;
}

function signature(target: Callable): string {
  const shape = ({ type }: Param): string =>
    type?.form === "function" ? `${type.args.length}` : `${type?.path.at(-1)}`;
  return target.paramLists.map((list) => list.params.map(shape).join()).join(";");
}

function choose(project: Project, options: Callable[], argLists: Expr[][]): Invocation | undefined {
  const fitting = options.length > 1 ? options.filter((target) => fitsArity(target, argLists[0])) : options;
  // An overridden def has its overrider's signature, and comes after it.
  const distinct = fitting.filter(
    (target, index) => fitting.findIndex((other) => signature(other) === signature(target)) === index,
  );
  if (distinct.length <= 1) return distinct[0] && { target: distinct[0], argLists, ambiguous: false };
  const scores = distinct.map((target) => agreement(project, target, argLists));
  const best = scores.indexOf(Math.max(...scores));
  return {
    target: distinct[best] as Callable,
    argLists,
    ambiguous: scores.lastIndexOf(scores[best] as number) !== best,
  };
}

/** A Java class has no primary constructor. */
export function constructors(cls: ClassDef): Callable[] {
  const defs = (declarationsIn(cls).term.get("this") ?? []).filter((decl) => decl.kind === "def");
  return defs.length > 0 && isJava(cls) ? defs : [cls, ...defs];
}

/** What `Name(…)` may call when it names a class or an object. */
function appliers(project: Project, named: ClassDef): Callable[] {
  const object = isObject(named) ? named : companionOf(named);
  const cls = isObject(named) ? companionOf(named) : named;
  const written = object ? findMember(project, object, "apply").filter((decl) => decl.kind === "def") : [];
  return [...written, ...(cls && (has(cls, "case") || written.length === 0) ? [cls] : [])];
}

function callables(project: Project, decls: Decl[], applied: boolean): Callable[] {
  const [first] = decls;
  if (first?.kind === "class") return applied ? appliers(project, first) : [];
  return first?.kind === "def" ? decls.filter((decl) => decl.kind === "def") : [];
}

function constructionAt(project: Project, node: Parent): Invocation | undefined {
  const type = resolveType(project, node.type);
  // The header of a Java class calls nothing: its constructors do.
  if (type.is !== "class" || (node.argLists.length === 0 && isJava(node))) return undefined;
  const argLists = node.argLists.length === 0 && isJava(type.decl) ? [[]] : node.argLists;
  return choose(project, constructors(type.decl), argLists);
}

/** What a call, a `new` or a parent's argument list reaches in the project. */
export const invocationOf = memoized((project: Project, node: Expr | Parent): Invocation | undefined => {
  if (node.kind === "new") return node.of.kind === "parent" ? invocationOf(project, node.of) : undefined;
  if (node.kind === "parent") return constructionAt(project, node);
  const { head, argLists, name, receiver, typeArgs } = callOf(node);
  if (!isReference(head)) return undefined;
  const ref = resolveReference(project, head);
  // `Show[T]` calls the `apply` that summons an instance.
  if (argLists.length === 0 && typeArgs.length > 0 && ref.decl && isObject(ref.decl)) {
    const summoners = appliers(project, ref.decl).filter((one) => explicitLists(one).length === 0);
    return choose(
      project,
      summoners.filter(({ kind }) => kind === "def"),
      argLists,
    );
  }
  const object = name === "apply" && receiver ? typeOf(project, receiver) : undefined;
  if (object?.is === "class" && !ref.decl) return choose(project, appliers(project, object.decl), argLists);
  return choose(project, callables(project, ref.overloads ?? [], argLists.length > 0), argLists);
}, undefined);

function parameterAmong(params: Param[], arg: Expr, position: number): Param | undefined {
  if (arg.kind === "named-arg") return params.find(({ name }) => name === arg.name);
  return params[position] ?? params.find((param) => param.repeated);
}

/** The arguments written for each parameter: several for a repeated one, and no entry for an omitted one. */
export function argumentsOf({ target, argLists }: Invocation): Map<Param, Expr[]> {
  const bound = new Map<Param, Expr[]>();
  for (const [index, { params }] of target.paramLists.entries()) {
    for (const [position, arg] of (argLists[index] ?? []).entries()) {
      const param = parameterAmong(params, arg, position);
      if (param) addTo(bound, param, arg.kind === "named-arg" ? arg.value : arg);
    }
  }
  return bound;
}

/** The call that has this expression as an argument, with all its lists. */
export function callTaking(arg: Node): Expr | Parent | undefined {
  const given = arg.parent.kind === "named-arg" ? arg.parent : arg;
  const { parent } = given;
  if (parent.kind === "parent") return parent;
  return parent.kind === "apply" && parent.callee !== given ? wholeCall(parent) : undefined;
}

/** The project's parameter that receives this argument. */
export function parameterFor(project: Project, arg: Expr): Param | undefined {
  const call = callTaking(arg);
  const invocation = call && invocationOf(project, call);
  const value = arg.kind === "named-arg" ? arg.value : arg;
  return invocation && [...argumentsOf(invocation)].find(([, args]) => args.includes(value))?.[0];
}
