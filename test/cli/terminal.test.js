import { spawnSync } from "node:child_process";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ProgressBar } from "#src/cli/progress.js";
import { BIN, execute, fixable, MANUAL, project } from "./support.js";

const ESCAPE = "\u001b";
const NAMES = ["A", "B", "C", "D"];
const FOUR = Object.fromEntries(NAMES.map((name) => [`${name}.scala`, fixable(name)]));
const changed = (here) => NAMES.filter((name) => here.read(`${name}.scala`) !== fixable(name)).join("");

const withTerminal = spawnSync("python3", ["-c", "import pty"]).status === 0 ? test : test.skip;
const PTY = "import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))";

/** Runs the tool in a pseudo-terminal, and types the next of `keys` at each prompt. */
function inTerminal(here, args, { keys = [], env } = {}) {
  let typed = 0;
  function onOutput(output, child) {
    if (output.split("[q]uit: ").length - 1 > typed) child.stdin.write(keys[typed++] ?? "\u0003");
  }
  return execute("python3", ["-c", PTY, process.execPath, BIN, ...args], { cwd: here.folder, env, onOutput });
}

withTerminal("--interactive takes no, yes and all, and asks again after anything else", async () => {
  const here = project(FOUR);
  const { status, stdout } = await inTerminal(here, ["--interactive"], { keys: ["n\n", "what\n", "Yes\n", "a\n"] });
  assert.equal([status, changed(here)], [1, "BCD"]);
  assert.match(stdout, /--- a\/A.scala.*\(1\/4\).*\(2\/4\).*leave it.*\(2\/4\).*\(3\/4\).*3 fixed, 3 files written/s);
  assert.not.match(stdout, "(4/4)");
});

withTerminal("quit writes what was accepted, and Ctrl-C writes nothing", async () => {
  const [quit, interrupted] = [project(FOUR), project(FOUR)];
  await Promise.all([
    inTerminal(quit, ["--interactive"], { keys: ["y\n", "q\n"] }),
    inTerminal(interrupted, ["--interactive"], { keys: ["y\n", "\u0003"] }),
  ]);
  assert.equal([changed(quit), changed(interrupted)], ["A", ""]);
});

test("--interactive with nobody to ask is an error", async () => {
  const here = project(FOUR);
  const { status, stderr } = await here.run(["--interactive"]);
  assert.equal([status, changed(here)], [2, ""]);
  assert.match(stderr, "needs a terminal");
});

test("a file that changes while the user is asked is not overwritten", async () => {
  const here = project({ "A.scala": fixable("A") });
  const { status, stdout } = await here.run(["--interactive"], {
    onOutput(output, child) {
      if (!output.includes("[q]uit") || child.stdin.writableEnded) return;
      here.write({ "A.scala": "// edited\n" });
      child.stdin.end("y\n");
    },
  });
  assert.equal([status, here.read("A.scala")], [2, "// edited\n"]);
  assert.match(stdout, "A.scala: error[not-written]: it has changed since it was read");
});

withTerminal("colour follows the terminal and NO_COLOR", async () => {
  const here = project({ "A.scala": fixable() });
  const runs = await Promise.all([
    inTerminal(here, ["--check"]),
    inTerminal(here, ["--check"], { env: { NO_COLOR: "1" } }),
  ]);
  assert.equal(
    runs.map(({ stdout }) => stdout.includes(`${ESCAPE}[31merror`)),
    [true, false],
  );
});

test("the progress bar shows only on a terminal, once the run has taken a while", () => {
  process.env.TERM = "xterm";
  function drawn(isTTY, times) {
    let text = "";
    let now = 0;
    const stream = { isTTY, columns: 32, write: (more) => (text += more) };
    const bar = new ProgressBar(stream, () => now);
    for (const [index, time] of times.entries()) {
      now = time;
      bar.update(index + 1, 10);
    }
    bar.clear();
    return text.split(`\r${ESCAPE}[K`);
  }
  assert.equal(drawn(true, [100, 900, 901]), ["", "Analysing ██░░░░░░░░ 2/10 files", ""]);
  assert.equal(drawn(true, [100, 200]), [""]);
  assert.equal(drawn(false, [900]), [""]);
});

test("a large report reaches a slow pipe whole, and `| head` ends quietly", async () => {
  const objects = Array.from({ length: 400 }, (_, index) => MANUAL.replace("Lookup", `Lookup${index}`));
  const { folder: cwd } = project({ "Many.scala": objects.join("") });
  const shell = (pipeline) => execute("sh", ["-c", `"$0" "$1" ${pipeline}`, process.execPath, BIN], { cwd });
  const [slow, head] = await Promise.all([
    shell("--format json | { read -r first; sleep 0.2; echo $first; cat; }"),
    shell("| head -n 1"),
  ]);
  assert.ok(slow.stdout.length > 200_000);
  assert.is(JSON.parse(slow.stdout).findings.length, 400);
  assert.match(head.stdout, /^error\[driver-only-value\].*\n$/);
  assert.is(head.stderr, "");
});

test.run();
