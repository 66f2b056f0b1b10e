/** `NO_COLOR` and `FORCE_COLOR` overrule the terminal. */
export function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return stream.isTTY === true && TERM !== "dumb";
}

/** The width to wrap prose at. */
export function proseWidth(): number {
  return Math.min(Math.max(process.stdout.columns || 100, 60), 100);
}

/** A reader that has seen enough, such as `head`, is no failure. Any other lost output is. */
export function guardOutput(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    process.stderr.write(`spark-ser-fix: the output could not be written: ${error.message}\n`);
    process.exit(2);
  });
}
