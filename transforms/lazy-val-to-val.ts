/** A local `lazy val` makes the closure hold whatever its initializer needs. A strict one holds only the value. */
import { isLazy } from "../src/analysis/execution.js";
import { Weight, weightOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { initializerOf, isVar, valOf } from "../src/model/declarations.js";
import { assignmentsTo, referencesInOwnFile } from "../src/model/references.js";
import { fileOf } from "../src/model/tree.js";
import { effectsOf } from "./support/effects.js";
import { replace } from "./support/layout.js";
import { crossesForwardReference } from "./support/placement.js";
import { whyUninitialized } from "./support/stability.js";
import { cure, refuse, type Transform } from "./support/transform.js";

export const lazyValToVal: Transform = {
  id: "lazy-val-to-val",

  need({ use, isHeldDirectly }, { project, analysis }) {
    const decl =
      use.through.find(isLazy) ?? (use.local && isLazy(use.local) && !isHeldDirectly ? use.local : undefined);
    const definition = decl && valOf(decl);
    const value = decl && initializerOf(decl);
    const keyword = definition?.modifiers.find(({ name }) => name === "lazy");
    if (!decl || !definition || !value || !keyword || !fileOf(decl).text.startsWith("lazy", keyword.start))
      return undefined;

    const name = `\`${decl.name}\``;
    const advice = `Copy the members that ${name} needs into local vals above it.`;
    if (
      referencesInOwnFile(project, decl).certain.some(({ start }) => start < definition.end) ||
      crossesForwardReference(definition)
    ) {
      return refuse(`${name} is used before its definition ends, which only a lazy val may be`, advice);
    }
    if (weightOf(faultsOfRead(analysis, decl)) >= Weight.Doubt)
      return refuse(`the value of ${name} does not serialize either`, advice);
    const { acts, throws, reads } = effectsOf(project, value);
    const changing = reads.find((read) => isVar(read) && assignmentsTo(project, read).length > 0);
    if (changing)
      return refuse(
        `${name} reads the var \`${changing.name}\`, which may change before it is first used`,
        `Move ${name} down to the closure, and make it a plain val there.`,
      );
    const early = reads.map((read) => whyUninitialized(project, read, definition)).find(Boolean);
    if (early) return refuse(early, advice);

    const gap = /^[ \t]*/.exec(fileOf(decl).text.slice(keyword.end, keyword.end + 80))?.[0].length ?? 0;
    const risk =
      acts || throws ? `${name} would be computed at once, on the driver, even if no record needs it` : undefined;
    return cure(
      "lazy-val-to-val",
      `make ${name} strict`,
      [replace(definition, "", { start: keyword.start, end: keyword.end + gap })],
      risk,
    );
  },
};
