import type { RuleId } from "../core/ids.js";
import { RULE_IDS } from "../core/ids.js";
import { RULES } from "./registry.js";
import type { RulePage } from "./rule.js";

export const RULE_PAGES = Object.fromEntries(
  RULE_IDS.map((id) => [id, { ...RULES[id].page, falseCure: RULES[id].page.falseFix }]),
) as Record<RuleId, RulePage & { falseCure: string }>; // FORWARDER: falseCure to falseFix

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
