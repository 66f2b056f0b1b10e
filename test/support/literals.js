// The literals of the tool's own source, so that a test which needs them cannot go stale.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const AST_GREP = createRequire(import.meta.url)("@ast-grep/cli/postinstall.js").resolveBinaryPath();

/** The part of an ast-grep rule that asks for a node somewhere inside one of these. */
export const within = (...rules) => ({ inside: { any: rules, stopBy: "end" } });

/** Imports and internal errors say nothing about Scala. */
const PLUMBING = within({ kind: "import_statement" }, { kind: "throw_statement" });

/** What an ast-grep rule matches in these folders, as `{ file, line, text }`, in order. */
export function literalsIn(folders, rule) {
  const rules = JSON.stringify({ id: "literals", language: "TypeScript", rule: { all: [rule, { not: PLUMBING }] } });
  const args = ["scan", "--inline-rules", rules, "--json=compact", ...folders];
  return JSON.parse(execFileSync(AST_GREP, args, { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 28 }))
    .map(({ file, range, text }) => ({ file: file.replaceAll(path.sep, "/"), line: range.start.line + 1, text }))
    .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}
