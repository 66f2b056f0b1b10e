/** Parents, subclasses and inherited members. */

import { memoized, perObject } from "../core/memo.js";
import type { Project } from "../project/project.js";
import type { ClassDef, TypeNode } from "../syntax/ast.js";
import { fileOf, indexOf } from "../syntax/tree.js";
import {
  type Decl,
  declarationsIn,
  has,
  isJava,
  isObject,
  isPrivate,
  isStatic,
  ownerOf,
  type Space,
} from "./declarations.js";
import { lambdaInterfaces, staticMembers } from "./java.js";
import type { Type } from "./types.js";
import { resolveType } from "./written-types.js";

function partsOf(type: TypeNode | undefined): TypeNode[] {
  if (!type) return [];
  return type.form === "compound" ? type.args.flatMap(partsOf) : [type];
}

export const parentsOf = memoized((project: Project, cls: ClassDef): Type[] => {
  if (has(cls, "lambda")) return lambdaInterfaces(project, cls);
  const written = cls.parents.flatMap(({ type }) => partsOf(type)).map((type) => resolveType(project, type));
  const isEnumCase = cls.parent.kind === "class" && has(cls.parent, "enum") && has(cls, "case") && written.length === 0;
  return isEnumCase ? [{ is: "class", decl: cls.parent as ClassDef, args: [] }] : written;
}, []);

/** The class and its ancestors in the project, in the order in which they override. */
export const linearization = memoized((project: Project, cls: ClassDef): ClassDef[] => {
  const baseFirst = new Set<ClassDef>();
  for (const parent of parentsOf(project, cls)) {
    if (parent.is === "class")
      for (const ancestor of linearization(project, parent.decl).toReversed()) baseFirst.add(ancestor);
  }
  return [...baseFirst.add(cls)].reverse();
}, []);

function selfTypes(project: Project, cls: ClassDef): Type[] {
  return partsOf(cls.selfType).map((type) => resolveType(project, type));
}

/** Every class whose members `this` has: the ancestors, then the self types. */
export const memberSources = memoized((project: Project, cls: ClassDef): ClassDef[] => {
  const required = selfTypes(project, cls).flatMap((type) =>
    type.is === "class" ? linearization(project, type.decl) : [],
  );
  return [...new Set([cls, ...linearization(project, cls), ...required])];
}, []);

/** The ancestors and self types from outside the project, by full name. One that cannot be named is `?`. */
export const libraryAncestors = memoized((project: Project, cls: ClassDef): string[] => {
  const names = [...parentsOf(project, cls), ...selfTypes(project, cls)].flatMap((type, index) => {
    if (type.is !== "class") return [type.is === "library" ? type.name : "?"];
    // Self types may require each other, so only a parent is followed all the way.
    if (index < parentsOf(project, cls).length) return libraryAncestors(project, type.decl);
    const inherited = linearization(project, type.decl).flatMap((ancestor) => parentsOf(project, ancestor));
    return inherited.flatMap((parent) => (parent.is === "library" ? [parent.name] : []));
  });
  return [...new Set(names)];
}, []);

/** The parent that is a class of the project, not a trait. */
export function superclassOf(project: Project, cls: ClassDef): ClassDef | undefined {
  const [first] = parentsOf(project, cls);
  if (first?.is !== "class" || linearization(project, first.decl).includes(cls)) return undefined;
  return first.decl.form === "trait" ? superclassOf(project, first.decl) : first.decl;
}

const knownMembers = perObject(
  (_: ClassDef[]): Record<Space, Map<string, Decl[]>> => ({ term: new Map(), type: new Map() }),
);

/** The members of that name, own and inherited, the overriding ones first. */
export function findMember(project: Project, cls: ClassDef, name: string, space: Space = "term"): Decl[] {
  if (isObject(cls) && has(cls, "static")) return staticMembers(project, cls, name, space);
  const own = declarationsIn(cls)[space].get(name) ?? [];
  // A Java field does not hide an inherited method.
  if (own.length > 0 && own[0]?.kind !== "def" && !(own[0]?.kind === "binding" && isJava(cls))) return own;
  const sources = memberSources(project, cls);
  if (sources.length <= 1) return own;
  const known = knownMembers(sources)[space];
  let found = known.get(name);
  if (!found) {
    const inherited = sources.slice(1).flatMap((source) => declarationsIn(source)[space].get(name) ?? []);
    found = [...own, ...inherited.filter((member) => !isPrivate(member))];
    known.set(name, found);
  }
  return found;
}

const directSubclasses = memoized((project: Project, cls: ClassDef): ClassDef[] => {
  if (cls.form === "anonymous" || isObject(cls) || has(cls, "final")) return [];
  const isConfined = has(cls, "sealed") || has(cls, "enum") || isPrivate(cls) || !(isStatic(cls) || ownerOf(cls));
  const files = new Set([fileOf(cls), ...(isConfined ? [] : project.dependentsThat("extends", cls.name, cls))]);
  const isChild = (other: ClassDef): boolean =>
    parentsOf(project, other).some((parent) => parent.is === "class" && parent.decl === cls);
  return [...files].flatMap((file) => indexOf(file).classes.filter(isChild));
}, []);

/** Every class, trait, object and anonymous class of the project below this one. */
export const subclassesOf = memoized((project: Project, cls: ClassDef): ClassDef[] => {
  const found = new Set(directSubclasses(project, cls));
  for (const sub of found) for (const next of directSubclasses(project, sub)) found.add(next);
  found.delete(cls);
  return [...found];
}, []);

/** The other members that can take this one's place at run time, on an instance of `cls`. */
export function overridesOf(project: Project, member: Decl, cls = ownerOf(member)): Decl[] {
  if (!cls || isPrivate(member) || has(member, "final")) return [];
  return cls === ownerOf(member) ? overridesBelowOwner(project, member) : overridesBelow(project, member, cls);
}

const overridesBelowOwner = memoized(
  (project: Project, member: Decl): Decl[] => overridesBelow(project, member, ownerOf(member) as ClassDef),
  [],
);

function overridesBelow(project: Project, member: Decl, cls: ClassDef): Decl[] {
  const arity = (decl: Decl): number => (decl.kind === "def" ? (decl.paramLists[0]?.params.length ?? 0) : 0);
  const chosen = [cls, ...subclassesOf(project, cls)].flatMap((sub) =>
    findMember(project, sub, member.name)
      .filter((other) => arity(other) === arity(member) && !isPrivate(other))
      .filter((other) => other.kind === "def" || !isJava(other))
      .slice(0, 1),
  );
  return [...new Set(chosen)].filter((other) => ownerOf(other) !== ownerOf(member));
}
