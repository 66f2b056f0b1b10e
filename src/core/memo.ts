import { getOrAdd } from "./collections.js";
import { isTracing, noteUse, type Trace, traced } from "./trace.js";

/** Holds remembered answers. They die with it, so a changed project starts afresh. */
export interface Memory {
  /** One for each memoized function. */
  readonly memos: (Map<unknown, unknown> | undefined)[];
}

class Pending {
  constructor(readonly depth: number) {}
}

const NO_CYCLE = 2 ** 29;

/** Stands for an answer of `undefined`, so that one look-up tells whether a key is known. */
const NOTHING = {};
const pendingAt: Pending[] = [];

let functionCount = 0;
let depth = 0;
let shallowestCycle = NO_CYCLE;

type Answers = Map<unknown, unknown>;

const tracesOf = perObject((_: Answers) => new Map<unknown, Trace>());

function computeTraced<V>(answers: Answers, key: unknown, compute: () => V): V {
  const { answer, trace } = traced(compute);
  tracesOf(answers).set(key, trace);
  return answer;
}

function remember<M, K, V>(answers: Answers, compute: (memory: M, key: K) => V, memory: M, key: K): V {
  const own = ++depth;
  // A cycle that an earlier question met says nothing about this one.
  const earlierCycle = shallowestCycle;
  shallowestCycle = NO_CYCLE;
  pendingAt[own] ??= new Pending(own);
  answers.set(key, pendingAt[own]);
  try {
    const answer = isTracing() ? computeTraced(answers, key, () => compute(memory, key)) : compute(memory, key);
    if (shallowestCycle < own) answers.delete(key);
    else answers.set(key, answer === undefined ? NOTHING : answer);
    return answer;
  } catch (error) {
    answers.delete(key);
    throw error;
  } finally {
    depth--;
    shallowestCycle = shallowestCycle < own ? Math.min(shallowestCycle, earlierCycle) : earlierCycle;
  }
}

/**
 * Remembers a function of one key. A question that leads back to itself gets `inCycle`,
 * and whatever was built on that stand-in is not kept: answers must not depend on the order of questions.
 */
export function memoized<M extends Memory, K, V>(
  compute: (memory: M, key: K) => V,
  inCycle: NoInfer<V>,
): (memory: M, key: K) => V {
  const slot = functionCount++;
  return (memory, key) => {
    memory.memos[slot] ??= new Map();
    const answers = memory.memos[slot];
    const known = answers.get(key);
    if (known === undefined) return remember(answers, compute, memory, key);
    if (known instanceof Pending) {
      shallowestCycle = Math.min(shallowestCycle, known.depth);
      return inCycle;
    }
    if (isTracing()) noteUse(tracesOf(answers).get(key));
    return (known === NOTHING ? undefined : known) as V;
  };
}

/** Works out one value when it is first asked for. */
export function lazily<V extends object>(compute: () => V): () => V {
  let known: { answer: V; trace?: Trace } | undefined;
  return () => {
    if (known) noteUse(known.trace);
    known ??= isTracing() ? traced(compute) : { answer: compute() };
    return known.answer;
  };
}

/** Remembers a fact that depends on one object alone, for as long as that object lives. */
export function perObject<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const answers = new WeakMap<K, V>();
  return (key) => {
    const known = answers.get(key);
    if (known !== undefined || answers.has(key)) return known as V;
    const answer = compute(key);
    answers.set(key, answer);
    return answer;
  };
}

/** Remembers answers that depend on the key alone. */
export function cached<K, V>(compute: (key: K) => V): (key: K) => V {
  const answers = new Map<K, V>();
  return (key) => getOrAdd(answers, key, () => compute(key));
}
