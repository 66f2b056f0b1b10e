/** Runs the first stage of parsing on other threads, ahead of the one that needs the trees. */
import { createRequire } from "node:module";
import type { MessagePort } from "node:worker_threads";
import type { FlatTree } from "../flat-tree.js";
import type { ParseOptions } from "./read-tree.js";

export interface Job {
  text: string;
  options: ParseOptions;
}

export interface Assignment {
  jobs: Job[];
  /** Shared by all threads: 1 for each job that one of them has taken. */
  taken: Int32Array;
  /** Shared too: how many trees have not been released. */
  backlog: Int32Array;
  /** Takes `[index, tree]` for each job that is done. */
  port: MessagePort;
}

/** Nothing ever waits for a worker, so one that is slow or cannot start costs only time. */
export class ReadAhead {
  private readonly threads: typeof import("node:worker_threads") = createRequire(import.meta.url)(
    "node:worker_threads",
  );
  private readonly taken: Int32Array;
  private readonly backlog = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly done = new Map<number, FlatTree>();
  private readonly ports: MessagePort[] = [];

  constructor(jobs: Job[], workerCount: number) {
    this.taken = new Int32Array(new SharedArrayBuffer(jobs.length * Int32Array.BYTES_PER_ELEMENT));
    try {
      while (this.ports.length < workerCount) this.start(jobs);
    } catch {
      // Node's permission model, for one, forbids threads.
    }
  }

  /** The tree of a job, if it is ready. If not, it is left to the caller. */
  take(index: number): FlatTree | undefined {
    Atomics.store(this.taken, index, 1);
    for (const port of this.done.has(index) ? [] : this.ports) {
      for (let next = this.threads.receiveMessageOnPort(port); next; next = this.threads.receiveMessageOnPort(port)) {
        this.done.set(...(next.message as [number, FlatTree]));
      }
    }
    return this.done.get(index);
  }

  /** The tree of a job will not be asked for again. */
  release(index: number): void {
    this.take(index);
    if (this.done.delete(index)) Atomics.sub(this.backlog, 0, 1);
  }

  /** Each worker ends after the job that it has in hand. */
  stop(): void {
    this.taken.fill(1);
  }

  private start(jobs: Job[]): void {
    const { port1, port2 } = new this.threads.MessageChannel();
    const workerData: Assignment = { jobs, taken: this.taken, backlog: this.backlog, port: port2 };
    const script = new URL("./read-ahead-worker.js", import.meta.url);
    const worker = new this.threads.Worker(script, { workerData, transferList: [port2], execArgv: [] });
    worker.on("error", () => {});
    this.ports.push(port1);
  }
}
