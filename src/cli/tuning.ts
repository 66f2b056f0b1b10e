/** V8's settings for a run of the command. The library leaves them to its host. */
import { createRequire } from "node:module";

/** A changed flag voids Node's cached bytecode, which a short run would feel. */
const SHORT_RUN_MILLISECONDS = 500;

export function tuneEngine(): void {
  setTimeout(applySettings, SHORT_RUN_MILLISECONDS).unref();
}

function applySettings(): void {
  const require = createRequire(import.meta.url);
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  // The analysis is many small functions with no hot loop: inlining them costs more time than it saves.
  setFlagsFromString("--no-turbo-inlining");
  globalThis.gc ??= ((): void => {
    setFlagsFromString("--expose-gc");
    require("node:vm").runInNewContext("gc()");
  }) as NodeJS.GCFunction;
}
