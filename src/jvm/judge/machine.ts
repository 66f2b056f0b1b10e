/**
 * Follows calls for one question, or for one static initializer, within a budget of steps.
 * A call may use half of what its caller has left, so that one that wanders off leaves enough for the rest.
 */

import { cached } from "../../core/memo.js";
import type { CallSite } from "../read/bytecode.js";
import type { MemberRef } from "../read/constant-pool.js";
import type { Hierarchy, Loader } from "../read/loader.js";
import { CONSTRUCTOR, is, type JvmClass, type Member, OBJECT, STRING } from "../read/model.js";
import { INT, isPrimitive, methodTypeOf, VOID, widthOf } from "../read/names.js";
import { narrow } from "./conditions.js";
import { COLLECTIONS, callCollection, callStream, isCollection } from "./containers.js";
import { Fields, isEffectivelyFinal } from "./fields.js";
import { Heap } from "./heap.js";
import { Frame } from "./interpreter.js";
import { callSummarized } from "./summaries.js";
import {
  CHANGED,
  type Instance,
  literalIn,
  type Reference,
  referencesIn,
  UNKNOWN,
  union,
  unknownOf,
  type Value,
} from "./values.js";

/** Calls are followed for this many steps. The methods that are under way may take as many again to finish. */
export const QUESTION_STEPS = 200_000;
/** For a static initializer that a question needs, for one that this needs, and so on. */
const INITIALIZER_STEPS = [30_000, 8_000, 2_000];
const STEPS_TO_FINISH = 20_000;
const STEPS_PER_CLASS = 20;
/** For a call that gives no object: at most it decides a branch, or changes an argument. */
const STEPS_FOR_PRIMITIVE = 1_000;
const MAX_CALL_DEPTH = 48;

/** Their methods keep and change nothing that they are given, and return nothing that is worth following. */
const INERT = /^java\/lang\/(String|StringBuilder|Class|Math|Boolean|Character|Byte|Short|Integer|Long|Float|Double)$/;
const INERT_METHODS = new Set(["getClass", "hashCode", "equals", "toString"]);

const isPartlyKnown = (value: Value) => value[0]?.kind !== "opaque" || literalIn(value) !== undefined;

export class OutOfSteps extends Error {}

interface Initialized {
  statics: Instance | undefined;
  steps: number;
  inexact: ReadonlySet<string>;
}

/** What questions share. Each is a function of the class and the level alone, so the order of questions is no matter. */
export class Runtime {
  readonly initializers = INITIALIZER_STEPS.map((budget, level) =>
    cached((type: JvmClass): Initialized => {
      const machine = new Machine(this, budget, level + 1);
      const statics = machine.initialize(type);
      return { statics, steps: machine.steps, inexact: machine.inexact };
    }),
  );

  constructor(readonly loader: Loader) {}
}

export class Machine {
  readonly loader: Loader;
  readonly heap = new Heap((steps) => this.spend(steps), isEffectivelyFinal);
  readonly fields = new Fields(this);
  readonly inexact = new Set<string>();
  /** Holds the static fields of the class whose initializer this runs. */
  initializing: Instance | undefined;
  steps = 0;
  #limit: number;
  readonly #running: (Member | undefined)[] = [];
  /** Work that is cached is charged as if it were not, but once. */
  readonly #charged = new Set<object>();

  constructor(
    readonly runtime: Runtime,
    readonly budget = QUESTION_STEPS,
    readonly level = 0,
  ) {
    this.loader = runtime.loader;
    this.#limit = budget;
  }

  spend(steps: number): void {
    this.steps += steps;
    if (this.steps > 2 * this.budget + STEPS_TO_FINISH) throw new OutOfSteps();
  }

  /** Whether the call that is under way has used its share. */
  get isSpent(): boolean {
    return this.steps >= this.#limit;
  }

  #charge(work: object, steps: number, inexact: Iterable<string>): void {
    if (this.#charged.has(work)) return;
    this.#charged.add(work);
    for (const artifact of inexact) this.inexact.add(artifact);
    this.spend(steps);
  }

  hierarchy(type: string): Hierarchy {
    const hierarchy = this.loader.hierarchy(type);
    this.#charge(hierarchy, STEPS_PER_CLASS, hierarchy.inexact);
    return hierarchy;
  }

  member(ref: MemberRef): Member | undefined {
    this.hierarchy(ref.owner);
    return this.loader.member(ref);
  }

  /** Undefined if it always throws or takes too long. */
  initialize(type: JvmClass): Instance | undefined {
    const method = type.methods.find(({ name }) => name === "<clinit>");
    try {
      this.initializing = this.heap.allocate(type.name);
      return method && this.run(method, [], true).length > 0 ? this.initializing : undefined;
    } catch (error) {
      if (error instanceof OutOfSteps) return undefined;
      throw error;
    }
  }

  staticsOf(type: JvmClass): Instance | undefined {
    if (this.initializing?.type === type.name) return this.initializing;
    const initialize = this.runtime.initializers[this.level];
    if (!initialize || this.isSpent) return undefined;
    const initialized = initialize(type);
    // Callers keep their share, as an initializer has a budget of its own.
    const steps = this.#charged.has(initialized) ? 0 : initialized.steps;
    this.#limit = Math.min(this.budget, this.#limit + steps);
    this.#charge(initialized, steps, initialized.inexact);
    return initialized.statics;
  }

  /** The receiver, if there is one, is the first argument. The last call of a method may use all that is left. */
  call(site: CallSite, args: Value[], isLast = false): Value {
    if (INERT.test(site.owner) || (site.dispatch !== "static" && INERT_METHODS.has(site.name))) {
      return site.result === STRING && site.owner !== "java/lang/Class"
        ? [{ kind: "opaque", type: STRING }]
        : unknownOf(site.result);
    }
    if (site.dispatch === "static") return this.#callMethod(site, this.member(site), args, isLast);
    const receivers = referencesIn(args[0] ?? UNKNOWN);
    return this.eachOf(receivers.length > 0 ? receivers : [CHANGED], (receiver) =>
      this.#callOn(receiver, site, args.slice(1), isLast && receivers.length === 1),
    );
  }

  /** Tries each from the same heap, and merges those that return. */
  eachOf<T>(alternatives: readonly T[], attempt: (alternative: T) => Value): Value {
    const { heap } = this;
    const start = heap.version;
    let [result, end]: [Value, typeof start | undefined] = [[], undefined];
    for (const alternative of alternatives) {
      heap.moveTo(start);
      const value = attempt(alternative);
      if (value.length === 0) continue;
      if (end) heap.join(end, heap.version);
      [result, end] = [union(result, value), heap.version];
    }
    heap.moveTo(end ?? start);
    return result;
  }

  #callOn(receiver: Reference, site: CallSite, args: Value[], isLast: boolean): Value {
    if (receiver.kind === "instance" && receiver.due) {
      callStream(this, site.name, receiver, args);
      return unknownOf(site.result);
    }
    if (receiver.kind === "instance" && receiver.lambda?.method === site.name) {
      const all = [...this.heap.slotsOf(receiver).map((slot) => this.heap.read(receiver, slot)), ...args];
      const { body } = receiver.lambda;
      return this.#nested(undefined, () => this.#callBody(body, all, isLast)) ?? this.#skip(site, all);
    }
    const method = this.#methodFor(receiver, site);
    const isOfCollection = method?.owner.name.startsWith("java/") && isCollection(this, receiver.type);
    if (method && isOfCollection && receiver.kind === "instance" && method.owner.name !== OBJECT) {
      const result = callCollection(this, method, receiver, args);
      if (result) return result;
    }
    return this.#callMethod(site, method, [[receiver], ...args], isLast);
  }

  #callBody(body: CallSite, args: Value[], isLast: boolean): Value {
    if (body.name !== CONSTRUCTOR) return this.call(body, args, isLast);
    const made = [this.heap.allocate(body.owner)];
    return this.call(body, [made, ...args], isLast).length > 0 ? made : [];
  }

  /** The method that runs, if that is known. */
  #methodFor(receiver: Reference, site: CallSite): Member | undefined {
    const declared = this.member(site);
    if (site.dispatch === "special" || (declared && is(declared, "private"))) return declared;
    const owner = receiver.exact || this.loader.isSubtype(receiver.type, site.owner) ? receiver.type : site.owner;
    const method = this.member({ ...site, owner });
    const type = this.loader.load(owner);
    const isExact = receiver.exact || (receiver.kind === "instance" && receiver.lambda) || (type && is(type, "final"));
    return method && (isExact || is(method, "final")) ? method : undefined;
  }

  #callMethod(site: CallSite, method: Member | undefined, args: Value[], isLast: boolean): Value {
    if (method?.owner.name === OBJECT && site.name === CONSTRUCTOR) return UNKNOWN;
    const canChange = args.some((arg) => arg.some((atom) => atom.kind === "instance" && atom.home === this.heap));
    const mayDecide = site.result === ";Z" || site.result === INT;
    const isPlain = site.result === STRING || (isPrimitive(site.result) && !(mayDecide && args.some(isPartlyKnown)));
    if (isPlain && !canChange) return unknownOf(site.result);
    if (!method || is(method, "abstract")) return this.#skip(site, args);
    if (method.owner.origin.from === "catalog" && (method.summary || site.name !== CONSTRUCTOR)) {
      return callSummarized(this, method, args);
    }
    return this.run(method, args, isLast);
  }

  /** Runs this very method, whatever overrides it. */
  run(method: Member, args: Value[], isLast = false): Value {
    const { params, result } = methodTypeOf(method.descriptor);
    const code = COLLECTIONS.has(method.owner.name) && method.name === CONSTRUCTOR ? undefined : method.code?.();
    const types = is(method, "static") ? params : [OBJECT, ...params];
    const locals = types.flatMap((type, at) => Array<Value>(widthOf(type)).fill(args[at] ?? UNKNOWN));
    const left = Math.max(0, this.#limit - this.steps);
    const share = isLast ? left : left >> 1;
    const givesObject = result === VOID || !(isPrimitive(result) || result === STRING);
    const reserved = left - (givesObject ? share : Math.min(share, STEPS_FOR_PRIMITIVE));
    this.#limit -= reserved;
    const value = code && this.#nested(method, () => new Frame(this, code).run(locals));
    this.#limit += reserved;
    if (!value) return this.#skip({ name: method.name, result }, args);
    return isPrimitive(result) || value.length === 0 ? value : narrow(this.loader, value, result);
  }

  /** Undefined, with nothing changed, if there is no room for the call. A method may call itself once. */
  #nested(method: Member | undefined, body: () => Value | undefined): Value | undefined {
    const running = this.#running;
    const isRecursive = method && running.indexOf(method) !== running.lastIndexOf(method);
    if (isRecursive || running.length >= MAX_CALL_DEPTH || this.isSpent) return undefined;
    running.push(method);
    const before = this.heap.version;
    const value = body();
    running.pop();
    if (!value) this.heap.moveTo(before);
    return value;
  }

  /** Stands for a call that is not followed. `$init$` is the constructor of a Scala trait. */
  #skip({ name, result }: { name: string; result: string }, args: Value[]): Value {
    for (const object of name === CONSTRUCTOR || name === "$init$" ? (args[0] ?? []) : []) {
      if (object.kind === "instance" && object.home === this.heap) object.isOpen = true;
    }
    this.heap.escape(args.flat());
    return unknownOf(result);
  }
}
