/** Declarations that are not in the project's Scala source. Java files, jars and the catalog all give these. */

/** Where a symbol was read. */
export type SymbolOrigin =
  | { from: "java"; file: string; line: number }
  /** `artifact` is for people, such as `opencsv 5.9`. It is not `exact` if the build asks for another version. */
  | { from: "jar" | "catalog"; artifact: string; exact: boolean };

/** A class by its full name as Scala spells it (`java.util.Map.Entry`, `scala.Int`, `scala.Array`), or a type variable. */
export type TypeSignature = { name: string; args: TypeSignature[] } | { variable: string };

export interface MemberSymbol {
  kind: "field" | "method" | "constructor";
  name: string;
  /** A Java static, or a member of a Scala object. */
  isStatic: boolean;
  typeParams: string[];
  /** The parameters of all its lists, in order. */
  params: { name?: string; type: TypeSignature; repeated?: boolean }[];
  /** A field's type, or a method's result. */
  type: TypeSignature;
}

/** A class with its static side: a Scala class and its companion are one symbol. */
export interface ClassSymbol {
  kind: "external-class";
  /** Its full name, as in a TypeSignature. */
  name: string;
  form: "class" | "abstract-class" | "final-class" | "interface" | "enum" | "object";
  origin: SymbolOrigin;
  typeParams: string[];
  parents: TypeSignature[];
  /** The public and protected ones that it declares itself. */
  members: MemberSymbol[];
}

export interface SymbolSource {
  classNamed(name: string): ClassSymbol | undefined;
}
