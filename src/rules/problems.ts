import type { Finding } from "../analysis/finding.js";
import type { Diagnostic } from "../core/diagnostic.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { diagnosticOf } from "./diagnostics.js";
import { findingsIn } from "./findings.js";

// FORWARDER to findingsIn in findings.ts, and to diagnosticOf and locate in diagnostics.ts
export { locate } from "./diagnostics.js";
export type Entry = { siteId: string; finding: Finding; problem: Diagnostic };
export const entriesIn = memoized(
  (project: Project, path: string): Entry[] =>
    findingsIn(project, path).map((finding) => ({ siteId: finding.siteId, finding, problem: diagnosticOf(finding) })),
  [],
);
