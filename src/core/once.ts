/** Puts off a computation until the first call, and remembers its answer. */
export function once<T>(compute: () => T): () => T {
  let answer: T | undefined;
  return () => {
    answer ??= compute();
    return answer;
  };
}
