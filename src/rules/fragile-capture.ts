/** The notes of `captures-this`: the closure works today, but one change nearby would break it. */

import { capturesOf } from "../analysis/capture/captures.js";
import { displayName, fullName, isValue } from "../semantic/declarations.js";
import { libraryAncestors } from "../semantic/hierarchy.js";
import { captureSteps, leadingUse } from "./describe.js";
import type { Rule } from "./finding.js";

export const fragileCapture: Rule = (analysis, site) => {
  if (!site.closure || site.operator.checkpoint) return undefined;
  const { held, ownStatics } = capturesOf(analysis, site.closure);
  const instance = held.find((capture) => capture.held.is === "this" && leadingUse(capture)?.unsure === undefined);
  if (instance?.held.is === "this") {
    const { cls } = instance.held;
    if (libraryAncestors(analysis.project, cls).includes("scala.AnyVal")) return undefined;
    return {
      rule: "captures-this",
      level: "info",
      message: `Ships the whole ${displayName(cls)}. That works until it gains a field that does not serialize`,
      steps: captureSteps(instance),
      focus: leadingUse(instance)?.entry,
      holders: [fullName(cls)],
    };
  }
  const use = ownStatics.find(({ decl }) => decl && isValue(decl)) ?? ownStatics[0];
  if (!use?.self) return undefined;
  return {
    rule: "captures-this",
    level: "info",
    message: `Works only because ${use.self.name} is a top-level object. It would throw in a shell, or once the object is nested`,
    steps: [{ text: `uses \`${use.decl?.name}\`, which a task finds statically in ${use.self.name}`, node: use.node }],
    focus: use.entry,
  };
};
