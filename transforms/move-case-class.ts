/** An inner case class holds its outer instance, and so does a closure that builds one. In the companion, neither does. */
import { isStaticObject } from "../src/model/declarations.js";
import { memoized } from "../src/model/memo.js";
import type { Project } from "../src/model/project.js";
import { enclosingClass } from "../src/model/tree.js";
import type { ClassDef } from "../src/syntax/ast.js";
import { carryEdits, carryRisk, typesToCarry } from "./support/carrying.js";
import { removals } from "./support/layout.js";
import { type Attempt, cure, isRefusal, type Transform } from "./support/transform.js";

const move = memoized((project: Project, inner: ClassDef): Attempt => {
  const outer = enclosingClass(inner);
  if (!outer || isStaticObject(outer) || inner.form === "anonymous") return undefined;
  const types = typesToCarry(project, [inner], outer);
  if (isRefusal(types)) return types;
  const names = [...new Set(types.toSorted((a, b) => a.start - b.start).map(({ name }) => name))];
  const edits = [...carryEdits(project, types, outer, types), ...removals(types)];
  return cure(
    "move-case-class",
    `move ${names.join(", ")} to the companion object`,
    edits,
    carryRisk(project, types, outer),
  );
}, undefined);

export const moveCaseClass: Transform = {
  id: "move-case-class",
  need: ({ use: { decl } }, { project }) => (decl?.kind === "class" ? move(project, decl) : undefined),
  fault: ({ step }, { project }) => (step.kind === "outer" ? move(project, step.inner) : undefined),
};
