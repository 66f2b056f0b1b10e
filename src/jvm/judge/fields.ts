/** Reads and writes of fields, static ones too. */
import { perObject } from "../../core/memo.js";
import type { MemberRef } from "../read/constant-pool.js";
import { CONSTRUCTOR, is, type JvmClass, type Member, MODULE_FIELD, STRING } from "../read/model.js";
import { isPrimitive, typeOf } from "../read/names.js";
import { narrow } from "./conditions.js";
import { COLLECTIONS } from "./containers.js";
import type { Machine } from "./machine.js";
import { resultOf } from "./summaries.js";
import { CHANGED, type Instance, referencesIn, union, unknownOf, type Value } from "./values.js";

/** The names of the fields that a class assigns anywhere but where it initializes them. Undefined if not known. */
const reassignedIn = perObject((owner: JvmClass): Set<string> | undefined => {
  const names = new Set<string>();
  for (const { name, code } of owner.methods) {
    const instructions = code ? code()?.instructions : [];
    if (!instructions) return undefined;
    const initializing = { [CONSTRUCTOR]: "putField", "<clinit>": "putStatic" }[name];
    for (const instruction of instructions) {
      const isWrite = instruction.op === "putField" || instruction.op === "putStatic";
      if (isWrite && instruction.op !== initializing) names.add(instruction.field.name);
    }
  }
  return names;
});

/** A volatile field may be set through an updater. */
export function isEffectivelyFinal(field: Member): boolean {
  if (!is(field, "private") || is(field, "volatile") || field.owner.hasNestmates) return false;
  return reassignedIn(field.owner)?.has(field.name) === false;
}

function isAssignedOnce(field: Member): boolean {
  return is(field, "final") || field.name === MODULE_FIELD || isEffectivelyFinal(field);
}

export class Fields {
  constructor(readonly machine: Machine) {}

  /** The fields of a catalogued class or a collection are not followed. */
  #followed(ref: MemberRef): Member | undefined {
    const field = this.machine.member(ref);
    return field?.owner.origin.from === "jar" && !COLLECTIONS.has(field.owner.name) ? field : undefined;
  }

  get(objects: Value, ref: MemberRef): Value {
    const { heap, loader } = this.machine;
    const type = typeOf(ref.descriptor);
    const field = this.#followed(ref);
    const values = referencesIn(objects).map((object) =>
      field && object.kind === "instance" ? heap.read(object, field) : unknownOf(type),
    );
    if (values.length === 0) return unknownOf(type);
    return isPrimitive(type) ? values.reduce(union) : narrow(loader, values.reduce(union), type);
  }

  /** A field as it is serialized. That it may have been changed is no reason to suspect its declared type. */
  written(object: Instance, field: Member): Value {
    const value = this.machine.heap.read(object, field);
    const type = typeOf(field.descriptor);
    return value.map((atom) => (atom === CHANGED ? { kind: "opaque", type, isGuess: true } : atom));
  }

  put(objects: Value, ref: MemberRef, value: Value): void {
    const { heap } = this.machine;
    const field = this.#followed(ref);
    const targets = referencesIn(objects);
    for (const object of targets) {
      if (!field || object.kind === "opaque") heap.escape(value);
      else heap.write(object, field, targets.length === 1 ? value : union(heap.read(object, field), value));
    }
  }

  getStatic(ref: MemberRef): Value {
    const { machine } = this;
    const type = typeOf(ref.descriptor);
    const field = isPrimitive(type) || type === STRING ? undefined : machine.member(ref);
    if (field?.summary) return resultOf(machine, field.summary, type, []);
    // An object is missing only while it is being made.
    if (field?.name === MODULE_FIELD && field.owner.origin.from === "catalog")
      return [{ kind: "opaque", type, exact: true }];
    const statics =
      field?.owner.origin.from === "jar" && isAssignedOnce(field) ? machine.staticsOf(field.owner) : undefined;
    return (field && statics?.cells.get(field)) || unknownOf(type);
  }

  putStatic(ref: MemberRef, value: Value): void {
    const { heap, initializing } = this.machine;
    const field = this.machine.member(ref);
    if (field && initializing?.type === field.owner.name && isAssignedOnce(field))
      heap.write(initializing, field, value);
    else heap.escape(value);
  }
}
