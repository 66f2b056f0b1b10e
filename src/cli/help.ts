import type { Options } from "yargs";
import { TRANSFORM_IDS } from "../engine/types.js";
import { wrap } from "../explain/wrap.js";
import { groupBy } from "../run/group-by.js";
import { FLAGS } from "./flags.js";

const NAME_WIDTH = 27;

export function helpText(width: number): string {
  const flags = Object.entries<Options & { value?: string }>(FLAGS).filter(([, flag]) => !flag.hidden);
  const groups = [...groupBy(flags, ([, flag]) => flag.group)].map(([title, members]) => {
    const rows = members.map(([name, { value, alias, describe = "" }]) => {
      const label = `  ${alias ? `-${alias}, ` : ""}--${name} ${value ?? ""}`.padEnd(NAME_WIDTH);
      return label + wrap(describe, width - NAME_WIDTH).join(`\n${" ".repeat(NAME_WIDTH)}`);
    });
    return [title, ...rows].join("\n");
  });
  return `Find, explain and fix "Task not serializable" in Scala Spark jobs.

Usage:
  spark-ser-fix [options] [paths…]   Files, folders or globs; by default .
  spark-ser-fix explain [RULE]       Why a rule's fault happens, and its cure

${groups.join("\n\n")}

Transforms:
  ${wrap(TRANSFORM_IDS.join(", "), width - 2).join("\n  ")}

Exit codes:
  0  No error remains on disk
  1  Errors remain
  2  Bad usage, or the tool failed
`;
}
