/** Holds remembered answers. They die with it, so a changed project starts afresh. */
export interface Memory {
  readonly memos: Map<unknown, Map<unknown, unknown>>;
}

class Pending {
  constructor(readonly depth: number) {}
}

const NO_CYCLE = 2 ** 29;

let depth = 0;
let shallowestCycle = NO_CYCLE;

/**
 * Remembers a function of one key. A question that leads back to itself gets `inCycle`,
 * and whatever was built on that stand-in is not kept: answers must not depend on the order of questions.
 */
export function memoized<M extends Memory, K, V>(
  compute: (memory: M, key: K) => V,
  inCycle: NoInfer<V>,
): (memory: M, key: K) => V {
  return (memory, key) => {
    let answers = memory.memos.get(compute);
    if (!answers) {
      answers = new Map();
      memory.memos.set(compute, answers);
    }
    const known = answers.get(key);
    if (known instanceof Pending) {
      shallowestCycle = Math.min(shallowestCycle, known.depth);
      return inCycle;
    }
    if (known !== undefined || answers.has(key)) return known as V;

    const own = ++depth;
    // A cycle that an earlier question met says nothing about this one.
    const earlierCycle = shallowestCycle;
    shallowestCycle = NO_CYCLE;
    answers.set(key, new Pending(own));
    try {
      const answer = compute(memory, key);
      if (shallowestCycle < own) answers.delete(key);
      else answers.set(key, answer);
      return answer;
    } catch (error) {
      answers.delete(key);
      throw error;
    } finally {
      depth--;
      shallowestCycle = shallowestCycle < own ? Math.min(shallowestCycle, earlierCycle) : earlierCycle;
    }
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

export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
