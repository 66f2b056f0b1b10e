/** The one place where a fix is preferred to another. */

import { isRefusal } from "../core/diagnostic.js";
import { type FixResult, isFix } from "../fix/transform.js";
import { isVague } from "../rules/advice.js";

/** The first safe fix, or else the first unsafe one, or else the first reason that says something. */
export function best<Option>(options: Option[], resultOf: (option: Option) => FixResult): FixResult {
  const results: FixResult[] = [];
  for (const option of options) {
    const result = resultOf(option);
    if (isFix(result) && result.risks.length === 0) return result;
    results.push(result);
  }
  const refusals = results.filter(isRefusal);
  return results.find(isFix) ?? refusals.find((refusal) => !isVague(refusal)) ?? refusals[0];
}
