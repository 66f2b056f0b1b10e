import type { RuleId } from "../core/ids.js";
import { capturesThis, capturesUnserializable, driverOnlyValue, returnInClosure } from "./capture-pages.js";
import { differsOnCluster, lostUpdate, missingParentConstructor, nullOnExecutor } from "./executor-pages.js";
import type { RulePage } from "./page.js";

export const RULE_PAGES: Record<RuleId, RulePage> = {
  "captures-this": capturesThis,
  "captures-unserializable": capturesUnserializable,
  "driver-only-value": driverOnlyValue,
  "return-in-closure": returnInClosure,
  "null-on-executor": nullOnExecutor,
  "missing-parent-constructor": missingParentConstructor,
  "lost-update": lostUpdate,
  "differs-on-cluster": differsOnCluster,
};

export interface Section {
  heading: string;
  parts: ({ prose: string } | { code: string })[];
}

/** A rule's page in the order that both the terminal and the docs show it. */
export function sectionsOf(rule: RuleId): Section[] {
  const { why, failing, symptom, fix, fixed, falseCure } = RULE_PAGES[rule];
  return [
    { heading: "Why it happens", parts: why.map((prose) => ({ prose })) },
    { heading: "A failing example", parts: [{ code: failing }, { prose: symptom }] },
    { heading: "The fixed example", parts: [{ prose: fix }, { code: fixed }] },
    { heading: "The usual false cure", parts: [{ prose: falseCure }] },
  ];
}
