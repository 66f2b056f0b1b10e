import type yargsType from "yargs/yargs";
import { TRANSFORM_IDS } from "../core/ids.js";
import { lazyPackage } from "../core/lazy.js";
import { FLAGS } from "./flags.js";

// Its ES module build wraps lines in the middle of words.
const yargs = lazyPackage<typeof yargsType>("yargs/yargs");

const USAGE = `Find, explain and fix "Task not serializable" in Scala Spark jobs.

Usage:
  spark-ser-fix [options] [paths…]   Files, folders or globs; by default .
  spark-ser-fix explain [RULE]       Why a rule's fault happens, and its cure`;

const EPILOGUE = `Transforms:
${TRANSFORM_IDS.join(", ")}

Exit codes:
  0  No error remains on disk
  1  Errors remain
  2  Bad usage, or the tool failed`;

export async function helpText(width: number): Promise<string> {
  const help = yargs()([]).locale("en").help(false).version(false).wrap(width).usage(USAGE).epilogue(EPILOGUE);
  for (const [name, { group, describe, value }] of Object.entries(FLAGS)) {
    if (group) help.option(value ? `${name} ${value}` : name, { group, describe });
  }
  return `${await help.getHelp()}\n`;
}
