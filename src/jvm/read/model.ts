/** Classes as the JVM sees them, whether from a class file or the catalog. Names are binary: `java/util/Map$Entry`. */
import type { KeptValue, LibraryVerdict } from "../../core/classpath.js";
import type { Code } from "./bytecode.js";

export const ACCESS = {
  public: 0x1,
  private: 0x2,
  protected: 0x4,
  static: 0x8,
  final: 0x10,
  bridge: 0x40,
  volatile: 0x40,
  varargs: 0x80,
  transient: 0x80,
  interface: 0x200,
  abstract: 0x400,
  synthetic: 0x1000,
  enum: 0x4000,
};

export const OBJECT = "java/lang/Object";
export const STRING = "java/lang/String";
export const SERIALIZABLE = "java/io/Serializable";
export const CONSTRUCTOR = "<init>";
export const MODULE_FIELD = "MODULE$";

export function is(subject: { access: number }, flag: keyof typeof ACCESS): boolean {
  return (subject.access & ACCESS[flag]) !== 0;
}

export function isVisible(subject: { access: number }): boolean {
  return is(subject, "public") || is(subject, "protected");
}

/**
 * What the catalog has in place of code. Arguments are numbered from 0, with the receiver first.
 * `verdict` and `keeps` are about the result; for a constructor or a mutator, about what the receiver comes to hold.
 */
export interface Summary {
  /** The argument that it returns. */
  returns?: number;
  /** The result's class, or its nearest known supertype unless `exact`. */
  type?: string;
  exact?: boolean;
  /** Whether null was seen to be returned, or only could not be ruled out. */
  nullable?: "seen" | "possible";
  /** Given that every argument serializes. */
  verdict?: LibraryVerdict;
  /** The tags are the arguments' numbers. */
  keeps?: KeptValue[];
}

export interface Member {
  owner: JvmClass;
  name: string;
  descriptor: string;
  access: number;
  signature?: string;
  /** A field with a ConstantValue. */
  isConstant?: boolean;
  paramNames?: () => (string | undefined)[];
  code?: () => Code | undefined;
  summary?: Summary;
}

/** Of a type that is not Serializable: no subclass in its jar is either; and, if "closed", there can be no other. */
export type Implementations = "closed" | "none-serializable" | "open";

export interface JvmClass {
  name: string;
  access: number;
  superName?: string;
  interfaces: string[];
  signature?: string;
  isScala: boolean;
  /** Other classes may write its private fields. */
  hasNestmates: boolean;
  fields: Member[];
  methods: Member[];
  origin: { from: "jar" | "catalog"; artifact: string; exact: boolean };
  /** In the catalog, where fields and subclasses cannot be seen: the verdict on an instance of unknown origin. */
  verdict?: LibraryVerdict;
  implementations?: Implementations;
}

/** A jar, a folder or the catalog. */
export interface ClassSource {
  packages(): Iterable<string>;
  /** The binary names of a package's classes, without the package. */
  classesIn(packageName: string): Iterable<string>;
  /** False only if it has no class in the package. */
  mayHave(packageName: string): boolean;
  has(name: string): boolean;
  /** Undefined if the class is damaged. */
  load(name: string): JvmClass | undefined;
  complain(error: unknown, className?: string): void;
}
