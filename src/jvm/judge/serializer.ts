/** Does what ObjectOutputStream does, on abstract values. */

import type { Culprit, FieldStep } from "../../core/classpath.js";
import { is, isVisible, type JvmClass, type Member, OBJECT, SERIALIZABLE, STRING } from "../read/model.js";
import { elementOf, isArray, isPrimitive, methodTypeOf, packageOf, scalaNameOf } from "../read/names.js";
import { COLLECTIONS, writtenFields } from "./containers.js";
import { allOf, behind, CANNOT_TELL, doubted, type Finding, LIKELY_YES, oneOf, YES } from "./findings.js";
import { implementationsOf } from "./implementations.js";
import type { Machine } from "./machine.js";
import {
  CHANGED,
  type Instance,
  MAYBE_NULL,
  NULL,
  type Opaque,
  type Reference,
  referencesIn,
  slotFor,
  type Value,
} from "./values.js";

const MAX_DEPTH = 40;
const STREAM = "java/io/ObjectOutputStream";
export const EXTERNALIZABLE = "java/io/Externalizable";
const WRITTEN_AS_IS = [STRING, "java/lang/Class"];

/** The `writeReplace` that ObjectOutputStream would call. */
export function replacerOf(machine: Machine, type: string): Member | undefined {
  const method = machine.member({ owner: type, name: "writeReplace", descriptor: `()L${OBJECT};` });
  if (!method || is(method, "static") || is(method, "abstract") || is(method.owner, "interface")) return undefined;
  if (is(method, "private")) return method.owner.name === type ? method : undefined;
  return isVisible(method) || packageOf(method.owner.name) === packageOf(type) ? method : undefined;
}

export class Serializer {
  /** An object that is under way counts as written, as in the stream. */
  readonly #written = new Map<Instance | string, Finding>();
  #depth = 0;

  constructor(readonly machine: Machine) {}

  /** The value that is shipped. That it is null needs evidence, or nothing but a `new` would ever be a "no". */
  judge(value: Value): Finding {
    const references = referencesIn(value);
    if (value.length === 0) return CANNOT_TELL;
    const finding = oneOf(references.map((atom) => this.#reference(atom)));
    return value.includes(NULL) ? doubted(finding, "may-be-null") : finding;
  }

  #named(type: string): { class: string; artifact?: string } {
    const artifact = this.machine.loader.load(type)?.origin.artifact;
    return { class: scalaNameOf(type), ...(artifact && { artifact }) };
  }

  #culprit(atom: Reference): Culprit {
    const isLambda = atom.kind === "instance" && atom.lambda !== undefined;
    return { ...this.#named(atom.type), ...(isLambda && { isLambda }), path: [] };
  }

  #no(atom: Reference): Finding {
    return { verdict: { serializes: "no", culprit: this.#culprit(atom) }, kept: [] };
  }

  /** A value that is held at the end of a path. */
  #held(path: FieldStep[], value: Value): Finding {
    if (this.#depth >= MAX_DEPTH) return CANNOT_TELL;
    this.#depth++;
    const last = path.at(-1);
    const alternatives = referencesIn(value).map((atom) => {
      const finding = this.#reference(atom);
      if (!last || (!("culprit" in finding.verdict) && finding.kept.length === 0)) return finding;
      const { via, field } = last;
      return behind([...path.slice(0, -1), { via, ...(field && { field }), ...this.#named(atom.type) }], finding);
    });
    this.#depth--;
    const finding = oneOf(alternatives);
    if (alternatives.length === value.length) return finding;
    const unsure = doubted(finding, last?.via === "element" ? "may-be-empty" : "may-be-null");
    // Whether a tagged value is null is for the Scala side to say.
    const isOnlyUnproven = value.every((atom) => atom.kind !== "null" || atom === MAYBE_NULL);
    return isOnlyUnproven ? { ...unsure, kept: finding.kept } : unsure;
  }

  #reference(atom: Reference): Finding {
    this.machine.spend(1);
    if (atom.kind === "instance") return this.#once(atom, () => this.#instance(atom));
    const { verdict } = atom.verdict ? { verdict: atom.verdict } : this.#declared(atom);
    const { tag } = atom;
    if (tag === undefined)
      return { verdict: atom.isGuess && "culprit" in verdict ? CANNOT_TELL.verdict : verdict, kept: [] };
    const tagged = "culprit" in verdict ? { ...verdict, culprit: { ...verdict.culprit, tag } } : verdict;
    return { verdict: tagged, kept: [{ tag, path: [], surely: true }] };
  }

  #once(key: Instance | string, judge: () => Finding): Finding {
    if (!this.#written.has(key)) {
      this.#written.set(key, YES);
      this.#written.set(key, judge());
    }
    return this.#written.get(key) ?? YES;
  }

  #isSerializable(type: string): boolean | undefined {
    if (!isArray(type)) this.machine.hierarchy(type);
    return this.machine.loader.isSubtype(type, SERIALIZABLE);
  }

  #isAlwaysWritten(type: string): boolean {
    return (
      isPrimitive(type) ||
      WRITTEN_AS_IS.includes(type) ||
      this.machine.loader.isSubtype(type, "java/lang/Enum") === true
    );
  }

  /** A value of which only the type is known. */
  #declared(atom: Opaque): Finding {
    if (this.#isAlwaysWritten(atom.type)) return YES;
    if (isArray(atom.type)) {
      return allOf([
        this.#held(slotFor("element", false).path, [{ kind: "opaque", type: elementOf(atom.type) }, NULL]),
      ]);
    }
    const isSerializable = atom === CHANGED ? undefined : this.#isSerializable(atom.type);
    const type = this.machine.loader.load(atom.type);
    if (!type || isSerializable === undefined) return CANNOT_TELL;
    const isExact = atom.exact || is(type, "final");
    if (!isSerializable) return isExact ? this.#no(atom) : this.#openType(atom, type);
    // What a type might hold says too little about a subclass, or about something that holds it in turn.
    if (!isExact) return LIKELY_YES;
    const finding = type.verdict
      ? { verdict: type.verdict, kept: [] }
      : this.#once(type.name, () => this.#anyInstance(type));
    return this.#depth > 0 && "culprit" in finding.verdict ? LIKELY_YES : finding;
  }

  #anyInstance(type: JvmClass): Finding {
    if (type.origin.from === "catalog") return LIKELY_YES;
    return doubted(this.#instance(this.machine.heap.allocate(type.name, { isOpen: true })), "on-some-paths");
  }

  /** Inside a Serializable class, the author has most likely seen to it that such a field can be written. */
  #openType(atom: Opaque, type: JvmClass): Finding {
    const implementations = this.#depth > 0 ? "open" : implementationsOf(this.machine.loader, type);
    if (implementations === "open") return CANNOT_TELL;
    return implementations === "closed" ? this.#no(atom) : doubted(this.#no(atom), "no-serializable-implementation");
  }

  #slots(object: Instance): Finding[] {
    const { heap } = this.machine;
    return heap.slotsOf(object).map((slot) => this.#held(slot.path, heap.read(object, slot)));
  }

  #instance(object: Instance): Finding {
    if (object.isSummarized) return this.#summarized(object);
    if (this.#isAlwaysWritten(object.type)) return YES;
    const isSerializable = object.lambda?.isSerializable || this.#isSerializable(object.type);
    if (!isSerializable) return isSerializable === false ? this.#no(object) : CANNOT_TELL;
    if (object.lambda || isArray(object.type)) return this.#withSlots(object, []);
    const replacer = replacerOf(this.machine, object.type);
    const isCatalogued = this.machine.loader.load(object.type)?.origin.from === "catalog";
    // A subclass does not inherit a private one.
    const isReplaced = replacer && !isCatalogued && (object.exact || isVisible(replacer));
    return isReplaced ? this.#replaced(object, replacer) : this.#contents(object);
  }

  /** The verdict of its summary is in a slot with no path, and is not one on a part. */
  #summarized(object: Instance): Finding {
    const [own = CANNOT_TELL, ...parts] = this.#slots(object);
    if (object.exact && this.#isSerializable(object.type) === false) return this.#no(object);
    const { heap } = this.machine;
    const [first] = heap.slotsOf(object).flatMap((slot) => object.cells.get(slot) ?? []);
    const stated = first?.kind === "opaque" ? first.verdict : undefined;
    // No later change can help a class that is not Serializable.
    if (stated && "culprit" in stated && stated.culprit.path.length === 0) return { verdict: stated, kept: [] };
    const whole = allOf([own, ...parts]);
    const isUnknown = stated?.serializes === "unknown" && !("culprit" in whole.verdict);
    return isUnknown ? { ...whole, verdict: stated } : whole;
  }

  #withSlots(object: Instance, parts: Finding[]): Finding {
    const mayHaveGrown = !object.lambda && !this.machine.heap.owns(object) && isArray(object.type);
    const any = mayHaveGrown ? [this.#reference({ kind: "opaque", type: object.type, isGuess: true })] : [];
    return allOf([...parts, ...this.#slots(object), ...any]);
  }

  #callHook(hook: Member, args: Value[]): Value {
    const site = { ...hook, owner: hook.owner.name, ...methodTypeOf(hook.descriptor) };
    return this.machine.call({ ...site, dispatch: "special" }, args);
  }

  #throwing(object: Instance): Finding {
    return doubted(this.#no(object), "hook-throws");
  }

  #replaced(object: Instance, replacer: Member): Finding {
    const replacement = this.#callHook(replacer, [[object]]);
    if (replacement.length === 0) return this.#throwing(object);
    // One of the same class is not replaced again.
    const findings = replacement.map((atom) =>
      atom.kind === "instance" && atom.type === object.type && !atom.isSummarized
        ? this.#contents(atom)
        : allOf([this.#held(slotFor("written", true).path, [atom])]),
    );
    return oneOf(findings);
  }

  #contents(object: Instance): Finding {
    const { machine } = this;
    const { classes, names, isComplete } = machine.hierarchy(object.type);
    const levels = classes.filter((level) => !is(level, "interface") && this.#isSerializable(level.name));
    const external = { owner: object.type, name: "writeExternal", descriptor: "(Ljava/io/ObjectOutput;)V" };
    const writer = names.has(EXTERNALIZABLE) ? machine.member(external) : undefined;
    if (writer?.owner.origin.from === "jar") return this.#throughHook(object, writer);
    const parts = levels.map((level) => this.#level(object, level));
    const finding = this.#withSlots(object, parts);
    // A missing parent may have a hook that writes something else.
    const isSure = isComplete && (writer !== undefined || !names.has(EXTERNALIZABLE));
    return isSure ? finding : oneOf([finding, CANNOT_TELL]);
  }

  /** The fields that one class declares. Those of a collection or a catalogued class are in the object's slots. */
  #level(object: Instance, level: JvmClass): Finding {
    const isUntouched = !object.isOpen && this.machine.heap.owns(object);
    if (level.origin.from === "catalog") return isUntouched || level.verdict?.serializes === "yes" ? YES : LIKELY_YES;
    if (COLLECTIONS.has(level.name)) return isUntouched ? YES : LIKELY_YES;
    const hook = level.methods.find(
      ({ name, descriptor }) => name === "writeObject" && descriptor === `(L${STREAM};)V`,
    );
    const choosesFields = level.fields.some(({ name }) => name === "serialPersistentFields");
    if (choosesFields) return writtenFields(level).length === 0 && !hook ? YES : LIKELY_YES;
    if (hook && is(hook, "private") && !is(hook, "static")) return this.#throughHook(object, hook);
    const written = (field: Member) => this.machine.fields.written(object, field);
    return allOf(
      writtenFields(level).map((field) => this.#held(slotFor("field", true, field.name).path, written(field))),
    );
  }

  #throughHook(subject: Instance, hook: Member): Finding {
    const stream = this.machine.heap.allocate(STREAM, { due: { subject, level: hook.owner } });
    if (this.#callHook(hook, [[subject], [stream]]).length === 0) return this.#throwing(subject);
    return allOf([...this.#slots(stream), stream.escaped ? LIKELY_YES : YES]);
  }
}
