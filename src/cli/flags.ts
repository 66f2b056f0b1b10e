interface FlagSpec {
  /** Its heading in the help. A flag without one is hidden. */
  group?: string;
  describe?: string;
  /** How the help names its value, if it takes one. */
  value?: string;
}

const MODE = "What to do:";
const CHOICE = "What to look at:";
const FIXES = "Fixes:";
const OUTPUT = "Output:";
const PROJECT = "The project:";
const OTHER = "Other:";

function toggle(group?: string, describe?: string): FlagSpec {
  return { group, describe };
}

function valued(group: string, value: string, describe: string): FlagSpec {
  return { group, value, describe };
}

export const FLAGS = {
  "dry-run": toggle(MODE, "Print the findings and a diff, and write nothing (the default)"),
  write: toggle(MODE, "Print the same, and write the fixes"),
  check: toggle(MODE, "Print a line for each finding and no diff, for CI"),
  interactive: toggle(MODE, "Show each fix, and ask whether to write it"),
  "update-baseline": toggle(MODE, "Write the findings to the baseline file"),

  level: valued(CHOICE, "LEVEL", "The lowest level shown and fixed: error, warning (the default) or info"),
  "from-log": valued(CHOICE, "FILE", "Only the closures behind the failures in a driver log; - is standard input"),
  "changed-since": valued(CHOICE, "REF", "Only what was touched or caused since a git revision"),
  baseline: valued(CHOICE, "FILE", "Hide the findings recorded in this file"),
  exclude: valued(CHOICE, "GLOB", "Neither report on nor edit these files; may be repeated"),

  unsafe: toggle(FIXES, "Also apply the fixes that could change behaviour"),
  only: valued(FIXES, "ID,…", "Use only these transforms"),
  verify: valued(FIXES, "COMMAND", "With --write: take back the fixes that make this command fail"),

  format: valued(OUTPUT, "FORMAT", "text (the default), json, diff, sarif, github or html"),
  statistics: toggle(OUTPUT, "Count the findings by rule, transform and module"),
  "fail-on": valued(OUTPUT, "LEVEL", "The lowest level that gives exit code 1: error (the default), warning or info"),

  "scala-version": valued(PROJECT, "VERSION", "Such as 2.12 or 2.12.20; by default read from the build"),
  "spark-version": valued(PROJECT, "VERSION", "Such as 3.5 or 3.5.10; by default read from the build"),
  encoding: valued(PROJECT, "NAME", "The encoding of the sources, such as gbk; by default detected"),
  config: valued(PROJECT, "FILE", "The config file; by default the nearest spark-ser-fix.json"),

  jobs: valued(OTHER, "N", "The most threads to use"),
  "no-shortcuts": toggle(),
  version: toggle(OTHER, "Print the version"),
  help: toggle(OTHER, "Print this help"),
};

export type Flag = keyof typeof FLAGS;
