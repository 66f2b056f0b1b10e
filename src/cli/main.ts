import { InputError } from "../core/errors.js";
import { inertLines, oneLine } from "../report/style.js";
import { parseArguments } from "./arguments.js";
import { guardOutput, proseWidth, wantsColour } from "./terminal.js";
import { tuneEngine } from "./tuning.js";

/** Sets the exit code rather than exiting, so that a pipe gets all of the output. */
export async function main(args: string[]): Promise<void> {
  guardOutput();
  try {
    process.exitCode = await dispatch(args);
  } catch (error) {
    process.exitCode = 2;
    process.stderr.write(`${describe(error).join("\n")}\n`);
  }
}

async function dispatch(args: string[]): Promise<number> {
  const invocation = parseArguments(args);
  switch (invocation.command) {
    case "run":
      tuneEngine();
      return (await import("./run.js")).runProject(invocation);
    case "help":
      return printed(await (await import("./help.js")).helpText(proseWidth()));
    case "version":
      return printed(`${(await import("../api/version.js")).toolVersion()}\n`);
    case "explain": {
      const { explanation } = await import("../report/explain.js");
      return printed(explanation(invocation.rule, { colour: wantsColour(process.stdout), width: proseWidth() }));
    }
  }
}

function printed(text: string): number {
  process.stdout.write(text);
  return 0;
}

/** These are told by name, so that their modules need not be loaded. */
const EXPECTED = ["CheckFailedError", "RestoreError", "FileError"];

function describe(error: unknown): string[] {
  if (error instanceof InputError || (error instanceof Error && EXPECTED.includes(error.name))) {
    const output = "output" in error && error.output ? inertLines(String(error.output)) : [];
    return [...output, `spark-ser-fix: ${oneLine(error.message)}`];
  }
  if (process.env.SPARK_SER_FIX_DEBUG && error instanceof Error) return inertLines(error.stack ?? error.message);
  return [`spark-ser-fix: internal error: ${oneLine(String(error))} (SPARK_SER_FIX_DEBUG=1 shows where)`];
}
