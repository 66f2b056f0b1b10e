/**
 * The objects of one question. Each write makes a new version of the heap, and the objects show one version at a
 * time: moving to another undoes and redoes the writes between them. So a branch copies nothing.
 */
import { addTo } from "../../core/collections.js";
import { is, type Member } from "../read/model.js";
import { INT, isPrimitive, typeOf } from "../read/names.js";
import {
  type Cell,
  type Instance,
  isSlot,
  literalOf,
  NULL,
  type Slot,
  UNKNOWN,
  union,
  unknownOf,
  type Value,
} from "./values.js";

interface Write {
  object: Instance;
  cell: Cell;
  before: Value | undefined;
  after: Value;
}

export interface Version {
  parent?: Version;
  depth: number;
  write?: Write;
}

/** An object has this cell in the versions in which it exists. It holds nothing. */
const BIRTH: Slot = { path: [], isFinal: true };

function put(object: Instance, cell: Cell, value: Value | undefined): void {
  if (value) object.cells.set(cell, value);
  else object.cells.delete(cell);
}

function distinctPlaces(writes: Write[]): Write[] {
  const seen = new Map<Instance, Cell[]>();
  return writes.filter(({ object, cell }) => {
    const isFirst = !seen.get(object)?.includes(cell);
    if (isFirst) addTo(seen, object, cell);
    return isFirst;
  });
}

function initialValue(object: Instance, cell: Cell): Value {
  if (isSlot(cell)) return [NULL];
  const type = typeOf(cell.descriptor);
  if (object.isOpen) return unknownOf(type);
  return isPrimitive(type) ? literalOf(INT, 0) : [NULL];
}

export class Heap {
  version: Version = { depth: 0 };

  constructor(
    readonly spend: (steps: number) => void,
    readonly isEffectivelyFinal: (field: Member) => boolean,
  ) {}

  allocate(type: string, traits?: Partial<Instance>): Instance {
    const object: Instance = { kind: "instance", type, exact: true, cells: new Map(), home: this, ...traits };
    this.write(object, BIRTH, []);
    return object;
  }

  /** Whether nothing but the code that was followed can have changed it. */
  owns(object: Instance): boolean {
    return object.home === this && !object.escaped;
  }

  read(object: Instance, cell: Cell): Value {
    const value = object.cells.get(cell) ?? initialValue(object, cell);
    if (this.owns(object)) return value;
    const isFinal = isSlot(cell) ? cell.isFinal : is(cell, "final") || this.isEffectivelyFinal(cell);
    return isFinal ? value : union(value, UNKNOWN);
  }

  slotsOf(object: Instance): Slot[] {
    this.spend(object.cells.size);
    return [...object.cells.keys()].filter(isSlot).filter((slot) => slot !== BIRTH);
  }

  write(object: Instance, cell: Cell, after: Value): void {
    if (!this.owns(object)) this.escape(after);
    if (object.home !== this) return;
    const write = { object, cell, before: object.cells.get(cell), after };
    this.version = { parent: this.version, depth: this.version.depth + 1, write };
    put(object, cell, after);
  }

  /** Hands a value, and all that it leads to, to code that is not followed. It holds in every version. */
  escape(value: Value): void {
    const queue = [...value];
    for (const atom of queue) {
      if (atom.kind !== "instance" || !this.owns(atom)) continue;
      atom.escaped = true;
      this.spend(atom.cells.size);
      for (const held of atom.cells.values()) queue.push(...held);
    }
  }

  #routeTo(target: Version) {
    const [undo, redo]: [Write[], Write[]] = [[], []];
    for (let [from, to]: (Version | undefined)[] = [this.version, target]; from && to && from !== to; ) {
      if (from.depth >= to.depth && from.write) {
        undo.push(from.write);
        from = from.parent;
      } else {
        if (to.write) redo.push(to.write);
        to = to.parent;
      }
    }
    this.spend((undo.length + redo.length) >> 2);
    return { undo, redo: redo.reverse() };
  }

  moveTo(target: Version): void {
    if (target === this.version) return;
    const { undo, redo } = this.#routeTo(target);
    for (const { object, cell, before } of undo) put(object, cell, before);
    for (const { object, cell, after } of redo) put(object, cell, after);
    this.version = target;
  }

  /** What a cell holds in this version: nothing at all, if its object was not made on the way here. */
  #held(object: Instance, cell: Cell): Value {
    return object.cells.get(cell) ?? (object.cells.has(BIRTH) ? initialValue(object, cell) : []);
  }

  /**
   * Moves to a version that covers both. Tells whether a place that `first` has may hold more than it did: new objects
   * and new elements do not count, or a loop that makes them would never come to rest.
   */
  join(first: Version, second: Version, merge = union): boolean {
    this.moveTo(second);
    if (first === second) return false;
    const { undo, redo } = this.#routeTo(first);
    const touched = distinctPlaces([...undo, ...redo]);
    const others = touched.map(({ object, cell }) => this.#held(object, cell));
    this.moveTo(first);
    const merged = touched.map(({ object, cell }, at) => {
      const own = this.#held(object, cell);
      const isNew = own.length === 0 || (isSlot(cell) && !object.cells.has(cell));
      return { object, cell, isNew, own, value: (isNew ? union : merge)(own, others[at] ?? own) };
    });
    for (const { object, cell, own, value } of merged) {
      if (cell === BIRTH ? !object.cells.has(BIRTH) : value !== own) this.write(object, cell, value);
    }
    return merged.some(({ isNew, own, value }) => !isNew && value !== own);
  }
}
