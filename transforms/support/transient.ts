/** Leaving a field out of what is written. */
import type { Analysis } from "../../src/analysis/analysis.js";
import { lateUsesOf } from "../../src/analysis/capture/captures.js";
import type { Refusal } from "../../src/engine/types.js";
import { type Decl, definitionOf, has, isValue, ownerOf, valOf } from "../../src/model/declarations.js";
import { linearization } from "../../src/model/hierarchy.js";
import { memoized } from "../../src/model/memo.js";
import { referencesTo } from "../../src/model/references.js";
import { fileOf } from "../../src/model/tree.js";
import { insert } from "./layout.js";
import { isUsedAsValue, mayRunInTask, sitesShipping } from "./task-hazards.js";
import { type Edit, refuse } from "./transform.js";

export function annotation(decl: Decl): Edit {
  return insert(fileOf(decl), definitionOf(decl).start, "@transient ");
}

export function whyNotAlone(decl: Decl): Refusal | undefined {
  const patterns = valOf(decl)?.patterns;
  if (isValue(decl) && (!patterns || (patterns.length === 1 && patterns[0] === decl))) return undefined;
  return refuse(
    `\`${decl.name}\` is not a val of its own, so it cannot be marked alone`,
    `Give \`${decl.name}\` its own val, and mark that @transient.`,
  );
}

/** Why the field must keep its value in a copy of the instance. */
export const whyNeededInCopies = memoized((analysis: Analysis, decl: Decl): Refusal | undefined => {
  const { project } = analysis;
  const owner = ownerOf(decl);
  const shape = whyNotAlone(decl);
  if (shape || !owner) return shape;
  const { certain, possible } = referencesTo(project, decl);
  const unnamed =
    has(decl, "implicit") || /^\s*import\s/m.test(fileOf(decl).text.slice(owner.start, owner.end))
      ? linearization(project, owner)
          .flatMap((cls) => lateUsesOf(analysis, cls))
          .filter((use) => (use.how === "implicit" && use.decl === decl) || use.imported?.from[0] === decl.name)
      : [];
  if (
    mayRunInTask(project, [...certain, ...possible, ...unnamed.map(({ node }) => node)], sitesShipping(analysis, owner))
  ) {
    return refuse(
      `a task may read \`${decl.name}\`, and would find null if it were @transient`,
      `Build \`${decl.name}\` inside the task, in \`mapPartitions\` or \`foreachPartition\`, or take what the task needs from it into a local val.`,
    );
  }
  if (isUsedAsValue(analysis, owner)) {
    return refuse(
      `copies of the ${owner.name} may come back from tasks, and they would have no \`${decl.name}\``,
      `Have the tasks return plain data, and build the ${owner.name} from it on the driver.`,
    );
  }
  return undefined;
}, undefined);
