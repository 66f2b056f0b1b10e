import { setImmediate } from "node:timers/promises";
import { workerData } from "node:worker_threads";
import { UnreadableSource } from "./limits.js";
import type { Assignment } from "./read-ahead.js";
import { readTree } from "./read-tree.js";

const { jobs, taken, port } = workerData as Assignment;

for (const [index, { text, options }] of jobs.entries()) {
  if (Atomics.exchange(taken, index, 1) === 1) continue;
  try {
    const tree = readTree(text, options);
    port.postMessage([index, tree], [tree.nodes.buffer as ArrayBuffer]);
  } catch (error) {
    // The main thread meets the same fault, and reports it.
    if (!(error instanceof UnreadableSource)) throw error;
  }
  // The parser frees its trees only when the event loop turns.
  await setImmediate();
}
