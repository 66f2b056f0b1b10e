import { UnreadableSource } from "../syntax/limits.js";

function describe(error: unknown): string {
  if (error instanceof RangeError && error.message.includes("call stack")) return "the code nests too deeply to follow";
  return `the tool failed on it (${String(error)}; SPARK_SER_FIX_DEBUG=1 shows where)`;
}

/** Does the work on one file or one fix. If that throws, the run goes on with what `instead` makes of the reason. */
export function orOnFailure<T>(work: () => T, instead: (reason: string) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof UnreadableSource) return instead(error.message);
    if (process.env.SPARK_SER_FIX_DEBUG) throw error;
    return instead(describe(error));
  }
}
