/** Parses generic signatures. A descriptor is a signature too, with no type arguments. */
import type { TypeSignature } from "../../core/symbols.js";
import { corrupt } from "./bad-file.js";
import { scalaNameOf, typeOf } from "./names.js";

const MAX_NESTING = 100;

export interface Signature {
  typeParams: string[];
  params: TypeSignature[];
  /** A field's type, a method's result, or a class's parents. */
  types: TypeSignature[];
}

class Parser {
  #at = 0;

  constructor(readonly text: string) {}

  #take(char: string): boolean {
    if (this.text[this.#at] !== char) return false;
    this.#at++;
    return true;
  }

  #next(): string {
    return this.text[this.#at++] ?? corrupt("a signature is cut short");
  }

  #name(): string {
    const start = this.#at;
    while (!"<;.:".includes(this.#next()));
    return this.text.slice(start, --this.#at);
  }

  #typesUntil(end: string, depth: number): TypeSignature[] {
    const types: TypeSignature[] = [];
    while (!this.#take(end)) types.push(this.#type(depth));
    return types;
  }

  /** A wildcard stands for its bound. */
  #type(depth: number): TypeSignature {
    if (depth > MAX_NESTING) corrupt("a signature is nested too deeply");
    const mark = this.#next();
    if (mark === "+" || mark === "-") return this.#type(depth + 1);
    if (mark === "*") return { name: "java.lang.Object", args: [] };
    if (mark === "[") return { name: "scala.Array", args: [this.#type(depth + 1)] };
    if (mark === "L") return this.#classType(depth);
    if (mark !== "T") return { name: scalaNameOf(typeOf(mark)), args: [] };
    const variable = this.#name();
    this.#next();
    return { variable };
  }

  #classType(depth: number): TypeSignature {
    const names: string[] = [];
    let args: TypeSignature[];
    do {
      names.push(this.#name());
      args = this.#take("<") ? this.#typesUntil(">", depth + 1) : [];
    } while (this.#next() === ".");
    return { name: scalaNameOf(names.reduce((outer, inner) => `${outer.replace(/\$$/, "")}$${inner}`)), args };
  }

  #typeParams(): string[] {
    const names: string[] = [];
    while (!this.#take(">")) {
      names.push(this.#name());
      if (this.text[this.#at] !== ":") corrupt("a signature is malformed");
      while (this.#take(":")) if (!":>".includes(this.text[this.#at] ?? "")) this.#type(0);
    }
    return names;
  }

  signature(): Signature {
    const typeParams = this.#take("<") ? this.#typeParams() : [];
    const params = this.#take("(") ? this.#typesUntil(")", 0) : [];
    const types = [this.#type(0)];
    while (this.#at < this.text.length && !this.#take("^")) types.push(this.#type(0));
    return { typeParams, params, types };
  }
}

/** Compilers do write malformed signatures, which the JVM ignores. So does this. */
export function parseSignature(text: string | undefined): Signature | undefined {
  try {
    return text === undefined ? undefined : new Parser(text).signature();
  } catch {
    return undefined;
  }
}
