/** Combines the verdicts on the parts of an object, and on the alternatives of a value. */
import type { FieldStep, KeptValue, LibraryVerdict, LikelyReason } from "../../core/classpath.js";

export interface Finding {
  verdict: LibraryVerdict;
  kept: KeptValue[];
}

export const YES: Finding = { verdict: { serializes: "yes" }, kept: [] };
export const LIKELY_YES: Finding = { verdict: { serializes: "likely-yes" }, kept: [] };
export const CANNOT_TELL: Finding = { verdict: { serializes: "unknown" }, kept: [] };

const GRAVITY = { yes: 0, "likely-yes": 1, unknown: 2, "likely-no": 3, no: 4 };

const lengthOf = (verdict: LibraryVerdict) => ("culprit" in verdict ? verdict.culprit.path.length : 0);

/** Of two that are as grave, the one with the shorter path. */
function gravest(findings: Finding[]): LibraryVerdict {
  return findings.reduce((worst, { verdict }) => {
    const order = GRAVITY[verdict.serializes] - GRAVITY[worst.serializes] || lengthOf(worst) - lengthOf(verdict);
    return order > 0 ? verdict : worst;
  }, YES.verdict);
}

function keptIn(findings: Finding[]): KeptValue[] {
  const byTag = new Map<number, KeptValue>();
  for (const kept of findings.flatMap((finding) => finding.kept)) {
    if (!byTag.get(kept.tag) || (kept.surely && !byTag.get(kept.tag)?.surely)) byTag.set(kept.tag, kept);
  }
  return [...byTag.values()];
}

/** The parts of a Serializable object, all of which are written. */
export function allOf(parts: Finding[]): Finding {
  const verdict = gravest(parts);
  return { verdict: verdict.serializes === "unknown" ? LIKELY_YES.verdict : verdict, kept: keptIn(parts) };
}

/** Makes "no" into "likely no". */
export function doubted({ verdict, kept }: Finding, reason: LikelyReason): Finding {
  return {
    verdict: verdict.serializes === "no" ? { serializes: "likely-no", culprit: verdict.culprit, reason } : verdict,
    kept: kept.map((value) => ({ ...value, surely: false })),
  };
}

/** One of them is written, and it is not known which. */
export function oneOf(alternatives: Finding[]): Finding {
  const verdict = gravest(alternatives);
  const isAlways = (tag: number) => alternatives.every(({ kept }) => kept.some((one) => one.tag === tag && one.surely));
  const kept = keptIn(alternatives).map((value) => ({ ...value, surely: isAlways(value.tag) }));
  const fates = new Set(alternatives.map(({ verdict }) => verdict.serializes));
  if (!("culprit" in verdict) || fates.size === 1) return { verdict, kept };
  if (fates.has("yes") || fates.has("likely-yes")) return { verdict: CANNOT_TELL.verdict, kept };
  return { verdict: doubted({ verdict, kept }, "on-some-paths").verdict, kept };
}

/** The finding on a value, as seen from what holds it at the end of `path`. */
export function behind(path: FieldStep[], { verdict, kept }: Finding): Finding {
  const longer = <T extends { path: FieldStep[] }>(end: T): T => ({ ...end, path: [...path, ...end.path] });
  return {
    verdict: "culprit" in verdict ? { ...verdict, culprit: longer(verdict.culprit) } : verdict,
    kept: kept.map(longer),
  };
}
