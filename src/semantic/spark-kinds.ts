/** Which values are Spark's collections and entry points. */

import { PAIR_METHOD } from "../catalog/connectors.js";
import type { SparkKind } from "../catalog/handles.js";
import { KIND_OF_TYPE, kindFromTypeName, SPARK_TYPES } from "../catalog/handles.js";
import { OPERATORS, TELLTALE_METHODS } from "../catalog/operators.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import type { ClassDef } from "../syntax/ast.js";
import type { Call } from "./calls.js";
import { asAncestor } from "./external-types.js";
import { libraryAncestors } from "./hierarchy.js";
import { kindFromClues } from "./receiver-clues.js";
import type { Ref } from "./scope.js";
import { resolveName } from "./scope.js";
import { withLazyArgs } from "./templates.js";
import type { Type } from "./types.js";
import { elementOf, libraryName, UNKNOWN } from "./types.js";
import { instanceOf, typeOf } from "./typing.js";
import { widened } from "./written-types.js";

/** Which of Spark's types this is, or extends. */
export function sparkKind(project: Project, written: Type): SparkKind | undefined {
  const type = widened(project, written);
  if (type.is === "class") return inheritedKind(project, type.decl);
  return type.is === "library" ? KIND_OF_TYPE.get(libraryName(asSparkType(project, type))) : undefined;
}

const inheritedKind = memoized((project: Project, cls: ClassDef): SparkKind | undefined => {
  const home = project.moduleOf(cls);
  return libraryAncestors(project, cls)
    .map((name) => sparkKind(project, { is: "library", name, args: [], home }))
    .find(Boolean);
}, undefined);

const MAIN_TYPES = new Set<string>(Object.values(SPARK_TYPES));

const sparkAncestor = memoized((project: Project, type: Type): Type | undefined => {
  const home = type.is === "library" ? type.home : undefined;
  return home && asAncestor(project, type, home, (name) => MAIN_TYPES.has(name));
}, undefined);

/** A library's subclass of one of Spark's types, as that type. Any other type stays as it is. */
function asSparkType(project: Project, type: Type): Type {
  const isSettled =
    type.is !== "library" || !type.home || MAIN_TYPES.has(type.name) || /^(scala|java)\./.test(type.name);
  return isSettled ? type : (sparkAncestor(project, type) ?? type);
}

export function guessed(kind: SparkKind): Type {
  return { is: "library", name: SPARK_TYPES[kind], args: [], guessed: true };
}

/** `this`, when a subclass of RDD calls one of the methods that it inherits by its bare name. */
export function ownRdd(project: Project, { head, name }: Call): Type | undefined {
  const { decl, self } = head.kind === "name" && OPERATORS.RDD?.has(name) ? resolveName(project, head) : ({} as Ref);
  return self && !decl && sparkKind(project, instanceOf(self)) === "RDD" ? instanceOf(self) : undefined;
}

/** The receiver's type. Where that is unknown, a method that only Spark has gives it away. */
export function receiverType(project: Project, call: Call): Type {
  const { receiver, name } = call;
  if (!receiver) return ownRdd(project, call) ?? UNKNOWN;
  const type = asSparkType(project, widened(project, typeOf(project, receiver)));
  const named = type.is === "library" && !KIND_OF_TYPE.has(type.name) ? kindFromTypeName(type.name) : undefined;
  if (named) return guessed(named);
  if (type.is === "library" && type.name === SPARK_TYPES.Dataset && !type.guessed && PAIR_METHOD.test(name))
    return withLazyArgs(SPARK_TYPES.RDD, () => [elementOf(type)]);
  const telltale = type.is === "unknown" ? (TELLTALE_METHODS.get(name) ?? kindFromClues(project, call)) : undefined;
  return telltale ? guessed(telltale) : type;
}
