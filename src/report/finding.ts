import { createRequire } from "node:module";
import type stringWidth from "string-width";
import { unifiedDiff } from "../api/patch.js";
import type { Change, Finding } from "../api/types.js";
import { type Colours, inert, inertLines, levelColour, oneLine } from "./style.js";

/** How much of a long line is shown on each side of where the underline starts. */
const REACH = 100;

function headline({ level, rule, message }: Finding, paint: Colours): string {
  return `${paint.bold(levelColour(paint, level)(`${level}[${rule}]`))}: ${paint.bold(oneLine(message))}`;
}

/** In the form that editors and build tools link. */
export function findingLine(finding: Finding, paint: Colours): string {
  return `${inert(finding.file)}:${finding.line}:${finding.column}: ${headline(finding, paint)}`;
}

/** The finding with its source line, its capture path and its cure. */
export function findingBlock(finding: Finding, paint: Colours, state: { fixed: boolean }): string[] {
  const { focus } = finding;
  const margin = " ".repeat(String(focus.line).length);
  const note = (text: string): string => `${margin} ${paint.blue("=")} ${text}`;
  const { code, indent, width } = excerpt(focus);
  const [first = "", ...links] = stepsOf(finding);
  return [
    headline(finding, paint),
    `${margin}${paint.blue("-->")} ${inert(focus.file)}:${focus.line}:${focus.column}`,
    `${margin} ${paint.blue("|")}`,
    `${paint.blue(`${focus.line} |`)} ${code}`,
    `${margin} ${paint.blue("|")} ${" ".repeat(indent)}${levelColour(paint, finding.level)("^".repeat(width))}`,
    note(first),
    ...links.map((text, depth) => `${margin}   ${"   ".repeat(Math.min(depth, 12))}${paint.dim("└─")} ${text}`),
    ...cureOf(finding, state.fixed).map(([label, text]) => note(`${paint.bold(label)}: ${oneLine(text)}`)),
  ];
}

/** The capture path, with the place of each step that is not on the line shown. */
export function stepsOf({ capturePath, focus }: Finding): string[] {
  return capturePath.map(({ text, location }) => {
    if (!location || (location.file === focus.file && location.line === focus.line)) return oneLine(text);
    return oneLine(`${text} (${location.file === focus.file ? "line " : `${location.file}:`}${location.line})`);
  });
}

/** The fix and its risk, or the refusal and its advice, as labels and texts. */
export function cureOf({ fix, refusal }: Finding, fixed: boolean): [label: string, text: string][] {
  if (refusal) {
    return [
      ["no fix", refusal.reason],
      ["by hand", refusal.advice],
    ];
  }
  if (!fix) return [];
  const label = fixed ? "fixed" : fix.safe ? "fix" : "unsafe fix";
  const text = fix.transforms.length > 0 ? `${fix.transforms.join(", ")} (${fix.description})` : fix.description;
  return fix.risk === null
    ? [[label, text]]
    : [
        [label, text],
        ["risk", fix.risk],
      ];
}

/** The source line, cut into what is before, in and after the focus. */
export function splitAtFocus({
  sourceLine,
  line,
  column,
  endLine,
  endColumn,
}: Finding["focus"]): [string, string, string] {
  const start = column - 1;
  const [from, to] = [Math.max(start - REACH, 0), start + REACH];
  const end = Math.min(endLine === line ? endColumn - 1 : sourceLine.trimEnd().length, to);
  const part = (first: number, last: number): string => inert(sourceLine.slice(first, last).replaceAll("\t", "    "));
  return [
    (from > 0 ? "…" : "") + part(from, start),
    part(start, end),
    part(end, to) + (to < sourceLine.length ? "…" : ""),
  ];
}

function excerpt(focus: Finding["focus"]): { code: string; indent: number; width: number } {
  const [before, marked, after] = splitAtFocus(focus);
  return { code: before + marked + after, indent: columns(before), width: Math.max(columns(marked), 1) };
}

function columns(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return (createRequire(import.meta.url)("string-width") as typeof stringWidth)(text);
}

export type DiffPart = "file" | "hunk" | "added" | "removed" | "context";

/** A diff for reading: inert, and without carriage returns. */
export function readableDiff({ file, before, after }: Omit<Change, "outsidePaths">): [DiffPart, string][] {
  const parts: Record<string, DiffPart> = { "@": "hunk", "+": "added", "-": "removed" };
  return inertLines(unifiedDiff(file, before, after)).map((line, index) => {
    return index < 2 ? ["file", line.trimEnd()] : [parts[line.charAt(0)] ?? "context", line];
  });
}

export function changeBlock(change: Change, paint: Colours): string[] {
  const painters = { file: paint.bold, hunk: paint.cyan, added: paint.green, removed: paint.red, context: String };
  const lines = readableDiff(change).map(([part, line]) => painters[part](line));
  if (!change.outsidePaths) return lines;
  return [paint.yellow(`${inert(change.file)} is outside the paths given, but a fix needs it:`), ...lines];
}
