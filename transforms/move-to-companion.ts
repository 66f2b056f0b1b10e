/** A method that needs nothing from its instance still makes a closure hold it. In the companion, it is reached statically. */
import { isPrivate, isStaticObject, modifiersOf } from "../src/model/declarations.js";
import { lookUp } from "../src/model/scope.js";
import { contains } from "../src/model/tree.js";
import { carryRisk } from "./support/carrying.js";
import { replace } from "./support/layout.js";
import { moveEdits, redirect } from "./support/move-edits.js";
import { moveFor } from "./support/moving.js";
import { type Attempt, cure, isRefusal, type Job, type Need, type Transform } from "./support/transform.js";

/** A local def in a top-level object holds the object if it calls a member by its bare name, but not by its full one. */
function qualified({ use: { node, decl, self, through } }: Need, { project }: Job): Attempt {
  if (!self || !decl || through.length === 0 || node.kind !== "name" || node.parent.kind === "interpolation")
    return undefined;
  const isHidden =
    modifiersOf(decl).some(({ name, qualifier }) => qualifier === "this" || name === "protected") ||
    (isPrivate(decl) && !contains(self, decl));
  if (isHidden || lookUp(project, node, self.name, "term").decl !== self) return undefined;
  return cure("move-to-companion", `reach \`${decl.name}\` through the name of its object`, [
    replace(node, `${self.name}.`, { start: node.start, end: node.start }),
  ]);
}

export const moveToCompanion: Transform = {
  id: "move-to-companion",

  need(need, job) {
    const { node, how, self, imported } = need.use;
    if (self && isStaticObject(self)) return how === "named" && !imported ? qualified(need, job) : undefined;
    const move = moveFor(job.project, need.use);
    if (!move || isRefusal(move)) return move;
    const { method, needs, carried, owner } = move;
    if (needs.get(method)?.length !== 0) return undefined;
    const edits = moveEdits(job.project, move, new Map(), [node]);
    if (isRefusal(edits)) return edits;
    const step = `move \`${method.name}\` to the companion object`;
    return cure(
      "move-to-companion",
      step,
      [...edits, redirect(move, node, method, [])],
      carryRisk(job, carried, owner),
    );
  },
};
