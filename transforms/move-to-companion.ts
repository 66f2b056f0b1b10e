/** A method that needs nothing from its instance still makes a closure hold it. In the companion, it is reached statically. */
import { isPrivate, isStaticObject, modifiersOf } from "../src/model/declarations.js";
import { lookUp } from "../src/model/scope.js";
import { contains } from "../src/model/tree.js";
import { replace } from "./support/layout.js";
import { moveEdits, planMove, redirect } from "./support/moving.js";
import { type Attempt, cure, isRefusal, type Job, type Need, refuse, type Transform } from "./support/transform.js";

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
    const { node, decl, how, self, imported } = need.use;
    if (how !== "named" || !self || imported) return undefined;
    if (isStaticObject(self)) return qualified(need, job);
    const move = decl?.kind === "def" ? planMove(job.project, decl) : undefined;
    if (!move || isRefusal(move) || decl?.kind !== "def") return move as Attempt;
    if ((move.needs.get(decl) ?? []).length > 0) return undefined;
    const isOutside = !contains(move.owner, node);
    if (isOutside && modifiersOf(decl).some(({ name }) => name === "protected" || name === "private")) {
      return refuse(
        `\`${decl.name}\` is inherited and not public`,
        "Move its code to a top-level object, and call it there.",
      );
    }
    const edits = moveEdits(job.project, move, new Map(), [node], isOutside);
    if (isRefusal(edits)) return edits;
    return cure("move-to-companion", `move \`${decl.name}\` to the companion object`, [
      ...edits,
      redirect(move, node, decl, []),
    ]);
  },
};
