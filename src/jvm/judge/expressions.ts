/** Evaluates the expressions that the Scala side hands over, choosing among overloads as far as their types allow. */

import type { LibraryExpression, LibraryVerdict } from "../../core/classpath.js";
import type { Dispatch } from "../read/bytecode.js";
import {
  CONSTRUCTOR,
  is,
  isVisible,
  type JvmClass,
  type Member,
  MODULE_FIELD,
  OBJECT,
  SERIALIZABLE,
  STRING,
} from "../read/model.js";
import { elementOf, encodeName, INT, isArray, isPrimitive, methodTypeOf, PRIMITIVES } from "../read/names.js";
import { mainClass, mayTakeRepeated } from "../read/symbols.js";
import { exactTypeOf } from "./conditions.js";
import { putElement } from "./containers.js";
import type { Machine } from "./machine.js";
import {
  type Instance,
  literalOf,
  MAYBE_NULL,
  NULL,
  type Opaque,
  PRIMITIVE,
  type Reference,
  referencesIn,
  UNKNOWN,
  unknownOf,
  type Value,
} from "./values.js";

type Of<Op> = Extract<LibraryExpression, { op: Op }>;

/** Each widens to those after it. */
const NUMBERS = [";B", ";S", ";C", ";I", ";J", ";F", ";D"];
const BOXES: Record<string, string> = { ";Z": "Boolean", ";C": "Character", ";I": "Integer" };
const PRIMITIVE_NAMED = new Map([...PRIMITIVES].map(([type, name]) => [name, type]));

/** `type` is as the compiler sees it, if that is known. */
interface Argument {
  value: Value;
  type?: string;
}

/** A way to call a method. `params` has a type for each argument. */
interface Candidate {
  method: Member;
  params: string[];
  isRepeated: boolean;
}

function boxOf(primitive: string): string {
  return `java/lang/${BOXES[primitive] ?? PRIMITIVES.get(primitive)?.slice("scala.".length)}`;
}

function literalType({ value, type }: Of<"literal">): string | undefined {
  if (typeof value === "number") return PRIMITIVE_NAMED.get(type ?? "") ?? (Number.isInteger(value) ? INT : ";D");
  if (typeof value === "string") return type === "scala.Char" ? ";C" : STRING;
  return value === null ? undefined : ";Z";
}

function literalValue(literal: Of<"literal">): Value {
  const type = literalType(literal);
  if (type === STRING) return literalOf(STRING, String(literal.value));
  if (type === INT || type === ";Z") return literalOf(INT, Number(literal.value));
  return type ? PRIMITIVE : [NULL];
}

/** In the order in which a compiler would prefer them: as declared, with repeated arguments, with some left out. */
function waysToCall(method: Member, count: number): (Candidate | false)[] {
  const { params } = methodTypeOf(method.descriptor);
  const last = params.at(-1) ?? OBJECT;
  const repeated = Array.from({ length: count }, (_, at) => {
    if (at < params.length - 1) return params[at] ?? OBJECT;
    return isArray(last) ? elementOf(last) : OBJECT;
  });
  return [
    params.length === count && { method, params, isRepeated: false },
    mayTakeRepeated(method) && count >= params.length - 1 && { method, params: repeated, isRepeated: true },
    method.owner.isScala && count < params.length && { method, params: params.slice(0, count), isRepeated: false },
  ];
}

export class Evaluator {
  constructor(readonly machine: Machine) {}

  /** The class that a Scala name stands for as a type. */
  typeNamed(name: string): string | undefined {
    // The Scala library has a class file for Array, which no array is an instance of.
    if (name === "scala.Array") return undefined;
    return PRIMITIVE_NAMED.get(name) ?? mainClass(this.machine.loader, name)?.name;
  }

  evaluate(expression: LibraryExpression): Value {
    const { machine } = this;
    switch (expression.op) {
      case "literal":
        return literalValue(expression);
      case "value":
        return this.#given(expression);
      case "new": {
        const type = machine.loader.named(expression.class).type;
        return type && !is(type, "abstract")
          ? this.construct(machine.heap.allocate(type.name), expression.args)
          : UNKNOWN;
      }
      case "object":
        return this.#object(machine.loader.named(expression.class).module);
      case "static":
        return this.#static(expression);
      case "call":
        return this.#callOn(this.evaluate(expression.receiver), expression.member, expression.args);
      case "after": {
        const value = this.evaluate(expression.value);
        for (const { member, args } of expression.calls) this.#callOn(value, member, args);
        return value;
      }
    }
  }

  #given({ type: name, exact, serializes, tag }: Of<"value">): Value {
    const known = name === undefined ? undefined : this.typeNamed(name);
    const atom: Opaque = { kind: "opaque", type: known ?? OBJECT, exact: exact && known !== undefined, tag };
    if (isPrimitive(atom.type)) return PRIMITIVE;
    const culprit = { class: name ?? "java.lang.Object", path: [] };
    const verdicts: Record<string, LibraryVerdict> = { yes: { serializes: "yes" }, no: { serializes: "no", culprit } };
    atom.verdict = verdicts[serializes];
    return serializes === "no" || exact ? [atom] : [atom, MAYBE_NULL];
  }

  #object(module: JvmClass | undefined): Value {
    if (!module) return UNKNOWN;
    const type = module.name;
    const value = this.machine.fields.getStatic({ owner: type, name: MODULE_FIELD, descriptor: `L${type};` });
    return referencesIn(value).map((atom) => (atom.kind === "opaque" ? { ...atom, type, exact: true } : atom));
  }

  construct(object: Instance, args: LibraryExpression[]): Value {
    const methods = this.#members(object.type, CONSTRUCTOR).filter(({ owner }) => owner.name === object.type);
    const given = this.#arguments(args);
    const candidates = this.#choose(methods, given);
    if (candidates.length === 0) object.isOpen = true;
    return this.#invoke(candidates, "special", [[object]], given).length > 0 ? [object] : [];
  }

  #static({ class: name, member, args }: Of<"static">): Value {
    const { type, module } = this.machine.loader.named(name);
    if (module) return this.#callOn(this.#object(module), member, args);
    const statics = this.#members(type?.name ?? OBJECT, encodeName(member)).filter((one) => is(one, "static"));
    const field = args ? undefined : statics.find(({ descriptor }) => !descriptor.startsWith("("));
    if (field) return this.machine.fields.getStatic({ ...field, owner: field.owner.name });
    const given = this.#arguments(args);
    return this.#invoke(this.#choose(statics, given), "static", [], given);
  }

  #callOn(receivers: Value, member: string, args: LibraryExpression[] | undefined): Value {
    const given = this.#arguments(args);
    const references = referencesIn(receivers);
    if (references.length === 0) return UNKNOWN;
    return this.machine.eachOf(references, (receiver: Reference) => {
      const members = this.#members(receiver.type, encodeName(member)).filter((one) => !is(one, "static"));
      const field = args ? undefined : members.find(({ descriptor }) => !descriptor.startsWith("("));
      if (field) return this.machine.fields.get([receiver], { ...field, owner: field.owner.name });
      return this.#invoke(this.#choose(members, given), "virtual", [[receiver]], given);
    });
  }

  /** The nearest of each list of parameters. */
  #members(type: string, name: string): Member[] {
    const named = this.machine.hierarchy(type).classes.flatMap((owner) => [...owner.fields, ...owner.methods]);
    const members = named.filter((member) => member.name === name && isVisible(member) && !is(member, "synthetic"));
    const paramsOf = ({ descriptor }: Member) => descriptor.slice(0, descriptor.indexOf(")") + 1);
    return members.filter((member) => members.find((other) => paramsOf(other) === paramsOf(member)) === member);
  }

  #arguments(args: LibraryExpression[] = []): Argument[] {
    return args.map((arg) => {
      const value = this.#withoutDoubt(this.evaluate(arg));
      if (arg.op === "literal") return { value, type: literalType(arg) };
      if (arg.op === "value") return { value, type: arg.type === undefined ? undefined : this.typeNamed(arg.type) };
      const types = new Set(referencesIn(value).map(({ type }) => type));
      const [type = OBJECT] = types;
      return { value, type: types.size > 1 || type === OBJECT || isPrimitive(type) ? undefined : type };
    });
  }

  /** What would be a "no" if it were shipped is taken not to be null as an argument either. */
  #withoutDoubt(value: Value): Value {
    const { loader } = this.machine;
    const type = exactTypeOf(loader, value);
    return type && loader.isSubtype(type, SERIALIZABLE) === false ? value.filter((atom) => atom !== MAYBE_NULL) : value;
  }

  #fits(type: string, param: string): boolean | undefined {
    if (isPrimitive(param)) {
      return (
        type === param ||
        type === boxOf(param) ||
        (NUMBERS.includes(type) && NUMBERS.indexOf(param) > NUMBERS.indexOf(type))
      );
    }
    return this.machine.loader.isSubtype(isPrimitive(type) ? boxOf(type) : type, param);
  }

  /** Those that a compiler might choose. */
  #choose(members: Member[], given: Argument[]): Candidate[] {
    const ways = members
      .filter(({ descriptor }) => descriptor.startsWith("("))
      .map((method) => waysToCall(method, given.length));
    const applies = ({ params }: Candidate) =>
      given.every(({ type }, at) => type === undefined || this.#fits(type, params[at] ?? OBJECT) !== false);
    const [declared = [], repeated = [], shortened = []] = [0, 1, 2].map((rank) =>
      ways.flatMap((way) => way[rank] || []).filter(applies),
    );
    // An argument of unknown type may fit only as one of several.
    const isTyped = given.every(({ type }) => type !== undefined);
    const longer = [...repeated, ...shortened];
    if (!isTyped) return declared.length > 0 ? [...declared, ...repeated] : longer;
    const fitting = declared.length > 0 ? declared : longer;
    const isNarrower = (a: Candidate, b: Candidate) =>
      a.params.every((type, at) => this.#fits(type, b.params[at] ?? OBJECT));
    return fitting.filter((one) => !fitting.some((other) => isNarrower(other, one) && !isNarrower(one, other)));
  }

  #invoke(candidates: Candidate[], dispatch: Dispatch, receiver: Value[], given: Argument[]): Value {
    const { machine } = this;
    const values = given.map(({ value }) => value);
    if (candidates.length === 0) {
      machine.heap.escape([...receiver, ...values].flat());
      return UNKNOWN;
    }
    return machine.eachOf(candidates, ({ method, isRepeated }) => {
      const site = { ...method, ...methodTypeOf(method.descriptor), owner: method.owner.name, dispatch };
      const args = site.params.map((type, at) => {
        if (isRepeated && at === site.params.length - 1) return this.#packed(type, values.slice(at));
        return (
          values[at] ?? unknownOf(type).map((atom) => (atom.kind === "opaque" ? { ...atom, isGuess: true } : atom))
        );
      });
      return machine.call(site, [...receiver, ...args]);
    });
  }

  #packed(type: string, values: Value[]): Value {
    const { machine } = this;
    const array = machine.heap.allocate(isArray(type) ? type : `[L${OBJECT};`);
    for (const [at, value] of values.entries()) putElement(machine, [array], literalOf(INT, at), value);
    if (isArray(type)) return [array];
    // Scala wraps the array in a Seq, of a class that depends on its version.
    const sequence = machine.heap.allocate(type, { exact: false, isOpen: true, isSummarized: true });
    machine.heap.write(sequence, { path: [], isFinal: true }, [array]);
    return [sequence];
  }
}
