/** Says why the work on one file or fix threw, so that the run can report it and go on. */
export function describeFailure(error: unknown): string {
  if (process.env.SPARK_SER_FIX_DEBUG) throw error;
  if (error instanceof RangeError && error.message.includes("call stack")) return "the code nests too deeply to follow";
  return `the tool failed on it (${String(error)}; SPARK_SER_FIX_DEBUG=1 shows where)`;
}
