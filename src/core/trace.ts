/** Records which look-ups an answer rests on, also through the remembered answers that it uses. */

export interface Trace {
  lookups: Set<string>;
  /** `undefined` is an answer that was worked out while nothing recorded. */
  parts: Set<Trace | undefined>;
}

let current: Trace | undefined;

export function isTracing(): boolean {
  return current !== undefined;
}

export function noteLookup(key: string): void {
  current?.lookups.add(key);
}

/** Says that the work under way uses an answer with this trace. */
export function noteUse(trace: Trace | undefined): void {
  current?.parts.add(trace);
}

export function traced<T>(work: () => T): { answer: T; trace: Trace } {
  const outer = current;
  const trace: Trace = { lookups: new Set(), parts: new Set() };
  current = trace;
  try {
    return { answer: work(), trace };
  } finally {
    current = outer;
    noteUse(trace);
  }
}

/** Every look-up below the trace, or `undefined` if some were not recorded. */
export function lookupsOf(trace: Trace): Set<string> | undefined {
  const all = new Set<Trace | undefined>([trace]);
  const lookups = new Set<string>();
  for (const one of all) {
    if (!one) return undefined;
    for (const key of one.lookups) lookups.add(key);
    for (const part of one.parts) all.add(part);
  }
  return lookups;
}
