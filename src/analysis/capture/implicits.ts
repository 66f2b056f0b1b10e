/** The implicit values and conversions that a call picks up without naming them. */

import { type Call, callOf, invocationOf, wholeCall } from "../../model/calls.js";
import { type Decl, declarationsIn, has, isPrivate, paramsOf } from "../../model/declarations.js";
import { extensionsAt } from "../../model/extensions.js";
import { libraryAncestors, linearization, memberSources } from "../../model/hierarchy.js";
import { operandsOf, receiverType } from "../../model/library-calls.js";
import { memoized } from "../../model/memo.js";
import type { Project } from "../../model/project.js";
import { importPrefix, lookUp, type Ref } from "../../model/scope.js";
import { fileOf, isReference } from "../../model/tree.js";
import {
  elementOf,
  libraryName,
  nameOfType,
  sameType,
  simpleName,
  substitute,
  type Type,
  typeArg,
  UNKNOWN,
} from "../../model/types.js";
import { inferredTypeArgs, resolveReference, typeOf, typeOfDecl } from "../../model/typing.js";
import { resolveType, widened } from "../../model/written-types.js";
import { containerKind } from "../../spark/containers.js";
import { IMPLICIT_SUPERTYPES, IMPLICITS_WANTED, OPERATOR_EVIDENCE } from "../../spark/implicits.js";
import { OBJECT_MEMBERS } from "../../spark/library-parents.js";
import type { Expr, Node, TypeParam } from "../../syntax/ast.js";
import { convertsArgument, convertsReceiver, isConversion } from "./conversions.js";

/** An implicit in scope. For a context bound, `decl` is the type parameter. */
export interface Implicit extends Ref {
  decl: Decl;
  type: Type;
}

function bounds(project: Project, params: TypeParam[]): { decl: Decl; type: Type }[] {
  return params.flatMap((decl) =>
    decl.contextBounds.map((bound) => {
      const type = resolveType(project, bound);
      return { decl, type: "args" in type ? { ...type, args: [{ is: "parameter", decl } as Type] } : type };
    }),
  );
}

function implicitsAmong(project: Project, decls: Decl[]): { decl: Decl; type: Type }[] {
  return decls.filter((decl) => has(decl, "implicit")).map((decl) => ({ decl, type: typeOfDecl(project, decl) }));
}

const declaredIn = memoized((project: Project, scope: Node): Implicit[] => {
  if (scope.kind === "def" || scope.kind === "lambda") {
    const own =
      scope.kind === "def"
        ? [...implicitsAmong(project, paramsOf(scope)), ...bounds(project, scope.typeParams)]
        : implicitsAmong(project, scope.params);
    return own.map((found) => ({ ...found, local: found.decl }));
  }
  if (scope.kind !== "class" && scope.kind !== "block") return [];
  const imported = declarationsIn(scope).imports.flatMap((clause) => {
    const { root, type } = importPrefix(project, clause);
    const offered =
      type.is === "class" ? linearization(project, type.decl).flatMap((cls) => declarationsIn(cls).all) : [];
    const named = offered.filter((decl) => clause.wildcard || clause.names.some(({ name }) => name === decl.name));
    return implicitsAmong(project, named).map((found) => ({
      ...found,
      self: root.self,
      local: root.local,
      imported: clause,
    }));
  });
  if (scope.kind === "block")
    return [
      ...implicitsAmong(project, declarationsIn(scope).all).map((found) => ({ ...found, local: found.decl })),
      ...imported,
    ];
  const members = memberSources(project, scope).flatMap((cls) =>
    declarationsIn(cls).all.filter((decl) => cls === scope || !isPrivate(decl)),
  );
  return [
    ...[...implicitsAmong(project, members), ...bounds(project, scope.typeParams)].map((found) => ({
      ...found,
      self: scope,
    })),
    ...imported,
  ];
}, []);

/** Innermost first. Those of packages and of top-level imports are left out: they are reached statically. */
export function implicitsInScope(project: Project, at: Node): Implicit[] {
  const found: Implicit[] = [];
  for (let child = at; child.kind !== "file"; child = child.parent) {
    if (child.parent.kind === "class" && child.kind === "parent") continue;
    for (const implicit of declaredIn(project, child.parent)) {
      const isLater = child.parent.kind === "block" && (implicit.imported ?? implicit.decl).start >= child.start;
      const isItself = implicit.decl.kind === "binding" && implicit.decl.parent === child;
      if (!isLater && !isItself) found.push(implicit);
    }
  }
  return found;
}

interface Need {
  name: string;
  argument?: Type;
}

function needOf(type: Type): Need[] {
  const name = nameOfType(type);
  return name ? [{ name, argument: "args" in type ? type.args[0] : undefined }] : [];
}

function libraryNeeds(project: Project, call: Call): Need[] {
  const operands = operandsOf(project, call, receiverType(project, call));
  if (call.name === "implicitly" || call.name === "summon") return needOf(operands.typeArgument());
  const wanted = IMPLICITS_WANTED.get(call.name);
  const { receiver } = operands;
  const evidence = receiver.is === "parameter" ? OPERATOR_EVIDENCE.get(call.name) : undefined;
  if (evidence) return [{ name: evidence, argument: receiver }];
  if (libraryName(receiver) === "scala.Array" && call.name === "map") {
    const made = operands.functionResult();
    return made.is === "parameter" ? [{ name: "ClassTag", argument: made }] : [];
  }
  if (!wanted) return [];
  const isOnCollection = receiver.is === "unknown" || containerKind(libraryName(receiver)) !== undefined;
  if (wanted.of === "element")
    return isOnCollection && call.receiver && call.argLists.flat().length === 0
      ? [{ name: wanted.type, argument: elementOf(receiver) }]
      : [];
  if (wanted.of === "result")
    return call.argLists.length === 1 ? [{ name: wanted.type, argument: operands.functionResult() }] : [];
  // Gson's methods have these names too, and take no implicit.
  const isOnMapper = call.receiver !== undefined && receiver.is !== "static" && call.argLists.length > 0;
  if (isOnMapper && (wanted.of === "written" || wanted.of === "given")) return [];
  if (wanted.of === "written")
    return call.typeArgs.length > 0 ? [{ name: wanted.type, argument: operands.typeArgument() }] : [];
  if (wanted.of === "given") {
    const given = call.argLists.length > 0 ? operands.firstArgument() : receiver;
    const isCollection = containerKind(libraryName(given)) === "sequence";
    return [{ name: wanted.type, argument: isCollection ? elementOf(given) : given }];
  }
  if (wanted.of === "made") {
    const made = typeOf(project, call.node);
    if (libraryName(made) === "scala.Array") return [{ name: wanted.type, argument: elementOf(made) }];
    return call.receiver || call.name === "Array" ? [] : [{ name: wanted.type, argument: operands.typeArgument() }];
  }
  const isCommonName = /^(read|write|render)/.test(call.name);
  const isOurs =
    !isCommonName || (fileOf(call.node).text.includes("json4s") && (!call.receiver || receiver.is === "static"));
  return isOurs ? [{ name: wanted.type }] : [];
}

/** `key.extent` on a type parameter, through `implicit class Ops[T: HasExtent](key: T)`, needs the evidence for that bound. */
function wrapperNeeds(project: Project, node: Node): Need[] {
  if (node.kind !== "select" || OBJECT_MEMBERS.has(node.name)) return [];
  const argument = typeOf(project, node.target);
  if (argument.is !== "parameter" || argument.decl.contextBounds.length === 0) return [];
  const bound = widened(project, argument);
  if ((bound !== argument && bound.is !== "class") || resolveReference(project, node).decl) return [];
  return extensionsAt(project, node).flatMap(({ parent: wrapper }) => {
    const wrapped = wrapper.kind === "class" && has(wrapper, "implicit") ? paramsOf(wrapper)[0] : undefined;
    const type = wrapped ? typeOfDecl(project, wrapped) : UNKNOWN;
    const evidence = type.is === "parameter" ? bounds(project, [type.decl]) : [];
    return evidence.flatMap((one) => needOf(one.type)).map(({ name }) => ({ name, argument }));
  });
}

function needsAt(project: Project, node: Node): Need[] {
  if (node.kind === "typed-pattern") {
    const tested = resolveType(project, node.type);
    return tested.is === "parameter" ? [{ name: "ClassTag", argument: tested }] : [];
  }
  if (node.kind !== "parent" && !isReference(node)) return [];
  const whole = node.kind === "parent" ? node : wholeCall(node);
  const invocation = invocationOf(project, whole);
  if (!invocation) {
    if (whole.kind !== "parent") return [...libraryNeeds(project, callOf(whole)), ...wrapperNeeds(project, node)];
    const made = resolveType(project, whole.type);
    return libraryName(made) === "scala.Array" ? [{ name: "ClassTag", argument: elementOf(made) }] : [];
  }
  const { target, argLists } = invocation;
  const omitted = target.paramLists
    .filter((list, index) => list.implicit && index >= argLists.length)
    .flatMap((list) => list.params);
  const hidden =
    argLists.length > target.paramLists.length ? [] : bounds(project, target.typeParams).map(({ type }) => type);
  const wanted = [...omitted.map((param) => typeOfDecl(project, param)), ...hidden];
  if (wanted.length === 0) return [];
  const call = whole.kind === "parent" ? { typeArgs: whole.type.args } : callOf(whole);
  const typeArgs = inferredTypeArgs(project, call, invocation);
  return wanted.flatMap((type) => needOf(substitute(type, target.typeParams, typeArgs)));
}

/** The names under which a value of this type is accepted. */
export function servesAs(project: Project, type: Type): string[] {
  const names =
    type.is === "class"
      ? [
          ...linearization(project, type.decl).map(({ name }) => name),
          ...libraryAncestors(project, type.decl).map(simpleName),
        ]
      : [nameOfType(type) ?? ""];
  return [
    ...names,
    ...names.flatMap((name) => IMPLICIT_SUPERTYPES.get(name) ?? []),
    ...(/json4s/.test(libraryName(type)) ? ["Formats"] : []),
    // Spark has an Encoder too.
    ...(libraryName(type) === "io.circe.Encoder" ? ["JsonWriter"] : []),
  ];
}

/** What the implicit is for: `Int` for an `Ordering[Int]`, also when it is an object that extends one. */
export function subjectOf(project: Project, type: Type): Type {
  const [parent] = type.is === "class" && type.args.length === 0 ? type.decl.parents : [];
  return typeArg(parent ? resolveType(project, parent.type) : type, 0);
}

function isShadowed(project: Project, { decl }: Implicit, at: Node): boolean {
  return decl.kind !== "type-param" && !lookUp(project, at, decl.name, "term").overloads?.includes(decl);
}

export interface ImplicitUse {
  implicit: Implicit;
  /** Its type fits, but too little is known to say that it is the one. */
  unsure: boolean;
}

function supply(project: Project, need: Need, visible: Implicit[], at: Node): ImplicitUse[] {
  for (const implicit of visible) {
    if (
      isConversion(implicit.decl) ||
      !servesAs(project, implicit.type).includes(need.name) ||
      isShadowed(project, implicit, at)
    )
      continue;
    const fits = need.argument ? sameType(need.argument, subjectOf(project, implicit.type)) : true;
    if (fits !== false) return [{ implicit, unsure: fits === undefined }];
  }
  return [];
}

export function implicitsUsedAt(project: Project, node: Node, visible: Implicit[]): ImplicitUse[] {
  const conversions = visible.filter(
    (implicit) =>
      isConversion(implicit.decl) &&
      (convertsReceiver(project, implicit, node) || convertsArgument(project, implicit, node)) &&
      !isShadowed(project, implicit, node),
  );
  const supplied = needsAt(project, node).flatMap((need) => supply(project, need, visible, node));
  return [...conversions.slice(0, 1).map((implicit) => ({ implicit, unsure: false })), ...supplied];
}

/** The Ordering in scope for a type. */
export function orderingFor(project: Project, type: Type, at: Expr): ImplicitUse | undefined {
  return supply(project, { name: "Ordering", argument: type }, implicitsInScope(project, at), at)[0];
}
