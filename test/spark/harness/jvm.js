import { spawn, spawnSync } from "node:child_process";
import path from "node:path";
import readline from "node:readline";

const END_OF_ANSWER = "<<end>>";
/** These JVMs live for a minute or two, and the optimizing compiler would cost more than it gave. */
const QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:ReservedCodeCacheSize=256m", "-XX:+UseSerialGC", "-Xmn256m"];

export function jdkTool(name) {
  return process.env.JAVA_HOME ? path.join(process.env.JAVA_HOME, "bin", name) : name;
}

/** 17 is the only Java that both Spark 2.4 and Spark 4 are tried on. */
function lookForTools() {
  const javac = spawnSync(jdkTool("javac"), ["-version"], { encoding: "utf8" });
  if (javac.status !== 0) return "no JDK was found";
  const version = /javac (\S+)/.exec(javac.stdout + javac.stderr)?.[1];
  if (!/^17\b/.test(version)) return `the JDK is ${version}, not 17 (set JAVA_HOME)`;
  if (spawnSync("mvn", ["--version"]).status !== 0) return "Maven was not found";
  return undefined;
}

let looked;

/** Why Spark cannot run here, if it cannot. */
export function missingTool() {
  looked ??= { missing: lookForTools() };
  return looked.missing;
}

/** A JVM that answers one request at a time. It ends by itself when this process does, as its input closes. */
export class Jvm {
  #child;
  #lines;
  #log = "";
  #closed;

  constructor(args, { cwd, env } = {}) {
    const flags = [...QUICK_START, "-Xss8m", "-Xmx2g", "-Dfile.encoding=UTF-8"];
    this.#child = spawn(jdkTool("java"), [...flags, ...args], { cwd, env: { ...process.env, ...env } });
    this.#lines = readline.createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    const note = (text) => {
      this.#log = `${this.#log}${text}`.slice(-3000);
    };
    this.#child.stderr.on("data", note);
    this.#child.stdin.on("error", note);
    this.#child.on("error", note);
    this.#closed = new Promise((resolve) => this.#child.on("close", resolve));
  }

  /** The lines of the next answer. Rejects if the JVM dies or takes too long, and the JVM is then gone. */
  async answer(seconds) {
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      this.stop();
    }, seconds * 1000);
    const answer = [];
    let next = await this.#lines.next();
    for (; !next.done && next.value !== END_OF_ANSWER; next = await this.#lines.next()) answer.push(next.value);
    clearTimeout(timer);
    if (!next.done) return answer;
    await this.#closed;
    throw new Error(late ? `no answer in ${seconds} s` : `the JVM ended: ${answer.join("\n")}\n${this.#log}`);
  }

  ask(request, seconds) {
    this.#child.stdin.write(`${request}\n`);
    return this.answer(seconds);
  }

  stop() {
    this.#child.kill("SIGKILL");
    return this.#closed;
  }
}
