/** An inner case class holds its outer instance, and so does a closure that builds one. In the companion, neither does. */

import { isRefusal } from "../src/core/diagnostic.js";
import { memoized } from "../src/core/memo.js";
import { removals } from "../src/fix/edit/layout.js";
import { type FixContext, type FixResult, fixOf, type Transform } from "../src/fix/transform.js";
import type { Project } from "../src/project/project.js";
import { isStaticObject } from "../src/semantic/declarations.js";
import type { ClassDef } from "../src/syntax/ast.js";
import { enclosingClass } from "../src/syntax/tree.js";
import { relocationEdits, relocationRisk, typesToRelocate } from "./move/relocation.js";

const plan = memoized((project: Project, inner: ClassDef) => {
  const outer = enclosingClass(inner);
  if (!outer || isStaticObject(outer) || inner.form === "anonymous") return undefined;
  const types = typesToRelocate(project, [inner], outer);
  if (isRefusal(types)) return types;
  return { outer, types, edits: [...relocationEdits(project, types, outer, types), ...removals(types)] };
}, undefined);

function move(context: FixContext, inner: ClassDef): FixResult {
  const planned = plan(context.project, inner);
  if (!planned || isRefusal(planned)) return planned;
  const { outer, types, edits } = planned;
  const names = [...new Set(types.toSorted((a, b) => a.start - b.start).map(({ name }) => name))];
  return fixOf(`move ${names.join(", ")} to the companion object`, edits, relocationRisk(context, types, outer));
}

export const moveCaseClass: Transform = {
  id: "move-case-class",
  capturedUse: ({ use: { decl } }, context) => (decl?.kind === "class" ? move(context, decl) : undefined),
  fault: ({ step }, context) => (step.kind === "outer" ? move(context, step.inner) : undefined),
};
