/** Runs one method on abstract values. It takes both ways where it cannot decide, and merges paths where they meet. */
import type { Code, Instruction } from "../read/bytecode.js";
import type { Constant } from "../read/constant-pool.js";
import { CONSTRUCTOR, STRING } from "../read/model.js";
import { INT, widthOf } from "../read/names.js";
import { compare, isInstance, narrow } from "./conditions.js";
import { getElement, putElement } from "./containers.js";
import type { Version } from "./heap.js";
import type { Machine } from "./machine.js";
import {
  literalIn,
  literalOf,
  NULL,
  PRIMITIVE,
  referencesIn,
  slotFor,
  UNKNOWN,
  union,
  type Value,
  widen,
} from "./values.js";

interface State {
  locals: Value[];
  stack: Value[];
  heap: Version;
}
type Of<Op extends Instruction["op"]> = Instruction & { op: Op };

const STEPS_TO_RETURN = 4_000;
const ZERO = literalOf(INT, 0);

function constantValue(constant: Constant | null | undefined): Value {
  if (!constant) return constant === null ? [NULL] : UNKNOWN;
  if ("int" in constant) return literalOf(INT, constant.int);
  return "string" in constant ? literalOf(STRING, constant.string) : literalOf("java/lang/Class", constant.class);
}

export class Frame {
  #locals: Value[] = [];
  #stack: Value[] = [];
  #at = 0;
  /** The paths that wait, by instruction. The one past the end collects those that return. */
  readonly #waiting = new Map<number, State>();
  /** What has come back to the start of each loop. */
  readonly #looped = new Map<number, State>();

  constructor(
    readonly machine: Machine,
    readonly code: Code,
  ) {}

  /** Leaves the heap as it is on return. Undefined if it does not end soon after the steps for this call are spent. */
  run(locals: Value[]): Value | undefined {
    let deadline: number | undefined;
    const { heap } = this.machine;
    const exit = this.code.instructions.length;
    this.#waiting.set(0, { locals, stack: [], heap: heap.version });
    while (this.#waiting.size > 0) {
      if (this.machine.isSpent) deadline ??= this.machine.steps + STEPS_TO_RETURN;
      this.machine.spend(this.#waiting.size >> 3);
      // Code order lets all the paths to an instruction meet before it runs.
      this.#at = Math.min(...this.#waiting.keys());
      const state = this.#waiting.get(this.#at) as State;
      this.#waiting.delete(this.#at);
      heap.moveTo(state.heap);
      if (this.#at === exit) return state.stack[0] ?? UNKNOWN;
      if (deadline !== undefined && this.machine.steps > deadline) return undefined;
      this.#locals = [...state.locals];
      this.#stack = [...state.stack];
      this.#runBlock();
    }
    return [];
  }

  #runBlock(): void {
    const { instructions, joins } = this.code;
    for (let next = instructions[this.#at]; next; next = instructions[++this.#at]) {
      this.machine.spend(1);
      if (!this.#execute(next)) return;
      if (joins.has(this.#at + 1)) break;
    }
    this.#flow(Math.min(this.#at + 1, instructions.length));
  }

  /** Gives `first` itself if `second` adds nothing. */
  #merge(first: State, second: State, merge: typeof union): State {
    const { heap } = this.machine;
    const here = heap.version;
    this.machine.spend(first.locals.length >> 3);
    let grew = heap.join(first.heap, second.heap, merge);
    // A local that one path has not set is not read before it is set again.
    const pairwise = (own: Value[], others: Value[]) =>
      own.map((value = UNKNOWN, at) => {
        const merged = merge(value, others[at] ?? value);
        grew ||= merged !== value;
        return merged;
      });
    const merged = {
      locals: pairwise(first.locals, second.locals),
      stack: pairwise(first.stack, second.stack),
      heap: heap.version,
    };
    heap.moveTo(here);
    return grew || merge === union ? merged : first;
  }

  #flow(target: number, stack = this.#stack, locals = this.#locals): void {
    if (this.code.doomed.has(target)) return;
    let state: State = { locals: [...locals], stack: [...stack], heap: this.machine.heap.version };
    if (target <= this.#at) {
      const earlier = this.#looped.get(target);
      state = earlier ? this.#merge(earlier, state, widen) : state;
      if (state === earlier) return;
      this.#looped.set(target, state);
    }
    const waiting = this.#waiting.get(target);
    this.#waiting.set(target, waiting ? this.#merge(waiting, state, union) : state);
  }

  /** A value of two slots is in both. */
  #pop(width = 1): Value {
    return (width > 0 && this.#stack.splice(-width)[0]) || UNKNOWN;
  }

  #push(value: Value, width = 1): true {
    for (let slot = 0; slot < width; slot++) this.#stack.push(value);
    return true;
  }

  #popArguments(types: string[]): Value[] {
    return types
      .toReversed()
      .map((type) => this.#pop(widthOf(type)))
      .reverse();
  }

  /** Tells whether the next instruction follows. */
  #execute(instruction: Instruction): boolean {
    const { machine } = this;
    switch (instruction.op) {
      case "compute": {
        const { pops, pushes, type = INT } = instruction;
        this.#pop(pops);
        return this.#push(
          type === INT ? PRIMITIVE : [{ kind: "opaque", type, verdict: { serializes: "yes" } }],
          pushes,
        );
      }
      case "constant":
        return this.#push(constantValue(instruction.constant));
      case "load":
        return this.#push(this.#locals[instruction.slot] ?? UNKNOWN);
      case "store":
      case "increment":
        this.#locals[instruction.slot] = instruction.op === "store" ? this.#pop() : PRIMITIVE;
        return true;
      case "shuffle": {
        const taken = this.#stack.splice(-instruction.pops);
        return instruction.order.every((at) => this.#push(taken[at] ?? UNKNOWN));
      }
      case "branch":
        return this.#branch(instruction);
      case "switch":
        return this.#switch(instruction);
      case "return":
        this.#flow(this.code.instructions.length, [this.#pop(instruction.pops)], []);
        return false;
      case "throw":
        this.#flowToHandlers();
        return false;
      case "getStatic":
        return this.#push(machine.fields.getStatic(instruction.field), widthOf(instruction.type));
      case "putStatic":
        machine.fields.putStatic(instruction.field, this.#pop(widthOf(instruction.type)));
        return true;
      case "getField":
        return this.#push(machine.fields.get(this.#pop(), instruction.field), widthOf(instruction.type));
      case "putField": {
        const value = this.#pop(widthOf(instruction.type));
        machine.fields.put(this.#pop(), instruction.field, value);
        return true;
      }
      case "invoke":
        return this.#invoke(instruction);
      case "lambda":
        return this.#lambda(instruction);
      case "new":
        return this.#push([machine.heap.allocate(instruction.type)]);
      case "newArray":
        this.#pop();
        return this.#push([machine.heap.allocate(instruction.type)]);
      case "cast":
        this.#flowToHandlers();
        return this.#push(narrow(machine.loader, this.#pop(), instruction.type));
      case "instanceOf": {
        const answer = isInstance(machine.loader, this.#pop(), instruction.type);
        return this.#push(answer === undefined ? PRIMITIVE : literalOf(INT, Number(answer)));
      }
      case "getElement": {
        const index = this.#pop();
        return this.#push(getElement(machine, this.#pop(), index));
      }
      case "putElement": {
        const [value, index] = [this.#pop(), this.#pop()];
        putElement(machine, this.#pop(), index, value);
        return true;
      }
    }
  }

  #branch({ against, comparison, targets: [target = 0] }: Of<"branch">): false {
    const right = against === "operand" ? this.#pop() : { zero: ZERO, null: [NULL] }[against];
    const left = this.#pop();
    const isTaken = compare(left, comparison, right);
    // On the way where a local is not null, it stays so.
    const load = this.code.instructions[this.#at - 1];
    const isTested = against === "null" && load?.op === "load" && !this.code.joins.has(this.#at);
    const localsIf = (holds: boolean) => {
      if (!isTested || this.#locals[load.slot] !== left) return this.#locals;
      return this.#locals.with(load.slot, holds === (comparison === "==") ? [NULL] : referencesIn(left));
    };
    if (isTaken !== false) this.#flow(target, this.#stack, localsIf(true));
    if (isTaken !== true) this.#flow(this.#at + 1, this.#stack, localsIf(false));
    return false;
  }

  #switch({ keys, targets }: Of<"switch">): false {
    const key = keys && literalIn(this.#pop());
    const taken = keys && typeof key === "number" ? [targets[keys.indexOf(key) + 1] ?? 0] : targets;
    this.machine.spend(taken.length);
    for (const target of new Set(taken)) this.#flow(target);
    return false;
  }

  #flowToHandlers(): void {
    this.machine.spend(this.code.handlers.length >> 3);
    for (const { start, end, target, type } of this.code.handlers) {
      if (start <= this.#at && this.#at < end) this.#flow(target, [[{ kind: "opaque", type }]]);
    }
  }

  #invoke({ site }: Of<"invoke">): boolean {
    const args = this.#popArguments(site.dispatch === "static" ? site.params : [site.owner, ...site.params]);
    this.#flowToHandlers();
    const isLast = this.code.instructions[this.#at + 1]?.op === "return";
    const isOwnConstructor = site.name === CONSTRUCTOR && args[0] === this.#locals[0];
    const result = this.machine.call(site, args, isLast || isOwnConstructor);
    // It may also throw after it has done its work.
    this.#flowToHandlers();
    return result.length > 0 && this.#push(result, widthOf(site.result));
  }

  #lambda({ site }: Of<"lambda">): true {
    const { heap } = this.machine;
    const lambda = heap.allocate(site.factory.result, { lambda: site, exact: false });
    for (const value of this.#popArguments(site.factory.params)) heap.write(lambda, slotFor("captured", true), value);
    return this.#push([lambda]);
  }
}
