import { type ChildProcess, spawn } from "node:child_process";

export interface CommandResult {
  passed: boolean;
  /** Such as `exit code 1`. */
  status: string;
  /** Standard output and standard error together. The middle of a long output is left out. */
  output: string;
}

const KEPT_AT_EACH_END = 16_000;
/** How long a command has to stop by itself. */
const GRACE_MS = 2000;
/** How long to wait for output after the exit: a build daemon can hold the pipes open for ever. */
const DRAIN_MS = 200;

/** Runs the user's command in a shell. When `signal` aborts, it stops the command and all that it started. */
export function runCommand(command: string, cwd: string, signal?: AbortSignal): Promise<CommandResult> {
  return new Promise((resolve, reject) => {
    const detached = process.platform !== "win32";
    const child = spawn(command, { cwd, shell: true, detached, stdio: ["ignore", "pipe", "pipe"] });
    const timers: NodeJS.Timeout[] = [];
    let head = "";
    let tail = "";
    let isCut = false;

    function collect(text: string): void {
      const room = KEPT_AT_EACH_END - head.length;
      head += text.slice(0, room);
      tail += text.slice(room);
      isCut ||= tail.length > KEPT_AT_EACH_END;
      tail = tail.slice(-KEPT_AT_EACH_END);
    }
    function stop(): void {
      killTree(child, "SIGTERM");
      timers.push(setTimeout(() => killTree(child, "SIGKILL"), GRACE_MS));
    }

    const streams = [child.stdout, child.stderr];
    for (const stream of streams) stream.setEncoding("utf8").on("data", collect);
    signal?.addEventListener("abort", stop, { once: true });
    child.on("error", reject);
    child.on("exit", () => {
      if (signal?.aborted) killTree(child, "SIGKILL");
      for (const stream of streams) timers.push(setTimeout(() => stream.destroy(), DRAIN_MS));
    });
    child.on("close", (code, killedBy) => {
      timers.forEach(clearTimeout);
      signal?.removeEventListener("abort", stop);
      const status = killedBy ? `signal ${killedBy}` : `exit code ${code}`;
      resolve({ passed: code === 0, status, output: head + (isCut ? "\n[…]\n" : "") + tail });
    });
  });
}

function killTree({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  try {
    if (process.platform === "win32") spawn("taskkill", ["/pid", String(pid), "/t", "/f"], { stdio: "ignore" });
    else process.kill(-pid, signal);
  } catch {
    // It has already gone.
  }
}
