import type { Finding, FindingFix, Result } from "../api/types.js";
import { toolVersion } from "../api/version.js";
import { groupBy } from "../core/collections.js";
import type { Location } from "../core/diagnostic.js";
import { RULE_IDS } from "../core/ids.js";
import type { Level } from "../core/levels.js";
import { RULE_PAGES } from "../rules/pages.js";
import { fixNotes } from "./finding.js";
import { NOTICE_KINDS, type Notice, noticesWithSummaryOf } from "./notices.js";
import { inertJson, oneLine } from "./style.js";

const SARIF_LEVELS = { error: "error", warning: "warning", info: "note" } satisfies Record<Level, string>;

export function render(result: Result): string {
  const notices = noticesWithSummaryOf(result);
  // Code scanning shows only results, and rejects one that has no place.
  const isResult = ({ kind }: Notice): boolean => kind === "unused-suppression";
  const others = notices.filter((notice) => !isResult(notice));
  const rules = [...RULE_IDS.map(ruleDescriptor), noticeDescriptor("unused-suppression")];
  const notifications = [...new Set(others.map(({ kind }) => kind))].map(noticeDescriptor);
  const toolExecutionNotifications = others.map((notice) => ({
    descriptor: { id: notice.kind },
    ...noticeBody(notice),
  }));
  const run = {
    tool: { driver: { name: "spark-ser-fix", version: toolVersion(), rules, notifications } },
    columnKind: "utf16CodeUnits",
    invocations: [{ executionSuccessful: result.notWritten.length === 0, toolExecutionNotifications }],
    results: [
      ...result.findings.map(findingResult),
      ...notices.filter(isResult).map((notice) => ({ ruleId: notice.kind, ...noticeBody(notice) })),
    ],
  };
  return inertJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] });
}

function ruleDescriptor(id: (typeof RULE_IDS)[number]): object {
  const { title, why, fix, falseFix, level } = RULE_PAGES[id];
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: why[0] },
    help: { text: [...why, fix, falseFix].join("\n\n") },
    defaultConfiguration: { level: SARIF_LEVELS[level] },
  };
}

function noticeDescriptor(id: Notice["kind"]): object {
  return { id, shortDescription: { text: NOTICE_KINDS[id] } };
}

function noticeBody({ level, message, file, line, output }: Notice): object {
  const region = line === undefined ? undefined : { startLine: line };
  return {
    level: SARIF_LEVELS[level],
    message: plain(message, ...(output ? output.trimEnd().split(/\r?\n/) : [])),
    locations: file === undefined ? [] : [{ physicalLocation: { artifactLocation: artifact(file), region } }],
  };
}

function findingResult(finding: Finding): object {
  const steps = finding.capturePath.map(({ text, location }) => ({
    location: { physicalLocation: physical(location ?? finding), message: plain(text) },
  }));
  return {
    ruleId: finding.rule,
    ruleIndex: RULE_IDS.indexOf(finding.rule),
    level: SARIF_LEVELS[finding.level],
    message: plain(finding.message, ...fixNotes(finding).map(({ label, text }) => `${label}: ${text}`)),
    locations: [{ physicalLocation: physical(finding) }],
    codeFlows: steps.length > 0 ? [{ threadFlows: [{ locations: steps }] }] : undefined,
    fixes: finding.fix?.edits.length ? [sarifFix(finding.fix)] : undefined,
  };
}

function sarifFix({ description, risk, safe, transforms, edits }: FindingFix): object {
  return {
    description: plain(description, ...(risk === null ? [] : [`Unsafe: ${risk}`])),
    artifactChanges: [...groupBy(edits, (edit) => edit.file)].map(([file, inFile]) => ({
      artifactLocation: artifact(file),
      replacements: inFile.map((edit) => ({ deletedRegion: region(edit), insertedContent: { text: edit.text } })),
    })),
    properties: { safe, transforms },
  };
}

function physical(location: Location): object {
  return { artifactLocation: artifact(location.file), region: region(location) };
}

function artifact(file: string): object {
  return { uri: file.split("/").map(encodeURIComponent).join("/") };
}

function region({ line, column, endLine, endColumn }: Location): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

/** SARIF reads `{0}` as a placeholder and `[text](target)` as a link, even in plain text. */
function plain(...lines: string[]): { text: string } {
  const escaped = lines.map(oneLine).map((line) => (line.includes("](") ? line.replace(/[\\[\]]/g, "\\$&") : line));
  return { text: escaped.join("\n").replace(/[{}]/g, "$&$&") };
}
