/** Whether an argument that no call writes serializes: that of an implicit parameter, or the evidence for a context bound. */
import { invocationOf } from "../../semantic/calls.js";
import type { Decl } from "../../semantic/declarations.js";
import { callsOf } from "../../semantic/references.js";
import { withoutTestCode } from "../../semantic/test-code.js";
import { libraryName, nameOfType, type Type } from "../../semantic/types.js";
import { closest } from "../../syntax/tree.js";
import { implicitArgument } from "../capture/implicit-needs.js";
import type { Use } from "../capture/uses.js";
import { readFaults } from "./declarations.js";
import { Confidence, confidenceOf, type Fault, oneOf, via } from "./faults.js";
import { typeFaults } from "./types.js";
import { UNBOUND, type Walk } from "./walk.js";

/** One list for each call that leaves the argument to the compiler. It is `byType` where that choice cannot be told. */
export function suppliedFaults(walk: Walk, receiver: Decl, type: Type, byType: Fault[]): Fault[][] {
  const { project } = walk.analysis;
  const target = receiver.parent;
  if (target.kind !== "def" && target.kind !== "class") return [];
  const written = target.paramLists.filter((list) => !list.implicit).length;
  const calls = callsOf(project, target, byType.length === 0).filter((call) => {
    const invocation = invocationOf(project, call);
    return invocation?.target === target && invocation.argLists.length <= written && closest(call, "def") !== target;
  });
  return withoutTestCode(receiver, calls).map((call) =>
    walk.atCaller(receiver, () => {
      const given = implicitArgument(project, call, type);
      if (!given) return byType;
      const { decl } = given;
      const faults = decl.kind === "type-param" ? boundFaults(walk, decl, given.type) : readFaults(walk, decl, UNBOUND);
      return via({ kind: "supplied", decl }, faults);
    }),
  );
}

export function mayBeBadEvidence(walk: Walk, type: Type): boolean {
  return type.is === "class" || confidenceOf(typeFaults(walk, type)) >= Confidence.Possible;
}

/** Most evidence is a ClassTag or the like, and a possible fault in the rest is seldom real, so only a sure one counts. */
function boundFaults(walk: Walk, bound: Decl, type: Type): Fault[] {
  if (!mayBeBadEvidence(walk, type) && libraryName(type) !== "scala.Ordering") return [];
  return walk.once(`bound ${nameOfType(type)}`, bound, UNBOUND, () => {
    const byType = typeFaults(walk, type);
    const isOpen =
      type.is === "class" ? confidenceOf(byType) === Confidence.Possible : confidenceOf(byType) < Confidence.Certain;
    const options = isOpen && walk.mayVisitCallers ? suppliedFaults(walk, bound, type, byType) : [];
    const given = walk.isEveryCallShipped(bound) ? options.flat() : oneOf(options, "it depends on the evidence");
    const faults = options.length > 0 ? given : byType;
    return confidenceOf(faults) === Confidence.Certain ? faults : [];
  });
}

/** For the evidence that these uses of a type parameter's bounds need. */
export function evidenceFaults(walk: Walk, uses: Use[]): Fault[] {
  const sure = uses.filter(({ uncertainty }) => !uncertainty);
  const faults = sure.flatMap(({ decl, evidence }) => (decl && evidence ? boundFaults(walk, decl, evidence) : []));
  return [...new Set(faults)];
}
