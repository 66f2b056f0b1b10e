/** The types that the signatures of a library's classes give to calls, fields and callbacks. */

import { isScalar, NUMBER_TYPES } from "../catalog/containers.js";
import { canonicalName } from "../catalog/names.js";
import type { Module } from "../core/source.js";
import type { ClassSymbol, MemberSymbol, TypeSignature } from "../core/symbols.js";
import type { Project } from "../project/project.js";
import type { ClassDef, Expr, Node } from "../syntax/ast.js";
import { isReference, resultOf } from "../syntax/tree.js";
import type { Call } from "./calls.js";
import { memberSources, parentsOf } from "./hierarchy.js";
import { applied } from "./library-calls.js";
import type { Ref } from "./scope.js";
import { externalClass, externalMembers, staticMembersNamed } from "./symbols.js";
import { withLazyArgs } from "./templates.js";
import type { Type } from "./types.js";
import { FUNCTION, libraryName, nameOfType, simpleName, typeArg, UNKNOWN } from "./types.js";
import { instanceOf, resolveReference, typeOf } from "./typing.js";
import { resolveType } from "./written-types.js";

/** What the type variables of a class or a method stand for. */
type Variables = (name: string) => Type;

/** A library class, as a value of some type has it: with that value's type arguments. */
interface View {
  cls: ClassSymbol;
  variables: Variables;
}

interface Candidate {
  member: MemberSymbol;
  variables: Variables;
}

const NO_VARIABLES: Variables = () => UNKNOWN;

function typeFrom(signature: TypeSignature, variables: Variables, home: Module): Type {
  if ("variable" in signature) return variables(signature.variable);
  // Scala erases `Any`, and a primitive as a type argument, to Object.
  if (signature.name === "java.lang.Object") return UNKNOWN;
  const args = (): Type[] => signature.args.map((arg) => typeFrom(arg, variables, home));
  return withLazyArgs(canonicalName(signature.name), args, { home });
}

function libraryParents(project: Project, cls: ClassDef): Type[] {
  return memberSources(project, cls).flatMap((one) => parentsOf(project, one).filter(({ is }) => is === "library"));
}

/** The library classes that a value of this type is an instance of, nearest first. */
function viewsOf(project: Project, type: Type, home: Module): View[] {
  const pending = type.is === "class" ? libraryParents(project, type.decl) : [type];
  const views = new Map<string, View>();
  for (const next of pending) {
    const name = "name" in next ? next.name : "";
    const cls = views.has(name) ? undefined : project.externalClass(home, name);
    if (!cls) continue;
    const variables: Variables = (variable) =>
      cls.typeParams.includes(variable) ? typeArg(next, cls.typeParams.indexOf(variable)) : UNKNOWN;
    views.set(name, { cls, variables });
    pending.push(...cls.parents.map((parent) => typeFrom(parent, variables, home)));
  }
  return [...views.values()];
}

/** The type as the first of its library ancestors that `isWanted` accepts: `RDD[(K, V)]` for a `PairRDD[K, V]`. */
export function asAncestor(
  project: Project,
  type: Type,
  home: Module,
  isWanted: (name: string) => boolean,
): Type | undefined {
  const view = viewsOf(project, type, home).find(({ cls }) => isWanted(cls.name));
  return view && withLazyArgs(view.cls.name, () => view.cls.typeParams.map(view.variables), { home });
}

function candidatesIn(views: View[], name: string, isStatic: boolean): Candidate[] {
  const bySignature = new Map<string, Candidate>();
  for (const { cls, variables } of views) {
    for (const { member } of externalMembers([cls], name)) {
      const signature = member.params.map(({ type }) => ("name" in type ? type.name : "")).join();
      if (member.isStatic === isStatic && !bySignature.has(signature))
        bySignature.set(signature, { member, variables });
    }
  }
  return [...bySignature.values()];
}

/** The overloads that take this many arguments, or failing that more, since implicit and default ones are not written. */
function ofArity(candidates: Candidate[], count: number): Candidate[] {
  const fits: ((params: MemberSymbol["params"]) => boolean | undefined)[] = [
    (params) => params.length === count && !params.at(-1)?.repeated,
    (params) => params.at(-1)?.repeated && params.length <= count + 1,
    (params) => params.length > count,
  ];
  return (
    fits.map((fit) => candidates.filter(({ member }) => fit(member.params))).find(({ length }) => length > 0) ?? []
  );
}

/** How well an argument suits a parameter: 1 if it plainly does, -1 if it plainly does not. */
function suitability(project: Project, arg: Expr, wanted: TypeSignature, home: Module): number {
  if ("variable" in wanted || wanted.name === "java.lang.Object") return 0;
  const name = canonicalName(wanted.name);
  if (["lambda", "cases", "eta"].includes(resultOf(arg).kind)) return name === FUNCTION ? 1 : -Number(isScalar(name));
  const type = typeOf(project, arg);
  const actual = libraryName(type);
  if (actual === name || viewsOf(project, type, home).some(({ cls }) => cls.name === name)) return 1;
  const mayWiden = NUMBER_TYPES.has(actual) && NUMBER_TYPES.has(name);
  return isScalar(name) && type.is !== "unknown" && !mayWiden ? -1 : 0;
}

function bestFitting(project: Project, candidates: Candidate[], args: Expr[], home: Module): Candidate[] {
  if (candidates.length <= 1) return candidates;
  const scores = candidates.map(({ member: { params } }) =>
    params.reduce((sum, { type }, at) => sum + (args[at] ? suitability(project, args[at], type, home) : 0), 0),
  );
  return candidates.filter((_, at) => scores[at] === Math.max(...scores));
}

/** What `actual`, given where `wanted` is declared, makes of a type variable. */
function matchedVariable(variable: string, wanted: TypeSignature, actual: () => Type): Type | undefined {
  if ("variable" in wanted) return wanted.variable === variable ? actual() : undefined;
  const isFunction = canonicalName(wanted.name) === FUNCTION;
  return wanted.args
    .map((arg, at) => {
      const part = (): Type =>
        isFunction || nameOfType(actual()) === simpleName(wanted.name) ? typeArg(actual(), at) : UNKNOWN;
      return matchedVariable(variable, arg, part);
    })
    .findLast(Boolean);
}

/** The variables of a call: those that are written, and those that `args` show. */
function variablesAt(
  project: Project,
  { member, variables }: Candidate,
  { typeArgs }: Call,
  args: (Expr | undefined)[],
): Variables {
  return (variable) => {
    const position = member.typeParams.indexOf(variable);
    if (position < 0) return variables(variable);
    if (typeArgs[position]) return resolveType(project, typeArgs[position]);
    const matches = member.params.flatMap(({ type }, at) => {
      const arg = args[at];
      return (arg && matchedVariable(variable, type, () => typeOf(project, arg))) ?? [];
    });
    return matches.find(({ is }) => is !== "unknown") ?? UNKNOWN;
  };
}

function resultAmong(project: Project, candidates: Candidate[], call: Call): Type | undefined {
  if (candidates.length === 0) return undefined;
  const home = project.moduleOf(call.node);
  const args = call.argLists.flat();
  const resultOfOne = (one: Candidate): Type => typeFrom(one.member.type, variablesAt(project, one, call, args), home);
  const results = bestFitting(project, ofArity(candidates, args.length), args, home).map(resultOfOne);
  if (results.length > 0)
    return results.every((type) => nameOfType(type) === nameOfType(results[0] as Type)) ? results[0] : UNKNOWN;
  // In `table.columns(0)`, the arguments are for the result.
  const getter = candidates.find(({ member }) => member.params.length === 0);
  return getter
    ? call.argLists.reduce((type, list) => (list.length > 0 ? applied(project, type) : type), resultOfOne(getter))
    : UNKNOWN;
}

function instanceCandidates(project: Project, receiver: Type, name: string, at: Node): Candidate[] {
  return candidatesIn(viewsOf(project, receiver, project.moduleOf(at)), name, false);
}

function staticCandidates(project: Project, full: string, at: Node): Candidate[] {
  const found = staticMembersNamed(project, full, at);
  return found.map(({ member }) => ({ member, variables: NO_VARIABLES }));
}

/** `undefined` when no class that can be read has that member. */
export function externalMemberResult(project: Project, receiver: Type, call: Call): Type | undefined {
  return resultAmong(project, instanceCandidates(project, receiver, call.name, call.node), call);
}

/** The same for a static member, or for the `apply` of a class's companion. */
export function externalStaticResult(project: Project, full: string, call: Call): Type | undefined {
  if (!externalClass(project, full, call.node))
    return resultAmong(project, staticCandidates(project, full, call.node), call);
  if (call.argLists.length === 0) return { is: "static", name: full };
  const instance = withLazyArgs(full, () => call.typeArgs.map((arg) => resolveType(project, arg)), {
    home: project.moduleOf(call.node),
  });
  return resultAmong(project, staticCandidates(project, `${full}.apply`, call.node), call) ?? instance;
}

function calledCandidates(project: Project, { head, receiver, name }: Call): Candidate[] {
  const { library, self } = isReference(head) ? resolveReference(project, head) : ({} as Ref);
  if (library && !self) return [library, `${library}.apply`].flatMap((full) => staticCandidates(project, full, head));
  const type = receiver ? typeOf(project, receiver) : self && instanceOf(self);
  return type ? instanceCandidates(project, type, name, head) : [];
}

/** The type of the function that a library's method wants for this argument. */
export function externalCallbackType(project: Project, call: Call, argument: Expr): Type {
  const args = call.argLists.flat();
  const position = args.indexOf(argument);
  const wantedBy = ({ member }: Candidate): TypeSignature | undefined => member.params[position]?.type;
  const [only, other] = ofArity(calledCandidates(project, call), args.length).filter((candidate) => {
    const wanted = wantedBy(candidate);
    return wanted && "name" in wanted && canonicalName(wanted.name) === FUNCTION;
  });
  if (!only || other) return UNKNOWN;
  const variables = variablesAt(project, only, call, args.slice(0, position));
  return typeFrom(wantedBy(only) as TypeSignature, variables, project.moduleOf(call.node));
}
