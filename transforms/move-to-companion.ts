/** A method that needs nothing from its instance still makes a closure hold it. In the companion, it is reached statically. */
import { isRefusal } from "../src/core/diagnostic.js";
import { replace } from "../src/fix/layout.js";
import { moveEdits, redirect } from "../src/fix/move-edits.js";
import { moveFor } from "../src/fix/moving.js";
import { carryRisk } from "../src/fix/relocation.js";
import { type CapturedUse, type FixContext, type FixResult, fixBy, type Transform } from "../src/fix/transform.js";
import { isPrivate, isStaticObject, modifiersOf } from "../src/semantic/declarations.js";
import { lookUp } from "../src/semantic/scope.js";
import { contains } from "../src/syntax/tree.js";

/** A local def in a top-level object holds the object if it calls a member by its bare name, but not by its full one. */
function qualified({ use: { node, decl, self, through } }: CapturedUse, { project }: FixContext): FixResult {
  if (!self || !decl || through.length === 0 || node.kind !== "name" || node.parent.kind === "interpolation")
    return undefined;
  const isHidden =
    modifiersOf(decl).some(({ name, qualifier }) => qualifier === "this" || name === "protected") ||
    (isPrivate(decl) && !contains(self, decl));
  if (isHidden || lookUp(project, node, self.name, "term").decl !== self) return undefined;
  return fixBy("move-to-companion", `reach \`${decl.name}\` through the name of its object`, [
    replace(node, `${self.name}.`, { start: node.start, end: node.start }),
  ]);
}

export const moveToCompanion: Transform = {
  id: "move-to-companion",

  need(need, context) {
    const { node, how, self, imported } = need.use;
    if (self && isStaticObject(self)) return how === "named" && !imported ? qualified(need, context) : undefined;
    const move = moveFor(context.project, need.use);
    if (!move || isRefusal(move)) return move;
    const { method, needs, carried, owner } = move;
    if (needs.get(method)?.length !== 0) return undefined;
    const edits = moveEdits(context.project, move, new Map(), [node]);
    if (isRefusal(edits)) return edits;
    const step = `move \`${method.name}\` to the companion object`;
    return fixBy(
      "move-to-companion",
      step,
      [...edits, redirect(move, node, method, [])],
      carryRisk(context, carried, owner),
    );
  },
};
