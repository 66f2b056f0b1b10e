/** Between the JVM's names and descriptors, and Scala's names. */
import { corrupt } from "./bad-file.js";

const OPERATORS = new Map(
  Object.entries({
    tilde: "~",
    eq: "=",
    less: "<",
    greater: ">",
    bang: "!",
    hash: "#",
    percent: "%",
    up: "^",
    amp: "&",
    bar: "|",
    times: "*",
    div: "/",
    plus: "+",
    minus: "-",
    colon: ":",
    bslash: "\\",
    qmark: "?",
    at: "@",
  }),
);
const ENCODINGS = new Map([...OPERATORS].map(([word, operator]) => [operator, `$${word}`]));
// A lower-case letter after it means a nested name, as in `Outer$attributes$`.
const ENCODED = new RegExp(`\\$(${[...OPERATORS.keys()].join("|")})(?![a-z])|\\$u([0-9A-F]{4})`, "g");

/** A primitive's type is its descriptor behind a mark that no class name has. */
export const PRIMITIVES = new Map(
  Object.entries({
    ";Z": "scala.Boolean",
    ";B": "scala.Byte",
    ";C": "scala.Char",
    ";S": "scala.Short",
    ";I": "scala.Int",
    ";J": "scala.Long",
    ";F": "scala.Float",
    ";D": "scala.Double",
    ";V": "scala.Unit",
  }),
);
export const INT = ";I";
export const VOID = ";V";

export const isPrimitive = (type: string): boolean => type.startsWith(";");
export const isArray = (type: string): boolean => type.startsWith("[");
export const elementOf = (arrayType: string): string => typeOf(arrayType.slice(1));

/** How many slots of the stack a value takes. */
export function widthOf(type: string): number {
  if (type === VOID) return 0;
  return type === ";J" || type === ";D" ? 2 : 1;
}

/** A type is a binary class name, a marked primitive, or an array's descriptor. */
export function typeOf(descriptor: string): string {
  if (descriptor.startsWith("L")) return descriptor.slice(1, -1);
  return isArray(descriptor) ? descriptor : `;${descriptor}`;
}

const TYPE = String.raw`\[{0,255}(?:[ZBCSIJFD]|L[^;[()]+;)`;
const TYPES = new RegExp(TYPE, "g");
const FIELD_DESCRIPTOR = new RegExp(`^${TYPE}$`);
const METHOD_DESCRIPTOR = new RegExp(`^\\((?:${TYPE})*\\)(?:V|${TYPE})$`);

export function checkedDescriptor(descriptor: string, of: "field" | "method"): string {
  const pattern = of === "field" ? FIELD_DESCRIPTOR : METHOD_DESCRIPTOR;
  return pattern.test(descriptor) ? descriptor : corrupt("a descriptor is malformed");
}

export interface MethodType {
  params: string[];
  result: string;
}

export function methodTypeOf(descriptor: string): MethodType {
  const end = descriptor.indexOf(")");
  return {
    params: (descriptor.slice(1, end).match(TYPES) ?? []).map(typeOf),
    result: typeOf(descriptor.slice(end + 1)),
  };
}

export function packageOf(name: string): string {
  return name.slice(0, Math.max(0, name.lastIndexOf("/")));
}

export function simpleNameOf(name: string): string {
  return name.slice(name.lastIndexOf("/") + 1);
}

export function decodeName(name: string): string {
  if (!name.includes("$")) return name;
  return name.replace(ENCODED, (_, word, hex) => OPERATORS.get(word) ?? String.fromCharCode(Number.parseInt(hex, 16)));
}

export function encodeName(name: string): string {
  // The pattern below takes milliseconds to compile.
  if (/^[\w$]*$/.test(name)) return name;
  const escaped = (char: string) => `$u${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  return name.replace(/[^\p{L}\p{N}_$]/gu, (char) => ENCODINGS.get(char) ?? escaped(char));
}

/** A local or anonymous class has no name in Scala, so it keeps the one that a stack trace shows. */
export function scalaNameOf(type: string): string {
  if (isArray(type)) return "scala.Array";
  if (isPrimitive(type)) return PRIMITIVES.get(type) ?? type;
  const dotted = type.replaceAll("/", ".");
  if (/\$\d|\$\$anon/.test(type)) return dotted;
  return decodeName(dotted)
    .replace(/\$$/, "")
    .replace(/\.package\$/, ".")
    .replace(/(?<![.$])\$/g, ".");
}

/** The binary names that a Scala name may stand for, the longest package first. An object's has one more `$`. */
export function binaryNamesOf(scalaName: string): string[] {
  const parts = scalaName.split(".").map(encodeName);
  const splits = parts.map((_, nested) => parts.length - 1 - nested);
  const named = (at: number, prefix: string) => [...parts.slice(0, at), prefix + parts.slice(at).join("$")].join("/");
  return [...splits.map((at) => named(at, "")), ...splits.map((at) => named(at, "package$"))];
}
