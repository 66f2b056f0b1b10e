/** An inner case class holds its outer instance, and so does a closure that builds one. In the companion, neither does. */

import type { Refusal } from "../src/engine/types.js";
import { type Decl, isStaticObject } from "../src/model/declarations.js";
import { memoized } from "../src/model/memo.js";
import type { Project } from "../src/model/project.js";
import { enclosingClass } from "../src/model/tree.js";
import type { ClassDef } from "../src/syntax/ast.js";
import { carryEdits, carryRisk, typesToCarry } from "./support/carrying.js";
import { removals } from "./support/layout.js";
import { type Attempt, cure, type Edit, isRefusal, type Job, type Transform } from "./support/transform.js";

const plan = memoized(
  (project: Project, inner: ClassDef): { outer: ClassDef; types: Decl[]; edits: Edit[] } | Refusal | undefined => {
    const outer = enclosingClass(inner);
    if (!outer || isStaticObject(outer) || inner.form === "anonymous") return undefined;
    const types = typesToCarry(project, [inner], outer);
    if (isRefusal(types)) return types;
    return { outer, types, edits: [...carryEdits(project, types, outer, types), ...removals(types)] };
  },
  undefined,
);

function move(job: Job, inner: ClassDef): Attempt {
  const planned = plan(job.project, inner);
  if (!planned || isRefusal(planned)) return planned;
  const { outer, types, edits } = planned;
  const names = [...new Set(types.toSorted((a, b) => a.start - b.start).map(({ name }) => name))];
  return cure(
    "move-case-class",
    `move ${names.join(", ")} to the companion object`,
    edits,
    carryRisk(job, types, outer),
  );
}

export const moveCaseClass: Transform = {
  id: "move-case-class",
  need: ({ use: { decl } }, job) => (decl?.kind === "class" ? move(job, decl) : undefined),
  fault: ({ step }, job) => (step.kind === "outer" ? move(job, step.inner) : undefined),
};
