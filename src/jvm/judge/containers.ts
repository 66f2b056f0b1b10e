/** Arrays, the JDK's collections and the stream that a hook writes to: objects that are known by what is put in them. */
import { CONSTRUCTOR, is, type JvmClass, type Member } from "../read/model.js";
import { elementOf, isArray, isPrimitive, methodTypeOf } from "../read/names.js";
import { narrow } from "./conditions.js";
import type { Machine } from "./machine.js";
import {
  CHANGED,
  type Instance,
  literalIn,
  NULL,
  referencesIn,
  type Slot,
  slotFor,
  UNKNOWN,
  union,
  unknownOf,
  type Value,
} from "./values.js";

/** Each of these writes its elements, its comparator or its defaults, and nothing else that could fail. */
export const COLLECTIONS = new Set(
  [
    ...["ArrayDeque", "ArrayList", "LinkedList", "PriorityQueue", "Stack", "Vector"],
    ...["HashSet", "LinkedHashSet", "TreeSet"],
    ...["EnumMap", "HashMap", "Hashtable", "IdentityHashMap", "LinkedHashMap", "Properties", "TreeMap"],
    ...["ConcurrentHashMap", "ConcurrentLinkedQueue", "CopyOnWriteArrayList", "CopyOnWriteArraySet"].map(
      (name) => `concurrent/${name}`,
    ),
  ].map((name) => `java/util/${name}`),
);
const ADDS = /^(add|offer)(First|Last|Element)?$|^(push|put|setProperty)$/;
const COPIES = /^(addAll|putAll)$/;
const KEPT_WHOLE = /\/(Comparator|Class|Properties)$/;
const READS = /^(get|getFirst|getLast|getProperty|peek|elementAt)$/;
const ASKS = /^(size|isEmpty|contains\w*|indexOf|lastIndexOf|ensureCapacity|trimToSize|equals|hashCode|toString)$/;

/** The element at a known index or under a known key, which a later write replaces. */
interface KeyedSlot extends Slot {
  key?: number | string;
}

function slotAt({ heap }: Machine, object: Instance, key: number | string | undefined): KeyedSlot {
  const known = key === undefined ? undefined : heap.slotsOf(object).find((slot: KeyedSlot) => slot.key === key);
  return known ?? { ...slotFor("element", false), key };
}

function contentsOf({ heap }: Machine, object: Instance): Value {
  return heap.slotsOf(object).reduce((all: Value, slot) => union(all, heap.read(object, slot)), [NULL]);
}

export function getElement(machine: Machine, arrays: Value, index: Value): Value {
  const key = literalIn(index);
  const elements = referencesIn(arrays).map((array) => {
    if (!isArray(array.type)) return UNKNOWN;
    if (array.kind === "opaque" || array.isSummarized) return unknownOf(elementOf(array.type));
    const isKeyed = key !== undefined && machine.heap.slotsOf(array).every((slot: KeyedSlot) => slot.key !== undefined);
    const held = isKeyed ? machine.heap.read(array, slotAt(machine, array, key)) : contentsOf(machine, array);
    return narrow(machine.loader, machine.heap.owns(array) ? held : union(held, UNKNOWN), elementOf(array.type));
  });
  return elements.length > 0 ? elements.reduce(union) : UNKNOWN;
}

export function putElement(machine: Machine, arrays: Value, index: Value, value: Value): void {
  const { heap } = machine;
  const [array, ...others] = referencesIn(arrays);
  if (array?.kind !== "instance" || others.length > 0) {
    heap.escape([...arrays, ...value]);
    return;
  }
  const key = literalIn(index);
  // Any element may be the one that is replaced.
  const replaceable = heap.slotsOf(array).filter((slot: KeyedSlot) => key === undefined || slot.key === undefined);
  for (const slot of replaceable) heap.write(array, slot, union(heap.read(array, slot), value));
  heap.write(array, slotAt(machine, array, key), value);
}

export function isCollection(machine: Machine, type: string): boolean {
  return machine.hierarchy(type).classes.some(({ name }) => COLLECTIONS.has(name));
}

function copyInto(machine: Machine, collection: Instance, type: string, source: Value): void {
  const { heap } = machine;
  if (KEPT_WHOLE.test(type)) {
    heap.write(collection, slotFor("element", true), source);
    return;
  }
  const [from, ...others] = referencesIn(source);
  const isKnown = from?.kind === "instance" && !from.isOpen && others.length === 0 && isCollection(machine, from.type);
  const elements = isKnown ? heap.slotsOf(from).map((slot) => heap.read(from, slot)) : [UNKNOWN];
  for (const element of elements) heap.write(collection, slotFor("element", false), element);
  if (!isKnown) heap.escape(source);
}

/** Undefined for a method whose result is not known here. */
export function callCollection(
  machine: Machine,
  method: Member,
  collection: Instance,
  args: Value[],
): Value | undefined {
  const { heap } = machine;
  const { params, result } = methodTypeOf(method.descriptor);
  const given = params.flatMap((type, at) => (isPrimitive(type) ? [] : [{ type, value: args[at] ?? UNKNOWN }]));
  if (method.name === CONSTRUCTOR || COPIES.test(method.name)) {
    for (const { type, value } of given) copyInto(machine, collection, type, value);
  } else if (ADDS.test(method.name)) {
    for (const [at, { value }] of given.entries()) {
      const key = at === 1 ? literalIn(args[0] ?? UNKNOWN) : undefined;
      heap.write(collection, slotAt(machine, collection, key), value);
    }
  } else if (READS.test(method.name)) {
    return narrow(machine.loader, union([CHANGED], contentsOf(machine, collection)), result);
  } else if (!ASKS.test(method.name)) {
    heap.write(collection, slotFor("element", false), UNKNOWN);
    heap.escape([collection]);
    return undefined;
  }
  return unknownOf(result);
}

export function writtenFields(level: JvmClass): Member[] {
  return level.fields.filter((field) => !is(field, "static") && !is(field, "transient") && field.descriptor.length > 1);
}

/** The fields are copied as they are now, since a hook may clear one and restore it afterwards. */
export function callStream(machine: Machine, name: string, stream: Instance, [value = UNKNOWN]: Value[]): void {
  const { heap, fields } = machine;
  if (name === "writeObject" || name === "writeUnshared") heap.write(stream, slotFor("written", true), value);
  else if (name === "putFields") heap.escape([stream]);
  else if (name === "defaultWriteObject" && stream.due) {
    const { subject, level } = stream.due;
    for (const field of writtenFields(level)) {
      heap.write(stream, slotFor("field", true, field.name), fields.written(subject, field));
    }
  }
}
