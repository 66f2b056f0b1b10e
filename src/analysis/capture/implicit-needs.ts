/** The implicit values and conversions that a call picks up without naming them. */

import { containerKind } from "../../catalog/containers.js";
import { IMPLICITS_WANTED, OPERATOR_EVIDENCE, TAKES_MANIFEST, type Wanted } from "../../catalog/implicits.js";
import { OBJECT_MEMBERS } from "../../catalog/library-parents.js";
import type { Project } from "../../project/project.js";
import { type Call, callOf, type Invocation, invocationOf, wholeCall } from "../../semantic/calls.js";
import { convertsArgument, convertsReceiver, isConversion } from "../../semantic/conversions.js";
import { has, paramsOf } from "../../semantic/declarations.js";
import { extensionsAt } from "../../semantic/extensions.js";
import {
  bounds,
  type Implicit,
  implicitsInScope,
  servesAs,
  staticImplicits,
  subjectOf,
} from "../../semantic/implicits.js";
import { operandsOf } from "../../semantic/library-calls.js";
import { lookUp } from "../../semantic/scope.js";
import { receiverType } from "../../semantic/spark-kinds.js";
import { elementOf, libraryName, nameOfType, sameType, substitute, type Type, UNKNOWN } from "../../semantic/types.js";
import { inferredTypeArgs, resolveReference, typeOf, typeOfDecl } from "../../semantic/typing.js";
import { resolveType, widened } from "../../semantic/written-types.js";
import type { Expr, Node, Parent } from "../../syntax/ast.js";
import { hasIdentifier } from "../../syntax/identifiers.js";
import { fileOf, isReference } from "../../syntax/tree.js";

interface Need {
  name: string;
  argument?: Type;
}

function needOf(type: Type): Need[] {
  const name = nameOfType(type);
  return name ? [{ name, argument: "args" in type ? type.args[0] : undefined }] : [];
}

/** The argument of the implicit's type, or nothing if the call is to some other method of that name. */
function wantedArgument(project: Project, call: Call, of: NonNullable<Wanted["of"]>): Type | undefined {
  const operands = operandsOf(project, call, receiverType(project, call));
  const { receiver } = operands;
  // The methods of a mapper, such as Gson, have these names too, and take no implicit.
  const isOnMapper = call.receiver !== undefined && receiver.is !== "static" && call.argLists.length > 0;
  const answers = {
    element() {
      const isOnCollection = receiver.is === "unknown" || containerKind(libraryName(receiver)) !== undefined;
      return isOnCollection && call.receiver && call.argLists.flat().length === 0 ? elementOf(receiver) : undefined;
    },
    result: () => (call.argLists.length === 1 ? operands.functionResult() : undefined),
    written: () => (call.typeArgs.length > 0 && !isOnMapper ? operands.typeArgument() : undefined),
    given() {
      if (isOnMapper) return undefined;
      const given = call.argLists.length > 0 ? operands.firstArgument() : receiver;
      return containerKind(libraryName(given)) === "sequence" ? elementOf(given) : given;
    },
    made() {
      const made = typeOf(project, call.node);
      if (libraryName(made) === "scala.Array") return elementOf(made);
      return call.receiver || call.name === "Array" ? undefined : operands.typeArgument();
    },
  };
  return answers[of]();
}

function catalogNeeds(project: Project, call: Call, { type, of, library }: Wanted): Need[] {
  const argument = of && wantedArgument(project, call, of);
  const isStatic = !call.receiver || receiverType(project, call).is === "static";
  const isMeant = !library || (isStatic && hasIdentifier(fileOf(call.node), library));
  return isMeant && (argument || !of) ? [{ name: type, argument }] : [];
}

function libraryNeeds(project: Project, call: Call): Need[] {
  const operands = operandsOf(project, call, receiverType(project, call));
  if (call.name === "implicitly" || call.name === "summon") return needOf(operands.typeArgument());
  const { receiver } = operands;
  const evidence = receiver.is === "parameter" ? OPERATOR_EVIDENCE.get(call.name) : undefined;
  if (evidence) return [{ name: evidence, argument: receiver }];
  const made = libraryName(receiver) === "scala.Array" && call.name === "map" ? operands.functionResult() : undefined;
  if (made?.is === "parameter") return [{ name: "ClassTag", argument: made }];
  const wanted = IMPLICITS_WANTED.get(call.name);
  return wanted ? catalogNeeds(project, call, wanted) : [];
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

/** `json.extract[T]` and its like read the Manifest of a type parameter. */
function manifestNeeds(project: Project, { name, typeArgs: [written] }: Call): Need[] {
  const argument = written && TAKES_MANIFEST.has(name) ? resolveType(project, written) : undefined;
  return argument?.is === "parameter" ? [{ name: "Manifest", argument }] : [];
}

/** A parameter's type, with the call's type arguments put in. */
function atCall(project: Project, call: Expr | Parent, invocation: Invocation, declared: Type): Type {
  const written = call.kind === "parent" ? { typeArgs: call.type.args } : callOf(call);
  return substitute(declared, invocation.target.typeParams, inferredTypeArgs(project, written, invocation));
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
    if (whole.kind !== "parent") {
      const call = callOf(whole);
      return [...libraryNeeds(project, call), ...manifestNeeds(project, call), ...wrapperNeeds(project, node)];
    }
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
  return wanted.flatMap((type) => needOf(atCall(project, whole, invocation, type)));
}

function isShadowed(project: Project, { decl }: Implicit, at: Node): boolean {
  return decl.kind !== "type-param" && !lookUp(project, at, decl.name, "term").overloads?.includes(decl);
}

export interface ImplicitUse {
  implicit: Implicit;
  /** Its type fits, but too little is known to say that it is the one. */
  isPossible: boolean;
}

function supply(project: Project, need: Need, visible: Implicit[], at?: Node): ImplicitUse[] {
  for (const implicit of visible) {
    const serves = !isConversion(implicit.decl) && servesAs(project, implicit.type).includes(need.name);
    if (!serves || (at && isShadowed(project, implicit, at))) continue;
    const fits = need.argument ? sameType(need.argument, subjectOf(project, implicit.type)) : true;
    if (fits !== false) return [{ implicit, isPossible: fits === undefined }];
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
  return [...conversions.slice(0, 1).map((implicit) => ({ implicit, isPossible: false })), ...supplied];
}

/** The Ordering in scope for a type. */
export function orderingFor(project: Project, type: Type, at: Expr): ImplicitUse | undefined {
  return supply(project, { name: "Ordering", argument: type }, implicitsInScope(project, at), at)[0];
}

/** What a call passes for an implicit parameter or a context bound of this type, when that is sure. */
export function implicitArgument(project: Project, call: Expr | Parent, declared: Type): Implicit | undefined {
  const invocation = invocationOf(project, call);
  if (!invocation || invocation.ambiguous) return undefined;
  const wanted = atCall(project, call, invocation, declared);
  const [need] = needOf(wanted);
  if (!need) return undefined;
  const [near] = supply(project, need, implicitsInScope(project, call), call);
  const [found] = near ? [near] : supply(project, need, staticImplicits(project, call, wanted));
  return found?.isPossible ? undefined : found?.implicit;
}
