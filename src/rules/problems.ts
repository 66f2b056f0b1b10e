/** Turns findings, which point into syntax trees, into plain data. */

import type { Finding, Step } from "../analysis/finding.js";
import { sitesIn } from "../analysis/shipping/sites.js";
import type { Diagnostic, Location, PathStep } from "../core/diagnostic.js";
import { memoized } from "../core/memo.js";
import type { Site } from "../flow/site.js";
import type { Project } from "../project/project.js";
import { callOf } from "../semantic/calls.js";
import { declaredBy, fullName } from "../semantic/declarations.js";
import type { Node, SourceFile, Span } from "../syntax/ast.js";
import { ancestors, contains, enclosingClass, enclosingMember, fileOf, isExpr, positionAt } from "../syntax/tree.js";
import { snippet } from "./describe.js";
import { findingsIn } from "./findings.js";

export function locate(file: SourceFile, { start, end }: Span): Location {
  const last = positionAt(file, end);
  return { file: file.path, ...positionAt(file, start), endLine: last.line, endColumn: last.column };
}

function spanOf(node: Node): Span {
  if (node.kind === "enumerator") return { start: node.start, end: node.parent.end };
  return "nameSpan" in node && node.kind !== "select" && node.nameSpan.end > node.nameSpan.start ? node.nameSpan : node;
}

function locateNode(node: Node): Location {
  return locate(fileOf(node), spanOf(node));
}

function callName({ call }: Site): string {
  return call.kind === "parent" ? (call.type.path.at(-1) ?? "") : isExpr(call) ? callOf(call).name : "";
}

function shippingSteps(site: Site): Step[] {
  const { value, label, role, implicit, inner, call } = site;
  if (value.kind === "enumerator") return [{ text: `the body of this \`for\`, passed to ${label}` }];
  if (role === "result")
    return [{ text: `the records that ${label} ${site.operator.shuffles ? "shuffles" : "brings to the driver"}` }];
  if (call === value) return [{ text: label }];
  const what = implicit
    ? `the implicit \`${implicit.name}\``
    : site.closure
      ? "the closure"
      : role === "elements"
        ? "an element"
        : snippet(value);
  let deepest = inner;
  while (deepest?.inner) deepest = deepest.inner;
  return [
    {
      text: deepest ? `${what} passed to \`${callName(site)}\`, and on to ${label}` : `${what} passed to ${label}`,
      node: deepest?.value,
    },
  ];
}

function memberName(node: Node): string | undefined {
  const member = enclosingMember(node);
  return member.kind === "def" || member.kind === "val" ? declaredBy(member)[0]?.name : undefined;
}

/** Where the method's name is, which is the line that a stack trace gives. */
function callLines({ call }: Site): { line: number; endLine: number } {
  const head = isExpr(call) ? callOf(call).head : call;
  const { line, endLine } = locate(fileOf(call), {
    start: head.kind === "select" ? head.nameSpan.start : call.start,
    end: call.end,
  });
  return { line, endLine };
}

function problemOf(finding: Finding, id: string): Diagnostic {
  const { rule, level, message, site, culprit, holders = [], focus } = finding;
  const { value, label, method, operator } = site;
  const owner = enclosingClass(value);
  const statements = [value, ...ancestors(value)].filter(
    ({ parent, kind }) => "statements" in parent && kind !== "file" && kind !== "package",
  );
  const path = [...shippingSteps(site), ...finding.steps].map(
    ({ text, node }): PathStep => (node ? { text, location: locateNode(node) } : { text }),
  );
  return {
    ...locateNode(value),
    id,
    rule,
    level,
    message,
    path,
    focus: locateNode(focus && contains(site.call, focus) ? focus : value),
    culprit,
    holders,
    call: { label, method, ...callLines(site), deferred: operator.deferred ?? false },
    owner: { type: owner ? fullName(owner) : "", member: memberName(value) },
    statementLines: [...new Set(statements.map((node) => positionAt(fileOf(node), node.start).line))],
  };
}

/** Names each site by its member and its rank there. No rewrite changes either, save one that moves the member. */
function siteNames(file: SourceFile, findings: Finding[]): Map<Node, string> {
  const names = new Map<Node, string>();
  const counts = new Map<string, number>();
  for (const analysis of new Set(findings.map((finding) => finding.analysis))) {
    counts.clear();
    for (const { value, method, role } of sitesIn(analysis, file)) {
      const owner = enclosingClass(value);
      // `build-in-task` turns one operator into another.
      const place = `${file.path}#${owner ? fullName(owner) : ""}.${memberName(value) ?? ""}#${role === "function" ? role : method}`;
      counts.set(place, (counts.get(place) ?? 0) + 1);
      if (!names.has(value)) names.set(value, `${place}#${counts.get(place)}`);
    }
  }
  return names;
}

export interface Entry {
  /** The id without the rule. */
  siteId: string;
  finding: Finding;
  problem: Diagnostic;
}

export const entriesIn = memoized((project: Project, path: string): Entry[] => {
  const file = project.file(path);
  const findings = file ? findingsIn(project, file) : [];
  if (!file || findings.length === 0) return [];
  const names = siteNames(file, findings);
  return findings.map((finding) => {
    const siteId = names.get(finding.site.value) as string;
    return { siteId, finding, problem: problemOf(finding, `${siteId}#${finding.rule}`) };
  });
}, []);
