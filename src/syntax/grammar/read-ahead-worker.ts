import { setImmediate, setTimeout } from "node:timers/promises";
import { workerData } from "node:worker_threads";
import { UnreadableSource } from "../limits.js";
import { scala } from "./flatten.js";
import type { Assignment } from "./read-ahead.js";
import { readTree } from "./read-tree.js";

/** Trees that wait take memory. A library is needed nearly all at once, so the lead is long. */
const MAX_BACKLOG = 1500;
const PAUSE_MILLISECONDS = 20;

const { jobs, taken, backlog, port } = workerData as Assignment;
await scala.load();

for (const [index, { text, options }] of jobs.entries()) {
  while (Atomics.load(backlog, 0) > MAX_BACKLOG && Atomics.load(taken, index) === 0)
    await setTimeout(PAUSE_MILLISECONDS);
  if (Atomics.exchange(taken, index, 1) === 1) continue;
  try {
    const tree = readTree(text, options);
    Atomics.add(backlog, 0, 1);
    port.postMessage([index, tree], [tree.nodes.buffer as ArrayBuffer]);
  } catch (error) {
    // The main thread meets the same fault, and reports it.
    if (!(error instanceof UnreadableSource)) throw error;
  }
  // The parser frees its trees only when the event loop turns.
  await setImmediate();
}
