/** Calls of methods that the catalog knows only by their summaries. */
import { CONSTRUCTOR, is, type Member, OBJECT, type Summary } from "../read/model.js";
import { isPrimitive, methodTypeOf, VOID } from "../read/names.js";
import type { Machine } from "./machine.js";
import {
  type Instance,
  MAYBE_NULL,
  NULL,
  referencesIn,
  type Slot,
  UNKNOWN,
  union,
  unknownOf,
  type Value,
} from "./values.js";

function hold({ heap }: Machine, object: Instance, { verdict, keeps = [] }: Summary, args: Value[]): void {
  const slot = (path: Slot["path"]): Slot => ({ path, isFinal: false });
  if (verdict) heap.write(object, slot([]), [{ kind: "opaque", type: OBJECT, verdict }]);
  for (const { tag, path, surely } of keeps) {
    const value = args[tag] ?? UNKNOWN;
    heap.write(object, slot(path), surely ? value : union(value, [NULL]));
  }
}

export function resultOf(machine: Machine, summary: Summary, declared: string, args: Value[]): Value {
  const { returns, type = declared, exact = false, nullable } = summary;
  if (returns !== undefined)
    return nullable ? (args[returns] ?? UNKNOWN) : orUnknown(referencesIn(args[returns] ?? []));
  const nulls = nullable ? [nullable === "seen" ? NULL : MAYBE_NULL] : [];
  if (!summary.verdict) return [{ kind: "opaque", type, exact }, ...nulls];
  const object = machine.heap.allocate(type, { exact, isOpen: true, isSummarized: true });
  hold(machine, object, summary, args);
  return [object, ...nulls];
}

function orUnknown(value: Value): Value {
  return value.length > 0 ? value : UNKNOWN;
}

/** Whether its summary is about what the receiver comes to hold. */
export function changesReceiver(method: Member, summary: Summary | undefined): boolean {
  return !is(method, "static") && (method.descriptor.endsWith(")V") || summary?.returns === 0);
}

export function callSummarized(machine: Machine, method: Member, args: Value[]): Value {
  const { heap } = machine;
  const { summary } = method;
  const { result } = methodTypeOf(method.descriptor);
  const isMutator = changesReceiver(method, summary);
  const receiver = is(method, "static") ? undefined : args[0]?.[0];
  if (receiver?.kind === "instance") {
    if (isMutator && summary) hold(machine, receiver, summary, args);
    // A subclass's methods may be called back.
    const isSubclassed = machine.loader.load(receiver.type)?.origin.from === "jar";
    if (method.name !== CONSTRUCTOR && (isMutator || isSubclassed)) heap.escape([receiver]);
    // What it holds may come out as a value that is not known to be the same.
    else if (!isPrimitive(result)) heap.escape(heap.slotsOf(receiver).flatMap((slot) => heap.read(receiver, slot)));
  }
  const held = [summary?.returns, receiver && 0, ...(summary?.keeps ?? []).map(({ tag }) => tag)];
  heap.escape(args.filter((_, at) => !held.includes(at)).flat());
  return summary && result !== VOID ? resultOf(machine, summary, result, args) : unknownOf(result);
}
