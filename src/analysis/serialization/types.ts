/** Whether a value serializes, when only its type is known. */

import { containerKind, isLazyContainer } from "../../catalog/containers.js";
import { kindFromTypeName } from "../../catalog/handles.js";
import { isCatalogued, isOpenType, librarySerializes } from "../../catalog/library-types.js";
import { memoized } from "../../core/memo.js";
import type { Project } from "../../project/project.js";
import { fullName, has, isAbstract, isObject, isStaticObject } from "../../semantic/declarations.js";
import { subclassesOf } from "../../semantic/hierarchy.js";
import { constructionsOf } from "../../semantic/references.js";
import { withoutTestCode } from "../../semantic/test-code.js";
import { FUNCTION, simpleName, type Type } from "../../semantic/types.js";
import { widened } from "../../semantic/written-types.js";
import type { ClassDef, Expr } from "../../syntax/ast.js";
import { looksLikeData } from "./evidence.js";
import { culprit, type Fault, OPAQUE, oneOf, uncertain, via } from "./faults.js";
import { boxFaults, instanceFaults } from "./instances.js";
import { UNBOUND, type Walk } from "./walk.js";

/** The JVM writes `a.B$C$` for `a.B.C`. */
export function isNamedIn(names: string[] | undefined, name: string): boolean {
  const dotted = (stated: string): string => stated.replace(/[$.]+(\d+[$.]*)?/g, ".").replace(/\.$/, "");
  return names?.some((stated) => dotted(stated) === name) ?? false;
}

/** What the user's settings, or a log, say of a type. */
export function statedSerializability({ settings }: Project, name: string): boolean | undefined {
  return isNamedIn(settings.unserializableTypes, name)
    ? false
    : isNamedIn(settings.serializableTypes, name) || undefined;
}

export function libraryFaults(walk: Walk, name: string, expr?: Expr): Fault[] {
  const { project, dialect } = walk.analysis;
  // A name from a wildcard import has no package, so evidence about it can only match by its simple name.
  const full = name.includes(".")
    ? name
    : (project.settings.unserializableTypes?.find((stated) => simpleName(stated) === name) ?? name);
  const serializes = statedSerializability(project, full) ?? librarySerializes(name, dialect);
  if (serializes !== undefined) return serializes ? [] : culprit({ kind: "library", name: full, expr });
  if (isOpenType(name) || name.startsWith("scala.") || name.startsWith("org.apache.spark.")) return OPAQUE;
  if (kindFromTypeName(name) === "RDD" || looksLikeData(project, simpleName(name))) return OPAQUE;
  return culprit({ kind: "unknown", name, why: "it is not defined in the project, and is not a known library type" });
}

/** The classes that an instance of this type can have at run time. */
export const runtimeClasses = memoized((project: Project, cls: ClassDef): ClassDef[] => {
  const concrete = subclassesOf(project, cls).filter((sub) => !isAbstract(sub));
  const below = withoutTestCode(cls, concrete, !isAbstract(cls));
  const isBuilt = (one: ClassDef): boolean => subclassesOf(project, one).length === 0 || isInstantiated(project, one);
  const built = [...(isAbstract(cls) ? [] : [cls]), ...below].filter(isBuilt);
  return built.length > 0 || isAbstract(cls) ? built : [cls];
}, []);

/** Whether the project makes an instance of exactly this class. */
export function isInstantiated(project: Project, cls: ClassDef): boolean {
  if (isObject(cls) || cls.form === "anonymous") return true;
  return constructionsOf(project, cls).some((node) => node.kind !== "parent" || node.parent.kind === "new");
}

/** For each class that a value of this type may have. A `this` is each of them in turn, and not just one. */
export function runtimeFaults(walk: Walk, cls: ClassDef, isJustOne = true): Fault[][] {
  const classes = runtimeClasses(walk.analysis.project, cls);
  const judge = (one: ClassDef): Fault[] =>
    one === cls
      ? instanceFaults(walk, cls, UNBOUND)
      : via({ kind: "subclass", cls: one, of: cls }, instanceFaults(walk, one, UNBOUND));
  if (classes.length > 0) return isJustOne ? walk.alternatives(classes, judge) : classes.map(judge);
  const own = instanceFaults(walk, cls, UNBOUND);
  const hopeless = own.filter(({ step }) => step.kind !== "plain-class");
  const why = `no class in the project extends ${cls.name}, and one elsewhere may be Serializable`;
  return [hopeless.length === own.length ? own : uncertain(why, own)];
}

function classFaults(walk: Walk, decl: ClassDef, written: Type): Fault[] {
  if (isObject(decl) || statedSerializability(walk.analysis.project, fullName(decl)) !== undefined)
    return instanceFaults(walk, decl, UNBOUND);
  const faults = walk.once("type", decl, UNBOUND, () =>
    oneOf(runtimeFaults(walk, decl), `it depends on which kind of ${decl.name} this is`),
  );
  return written.is === "parameter" ? uncertain(`it depends on what ${written.decl.name} is`, faults) : faults;
}

/** For the result of a library method that nothing is known of. */
function resultFaults(walk: Walk, madeBy: string, expr?: Expr): Fault[] {
  const { project, dialect } = walk.analysis;
  const owner = madeBy.slice(0, madeBy.lastIndexOf("."));
  const stated = [madeBy, owner].find((name) => statedSerializability(project, name) !== undefined);
  if (stated) return libraryFaults(walk, stated, expr);
  const isData = madeBy.endsWith(".valueOf") || looksLikeData(project, madeBy.split(".").at(-2) ?? "");
  if (isData || librarySerializes(madeBy, dialect)) return OPAQUE;
  return culprit({ kind: "unknown", name: madeBy, why: "that is not defined in the project" });
}

export function typeFaults(walk: Walk, written: Type, expr?: Expr): Fault[] {
  const type = widened(walk.analysis.project, written);
  if (type.is === "class") return classFaults(walk, type.decl, written);
  if (type.is === "static") return isCatalogued(type.name) ? libraryFaults(walk, type.name, expr) : OPAQUE;
  if (type.is === "unknown" && type.madeBy) return resultFaults(walk, type.madeBy, expr);
  if (type.is !== "library" || type.name === FUNCTION) return OPAQUE;
  if (!containerKind(type.name)) return libraryFaults(walk, type.name, expr);
  const own = isLazyContainer(type.name) ? libraryFaults(walk, type.name, expr) : [];
  const ofArgument = (arg: Type): Fault[] => [...boxFaults(walk.analysis, arg), ...typeFaults(walk, arg)];
  const held = (): Fault[] => via({ kind: "element" }, type.args.length === 0 ? OPAQUE : type.args.flatMap(ofArgument));
  const isTuple = containerKind(type.name) === "tuple";
  return [...own, ...(isTuple ? held() : uncertain("it fails only if it is not empty", walk.guessing(held)))];
}

/** Whether every instance is a top-level object, so that a task gets the executor's own and not a copy. */
export function isAlwaysSingleton(project: Project, cls: ClassDef): boolean {
  const classes = runtimeClasses(project, cls);
  return classes.length > 0 && classes.every(isStaticObject);
}

/** For a value that another project passes, or that is loaded by name. It may be of a Serializable subclass from there. */
export function fromElsewhere(type: Type, byType: Fault[], why: string): Fault[] {
  const isOpen = type.is === "class" && isAbstract(type.decl) && !has(type.decl, "sealed");
  return isOpen ? uncertain(why, byType) : byType;
}
