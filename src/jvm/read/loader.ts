/** Finds classes and their members across the sources of a class path, as the JVM links them. */

import { getOrAdd } from "../../core/collections.js";
import { cached, perObject } from "../../core/memo.js";
import { BadFile } from "./bad-file.js";
import type { MemberRef } from "./constant-pool.js";
import { type ClassSource, is, type JvmClass, type Member, MODULE_FIELD, OBJECT, SERIALIZABLE } from "./model.js";
import { binaryNamesOf, elementOf, isArray, isPrimitive, packageOf } from "./names.js";

const MAX_HIERARCHY_DEPTH = 200;
const ARRAY_PARENTS = [OBJECT, SERIALIZABLE, "java/lang/Cloneable"];

export interface Hierarchy {
  /** The class, its superclasses, and then all their interfaces. Empty if the class is missing or in a cycle. */
  classes: JvmClass[];
  /** With those that are named as parents but are missing. */
  names: Set<string>;
  isComplete: boolean;
  /** The artifacts among them that are not exact. */
  inexact: string[];
}

/** The catalog lists some classes with no members. Such a class may override any method. */
export function hidesMethods(type: JvmClass): boolean {
  return type.methods.length === 0 && type.origin.from === "catalog" && !is(type, "interface");
}

export function classNamesIn(source: ClassSource): string[] {
  return [...source.packages()].flatMap((folder) =>
    [...source.classesIn(folder)].map((name) => (folder ? `${folder}/${name}` : name)),
  );
}

export class Loader {
  constructor(readonly sources: readonly ClassSource[]) {}

  /** For each package, how many sources have been asked about it, and those of them that may have it. */
  readonly #searchOf = cached((_: string) => ({ asked: 0, sources: [] as ClassSource[] }));

  /** Opens no source beyond the one that has the class. */
  readonly sourceOf = cached((name: string): ClassSource | undefined => {
    const packageName = packageOf(name);
    const search = this.#searchOf(packageName);
    const known = search.sources.find((source) => source.has(name));
    if (known) return known;
    while (search.asked < this.sources.length) {
      const source = this.sources[search.asked++] as ClassSource;
      if (!source.mayHave(packageName)) continue;
      search.sources.push(source);
      if (source.has(name)) return source;
    }
    return undefined;
  });

  /** A damaged class hides those behind it, which may be of another version. */
  readonly load = cached((name: string) => this.sourceOf(name)?.load(name));

  /** The class and the Scala object that a Scala name stands for. */
  readonly named = cached((scalaName: string): { type?: JvmClass; module?: JvmClass } => {
    const name = binaryNamesOf(scalaName).find((name) => this.sourceOf(name) ?? this.sourceOf(`${name}$`));
    if (name === undefined) return {};
    // A companion is beside its class, so no further jar is opened for it.
    const companion = this.sourceOf(name)?.has(`${name}$`) === false ? undefined : this.load(`${name}$`);
    const module = companion?.fields.some((field) => field.name === MODULE_FIELD) ? companion : undefined;
    return { type: this.load(name), module };
  });

  readonly hierarchy = cached((name: string): Hierarchy => {
    const names = new Set<string>();
    const found: JvmClass[] = [];
    const cycle = this.#visit(name, [], names, found);
    if (cycle) {
      this.sourceOf(cycle)?.complain(new BadFile("cyclic", "it inherits from itself"), cycle);
      return { classes: [], names: new Set(), isComplete: false, inexact: [] };
    }
    const isInterface = (type: JvmClass) => type.name !== name && is(type, "interface");
    const classes = [...found.filter((type) => !isInterface(type)), ...found.filter(isInterface)];
    const inexact = new Set(classes.filter(({ origin }) => !origin.exact).map(({ origin }) => origin.artifact));
    return { classes, names, isComplete: names.size === found.length, inexact: [...inexact] };
  });

  /** Gives a class that is its own ancestor, if it meets one. */
  #visit(name: string, below: string[], names: Set<string>, found: JvmClass[]): string | undefined {
    if (below.includes(name) || below.length > MAX_HIERARCHY_DEPTH) return name;
    if (names.has(name)) return undefined;
    names.add(name);
    const type = this.load(name);
    if (!type) return undefined;
    found.push(type);
    for (const parent of type.superName ? [type.superName, ...type.interfaces] : type.interfaces) {
      const cycle = this.#visit(parent, [...below, name], names, found);
      if (cycle) return cycle;
    }
    return undefined;
  }

  isSubtype(type: string, parent: string): boolean | undefined {
    if (type === parent || parent === OBJECT) return true;
    if (isArray(type)) {
      return isArray(parent) ? this.isSubtype(elementOf(type), elementOf(parent)) : ARRAY_PARENTS.includes(parent);
    }
    if (isPrimitive(type)) return false;
    const { names, isComplete } = this.hierarchy(type);
    return names.has(parent) || (isComplete ? false : undefined);
  }

  readonly #members = perObject((_: Hierarchy) => new Map<string, Member | undefined>());

  /** The field, or the method that runs, for an instance of exactly `owner`. */
  member({ owner, name, descriptor }: MemberRef): Member | undefined {
    const hierarchy = this.hierarchy(owner);
    return getOrAdd(this.#members(hierarchy), `${name};${descriptor}`, () =>
      this.#resolve(hierarchy, name, descriptor),
    );
  }

  #resolve({ classes, isComplete }: Hierarchy, name: string, descriptor: string): Member | undefined {
    const inherited: Member[] = [];
    for (const type of name.startsWith("<") ? classes.slice(0, 1) : classes) {
      const members = descriptor.startsWith("(") ? type.methods : type.fields;
      const member = members.find((member) => member.name === name && member.descriptor === descriptor);
      if (member && (type === classes[0] || !is(type, "interface"))) return member;
      if (member) inherited.push(member);
      if (hidesMethods(type)) return undefined;
    }
    return isComplete ? this.#nearest(inherited) : undefined;
  }

  #nearest(inherited: Member[]): Member | undefined {
    const isOverridden = ({ owner }: Member) =>
      inherited.some((other) => other.owner !== owner && this.isSubtype(other.owner.name, owner.name));
    const nearest = inherited.filter((member) => !isOverridden(member));
    return nearest.find((member) => !is(member, "abstract")) ?? nearest[0];
  }
}
