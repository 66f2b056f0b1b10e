/** The questions that the rest of the tool asks. Each gets a walk of its own, so no answer depends on an earlier one. */

import type { Decl } from "../../model/declarations.js";
import { memoized } from "../../model/memo.js";
import { referencesTo } from "../../model/references.js";
import { withoutTestCode } from "../../model/test-code.js";
import { enclosingMember } from "../../model/tree.js";
import type { ClassDef, Expr } from "../../syntax/ast.js";
import type { Analysis } from "../analysis.js";
import { capturesOf, type Held } from "../capture/captures.js";
import type { Closure } from "../capture/closure.js";
import { readFaults, slotFaults } from "./declarations.js";
import { type Fault, via, Weight, weightOf, worstPath } from "./faults.js";
import { enclosingFaults, thisFaults, valueFaults } from "./values.js";
import { UNBOUND, Walk } from "./walk.js";

export const faultsOfThis = memoized(
  (analysis: Analysis, cls: ClassDef): Fault[] => thisFaults(new Walk(analysis), cls, UNBOUND),
  [],
);

export const faultsOfValue = memoized(
  (analysis: Analysis, expr: Expr): Fault[] => valueFaults(new Walk(analysis), expr, UNBOUND),
  [],
);

export const faultsOfRead = memoized(
  (analysis: Analysis, decl: Decl): Fault[] => readFaults(new Walk(analysis), decl, UNBOUND),
  [],
);

const faultsOfSlot = memoized(
  (analysis: Analysis, decl: Decl): Fault[] => slotFaults(new Walk(analysis), decl, UNBOUND),
  [],
);

/** When only some instances of a class fail, the objects that the closure's method is called on may settle it. */
function faultsOfCalledInstance(analysis: Analysis, closure: Closure, cls: ClassDef): Fault[] {
  const general = faultsOfThis(analysis, cls);
  const method = enclosingMember(closure.node);
  if (method.kind !== "def" || weightOf(general) !== Weight.Doubt) return general;
  if (!worstPath(general).some(({ kind }) => kind === "uncertain")) return general;
  const calls = withoutTestCode(method, referencesTo(analysis.project, method).certain);
  const receivers = calls.map((call) => (call.kind === "select" ? faultsOfValue(analysis, call.target) : general));
  return receivers.find((faults) => weightOf(faults) === Weight.Sure) ?? general;
}

function faultsOfHeld(analysis: Analysis, closure: Closure, held: Held): Fault[] {
  if (held.is === "this") return faultsOfCalledInstance(analysis, closure, held.cls);
  return held.is === "local" ? faultsOfSlot(analysis, held.decl) : faultsOfValue(analysis, held.expr);
}

export function faultsOfClosure(analysis: Analysis, closure: Closure, isCleaned: boolean): Fault[] {
  const own = capturesOf(analysis, closure).held.flatMap((capture) =>
    via({ kind: "capture", closure, capture }, faultsOfHeld(analysis, closure, capture.held)),
  );
  return isCleaned ? own : [...own, ...enclosingFaults(new Walk(analysis), closure, UNBOUND)];
}
