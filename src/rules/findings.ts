/** Runs the rules over each site of a file, under each version that the file may be built with. */

import { type Analysis, analysesOf } from "../analysis/analysis.js";
import type { Finding, Verdict } from "../analysis/finding.js";
import { deadCodeUse, isExpectedToThrow, testUse } from "../analysis/shipping/preconditions.js";
import { sitesIn } from "../analysis/shipping/sites.js";
import { sparkName } from "../catalog/dialects.js";
import { addTo } from "../core/collections.js";
import { SEVERITY } from "../core/levels.js";
import { memoized } from "../core/memo.js";
import type { Site } from "../flow/site.js";
import type { Project } from "../project/project.js";
import type { Node, SourceFile } from "../syntax/ast.js";
import { differsOnCluster } from "./differs-on-cluster.js";
import { driverOnlyValue } from "./driver-only-value.js";
import { fragileCapture } from "./fragile-capture.js";
import { lostUpdate } from "./lost-update.js";
import { nullOnExecutor } from "./null-on-executor.js";
import { returnInClosure } from "./return-in-closure.js";
import { unserializable } from "./unserializable.js";

/** A closure that throws for several reasons gets the one that no rewrite cures, or else the one that Spark meets first. */
function failures(analysis: Analysis, site: Site): Verdict[] {
  const driverOnly = driverOnlyValue(analysis, site);
  if (driverOnly?.level === "error") return [driverOnly];
  const written = unserializable(analysis, site);
  const found = [
    driverOnly,
    written,
    written?.level === "error" || driverOnly ? undefined : nullOnExecutor(analysis, site),
  ];
  return found.filter((verdict) => verdict !== undefined);
}

/** An error's message, for when it is only a warning. */
function hedged(message: string, doubt: string): string {
  return `${message.replace(/^Task not serializable/, "Task may not be serializable")} (${doubt})`;
}

function verdictsOn(analysis: Analysis, site: Site): Verdict[] {
  const exit = returnInClosure(analysis, site);
  const failing = exit ? [] : failures(analysis, site);
  const silent = [lostUpdate(analysis, site), differsOnCluster(analysis, site)].filter(
    (verdict) => verdict !== undefined,
  );
  const note = exit || failing.length + silent.length > 0 ? undefined : fragileCapture(analysis, site);
  const found = [...failing, ...silent, ...(note ? [note] : [])];
  // Spark looks for a `return` in `foreachRDD` whether or not there is a checkpoint.
  const always = exit && site.operator.checkpoint ? [exit] : [];
  if (exit && always.length === 0) found.unshift(exit);
  const precondition =
    found.length > 0 ? (site.precondition() ?? testUse(site) ?? deadCodeUse(analysis.project, site.call)) : undefined;
  if (precondition === "never") return always;
  if (found.length > 0 && isExpectedToThrow(site.call)) return [];
  const doubted = (verdict: Verdict): Verdict =>
    precondition && verdict.level === "error"
      ? { ...verdict, level: "warning", message: hedged(verdict.message, precondition.doubt) }
      : verdict;
  return [...always, ...found.map(doubted)];
}

function versionsIn(failing: Analysis[], all: Analysis[]): string {
  const lines = [...new Set(failing.map(({ dialect }) => dialect.scala))];
  const isByScala = all.every((analysis) => failing.includes(analysis) || !lines.includes(analysis.dialect.scala));
  if (isByScala) return `Scala ${lines.join(" and ")}`;
  return `Spark ${[...new Set(failing.map(({ dialect }) => sparkName(dialect.spark)))].join(" and ")}`;
}

/** An error only if it is one under every version. */
function merged(findings: Finding[], all: Analysis[], throwing: Set<Analysis>): Finding {
  const worst = findings.reduce((a, b) => (SEVERITY[b.level] >= SEVERITY[a.level] ? b : a));
  if (worst.level !== "error" || throwing.size === all.length) return worst;
  const versions = versionsIn(
    all.filter((one) => throwing.has(one)),
    all,
  );
  return { ...worst, level: "warning", message: hedged(worst.message, `only with ${versions}`) };
}

/** What is wrong with a top-level object, or with a type of record, is said once in a file. */
function isRepeat(finding: Finding, index: number, all: Finding[]): boolean {
  const saysIt = (other: Finding, at: number): boolean =>
    other.culprit === finding.culprit && other.level === finding.level && (at < index || !other.site.isRdd);
  if (finding.site.isRdd) return all.some(saysIt);
  return finding.rule === "differs-on-cluster" && all.findIndex(({ message }) => message === finding.message) < index;
}

function isInUnreadCode(file: SourceFile, site: Site): boolean {
  return file.errors.some(({ start, end }) => start < site.call.end && site.call.start < end);
}

export const findingsIn = memoized((project: Project, file: SourceFile): Finding[] => {
  const analyses = analysesOf(project, file);
  const bySite = new Map<Node, Finding[]>();
  for (const analysis of analyses) {
    for (const site of sitesIn(analysis, file)) {
      const verdicts = verdictsOn(analysis, site);
      if (verdicts.length === 0 || isInUnreadCode(file, site)) continue;
      for (const verdict of verdicts) addTo(bySite, site.value, { ...verdict, site, analysis });
    }
  }
  const findings = [...bySite.values()].flatMap((all) => {
    const throwing = new Set(all.filter(({ level }) => level === "error").map(({ analysis }) => analysis));
    const byRule = new Map<string, Finding[]>();
    for (const finding of all) addTo(byRule, finding.rule, finding);
    const results = [...byRule.values()].map((group) => merged(group, analyses, throwing));
    return results.filter(({ level }) => level !== "info" || results.length === 1);
  });
  return findings.sort((a, b) => a.site.value.start - b.site.value.start).filter((...item) => !isRepeat(...item));
}, []);
