/** Where the compiler applies one of the project's implicit conversions. */

import { isScalar, NUMBER_TYPES } from "../catalog/containers.js";
import type { Project } from "../project/project.js";
import type { Node } from "../syntax/ast.js";
import { isReference } from "../syntax/tree.js";
import { argumentsOf, invocationOf, wholeCall } from "./calls.js";
import { type Decl, isPrivate, paramsOf } from "./declarations.js";
import { findMember, libraryAncestors, linearization } from "./hierarchy.js";
import { filesDefining } from "./packages.js";
import { sparkKind } from "./spark-kinds.js";
import { libraryName, sameType, type Type, UNKNOWN } from "./types.js";
import { resolveReference, typeOf, typeOfDecl } from "./typing.js";

interface Conversion {
  decl: Decl;
  /** What it converts to. */
  type: Type;
}

export function isConversion(decl: Decl): boolean {
  return decl.kind === "class"
    ? decl.form === "class"
    : decl.kind === "def" && decl.paramLists.some((list) => !list.implicit);
}

/** Whether a conversion is what gives `target.name` its meaning. */
export function convertsReceiver(project: Project, implicit: Conversion, node: Node): boolean {
  if (node.kind !== "select" || implicit.type.is !== "class") return false;
  const added = findMember(project, implicit.type.decl, node.name).some((member) => !isPrivate(member));
  if (!added || resolveReference(project, node).decl) return false;
  const from = implicit.decl.kind === "class" || implicit.decl.kind === "def" ? paramsOf(implicit.decl)[0] : undefined;
  const [wanted, actual] = [from ? typeOfDecl(project, from) : UNKNOWN, typeOf(project, node.target)];
  if (sparkKind(project, actual)) return false;
  // On a value of unknown type the name may be the value's own member, all the more when the conversion takes anything.
  if (actual.is === "unknown") return wanted.is !== "parameter" && filesDefining(project, node.name).length <= 1;
  return !(isScalar(libraryName(wanted)) && sameType(wanted, actual) === false);
}

/** Whether a value of the first type is sure not to be accepted, as it is, for the second. */
function isMismatch(project: Project, actual: Type, wanted: Type): boolean {
  const [from, to] = [libraryName(actual), libraryName(wanted)];
  if (actual.is === "class")
    return wanted.is === "class"
      ? !linearization(project, actual.decl).includes(wanted.decl)
      : isScalar(to) && libraryAncestors(project, actual.decl).every((name) => name !== to);
  const mayWiden = NUMBER_TYPES.has(from) && NUMBER_TYPES.has(to);
  return isScalar(from) && (wanted.is === "class" || (isScalar(to) && from !== to && !mayWiden));
}

/** Whether a conversion is what makes an argument of this call fit its parameter. */
export function convertsArgument(project: Project, { decl, type }: Conversion, node: Node): boolean {
  const from = decl.kind === "def" ? paramsOf(decl)[0] : undefined;
  if (!from || !(isReference(node) || node.kind === "parent")) return false;
  const invocation = invocationOf(project, node.kind === "parent" ? node : wholeCall(node));
  if (!invocation || invocation.ambiguous) return false;
  return [...argumentsOf(invocation)].some(([param, [arg]]) => {
    const wanted = typeOfDecl(project, param);
    if (!arg || param.repeated || !sameType(wanted, type)) return false;
    const actual = typeOf(project, arg);
    return sameType(typeOfDecl(project, from), actual) === true && isMismatch(project, actual, wanted);
  });
}
