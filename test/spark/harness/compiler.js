import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Jvm, jdkTool } from "./jvm.js";

const SCALA_2_ERROR = /^(?<file>.+\.scala):(?<line>\d+): error: (?<message>.*)/gm;
const SCALA_3_ERROR = /^-- .*?Error: (?<file>.+\.scala):(?<line>\d+):.*\n(?:.*\n)*?\s*\|\s*\^+\s*\|\s*(?<message>.*)/gm;

const JAVA_ERROR = /^(?<file>.+\.java):(?<line>\d+): error: (?<message>.*)/gm;

/** One warm scalac, started when first needed. */
export class Compiler {
  #jvm;

  constructor(line, { jars, compileServer }) {
    const scala3 = line.id === "3";
    this.jars = jars;
    this.errorPattern = scala3 ? SCALA_3_ERROR : SCALA_2_ERROR;
    this.options = ["-nowarn", "-encoding", "UTF-8", "-classpath", jars, ...(scala3 ? ["-color:never"] : [])];
    this.command = ["-cp", compileServer, "CompileServer", scala3 ? "dotty.tools.dotc.Main" : "scala.tools.nsc.Main"];
  }

  /** Returns the errors as `{ file, line, message }`. A crash of the compiler has no file. */
  async compile(files, output) {
    fs.mkdirSync(output, { recursive: true });
    this.#jvm ??= new Jvm(this.command);
    const answer = await this.#jvm.ask([...this.options, "-d", output, ...files].join("\t"), 1800);
    const printed = stripVTControlCharacters(answer.join("\n"));
    const errors = [...printed.matchAll(this.errorPattern)].map((match) => ({ ...match.groups }));
    if (errors.length > 0) return errors;
    return /\berrors?\b/i.test(printed)
      ? [{ message: printed.trim().slice(0, 300) }]
      : this.#compileJava(files, output);
  }

  /** scalac reads Java files, but writes no classes for them. */
  #compileJava(files, output) {
    const sources = files.filter((file) => file.endsWith(".java"));
    if (sources.length === 0) return [];
    const options = ["-proc:none", "-encoding", "UTF-8", "-cp", output + path.delimiter + this.jars, "-d", output];
    const { status, stderr } = spawnSync(jdkTool("javac"), [...options, ...sources], { encoding: "utf8" });
    const errors = [...stderr.matchAll(JAVA_ERROR)].map((match) => ({ ...match.groups }));
    return status === 0 || errors.length > 0 ? errors : [{ message: stderr.trim().slice(0, 300) }];
  }

  /** Compiles many independent units `{ files }` in one go. Returns the first error of each one that fails. */
  async compileEach(units, output) {
    if (units.length === 0) return new Map();
    const files = units.flatMap((unit) => unit.files);
    const errors = await this.compile(files, output);
    if (errors.length === 0) return new Map();

    const failures = new Map();
    for (const { file, line, message } of errors) {
      const unit = units.find((candidate) => candidate.files.includes(file));
      if (unit && !failures.has(unit)) failures.set(unit, `line ${line}: ${message}`);
    }
    if (failures.size === 0 && units.length === 1) return new Map([[units[0], errors[0].message]]);

    // Nothing is written after an error. When no unit is blamed, halving finds the one at fault.
    const rest = units.filter((unit) => !failures.has(unit));
    const groups = failures.size > 0 ? [rest] : [rest.slice(0, rest.length >> 1), rest.slice(rest.length >> 1)];
    for (const group of groups) {
      for (const [unit, message] of await this.compileEach(group, output)) failures.set(unit, message);
    }
    return failures;
  }

  async stop() {
    await this.#jvm?.stop();
  }
}
