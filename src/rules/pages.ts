import { RULE_IDS, type RuleId } from "../core/ids.js";
import { RULES } from "./registry.js";
import type { RulePage } from "./rule.js";

type Page = RulePage & { failing: string; fixed: string };

function withJobs(page: RulePage): Page {
  const lines = page.example.split("\n");
  const without = (mark: string) => lines.flatMap((line) => (line.startsWith(mark) ? [] : line.slice(2))).join("\n");
  return { ...page, failing: without("+"), fixed: without("-") };
}

export const RULE_PAGES = Object.fromEntries(RULE_IDS.map((id) => [id, withJobs(RULES[id].page)])) as Record<
  RuleId,
  Page
>;

export interface Section {
  heading: string;
  parts: ({ prose: string } | { code: string })[];
}

/** A rule's page in the order that both the terminal and the docs show it. */
export function sectionsOf(rule: RuleId): Section[] {
  const { why, failing, symptom, fix, fixed, falseFix } = RULE_PAGES[rule];
  return [
    { heading: "Why it happens", parts: why.map((prose) => ({ prose })) },
    { heading: "A failing example", parts: [{ code: failing }, { prose: symptom }] },
    { heading: "The fixed example", parts: [{ prose: fix }, { code: fixed }] },
    { heading: "The usual false fix", parts: [{ prose: falseFix }] },
  ];
}
