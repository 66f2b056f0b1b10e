// Compares what the tool said and did with what Spark did. A result is `{ outcome, detail }`.

/** `error`, `warning`, `info` or `clean`. */
export function worstLevel(diagnostics) {
  return (
    ["error", "warning", "info"].find((level) => diagnostics.some((diagnostic) => diagnostic.level === level)) ??
    "clean"
  );
}

export function describeResult({ outcome, detail }) {
  return `${outcome} ${detail}`.trim();
}

/** `right`, `false error`, `only warned` or `missed`. */
export function verdictOf(result, diagnostics) {
  const level = worstLevel(diagnostics);
  if (result.outcome === "ok") return level === "error" ? "false error" : "right";
  return { error: "right", warning: "only warned" }[level] ?? "missed";
}

/**
 * `untouched`, `kept working`, `cured`, `left`, `partly fixed`, or `BROKEN` with a `reason`.
 * `meant` is the value that the job should return, where that is known.
 */
export function repairOf({ before, after, meant, changed, settled, remaining }) {
  const broken = (reason) => ({ kind: "BROKEN", reason });
  if (!changed) return { kind: before.outcome === "ok" ? "untouched" : "left" };
  if (!settled) return broken("a second run changes it again");
  if (after.outcome === "ok") {
    if (meant !== undefined && after.detail !== meant) return broken(`it returns ${after.detail}, not ${meant}`);
    return { kind: before.outcome === "ok" ? "kept working" : "cured" };
  }
  if (after.outcome !== before.outcome) return broken(`it now gives ${describeResult(after)}`);
  const isReported = ["error", "warning"].includes(worstLevel(remaining));
  return isReported ? { kind: "partly fixed" } : broken("it is called fixed, but still throws");
}
