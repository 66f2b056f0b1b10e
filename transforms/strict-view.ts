/** Before Scala 2.13, `mapValues`, `filterKeys` and an Iterator's `toSeq` give lazy values that do not serialize. */

import { analysesOf } from "../src/analysis/analysis.js";
import { callOf } from "../src/model/calls.js";
import { isVar } from "../src/model/declarations.js";
import type { Project } from "../src/model/project.js";
import { fileOf, nodesIn, resultOf, textOf } from "../src/model/tree.js";
import { libraryName } from "../src/model/types.js";
import { typeOf } from "../src/model/typing.js";
import { isMutable, LAZY_SEQ, MAP_VIEW } from "../src/spark/containers.js";
import type { Expr } from "../src/syntax/ast.js";
import { effectsOf } from "./support/effects.js";
import { insert, replace } from "./support/layout.js";
import { type Attempt, cure, type Job, type Transform } from "./support/transform.js";

/** A view runs its function at each look-up, on the Map as it is then. A strict Map runs it once for every entry. */
function viewRisk(project: Project, view: Expr): string | undefined {
  const { receiver, argLists, name } = callOf(resultOf(view));
  if (!receiver || !/^(mapValues|filterKeys|toMap|view)$/.test(name)) return undefined;
  const source = libraryName(typeOf(project, receiver));
  const earlier = source === MAP_VIEW ? viewRisk(project, receiver) : undefined;
  if (earlier) return earlier;
  if (isMutable(source)) return "later changes to the Map would no longer show in the view";
  const code = argLists
    .flat()
    .map(resultOf)
    .map((arg) => (arg.kind === "lambda" ? arg.body : arg));
  const effects = code.map((node) => effectsOf(project, node));
  if (effects.some(({ reads }) => reads.some(isVar)))
    return "the function reads a var, and would see its value at once instead of at each look-up";
  return effects.some(({ acts, throws }) => acts || throws)
    ? "the function would run once for every entry, also those that nothing looks up, and may throw or have effects"
    : undefined;
}

function strictMap(job: Job, view: Expr): Attempt {
  const file = fileOf(view);
  // On Scala 2.13, mapping a view gives another view.
  const isCrossBuilt = analysesOf(job.project, file).some(
    ({ dialect }) => dialect.scala !== "2.11" && dialect.scala !== "2.12",
  );
  const forcing = `.map(identity)${isCrossBuilt ? ".toMap" : ""}`;
  const isInfix = view.kind === "apply" && view.style === "infix";
  const edits = isInfix
    ? [insert(file, view.start, "("), insert(file, view.end, `)${forcing}`, -view.end)]
    : [insert(file, view.end, forcing, -view.end)];
  return cure("strict-view", "make the view strict", edits, viewRisk(job.project, view));
}

export const strictView: Transform = {
  id: "strict-view",

  fault({ step }, job) {
    if (step.kind !== "library" || !step.expr) return undefined;
    const { head, name } = callOf(step.expr);
    if (head.kind !== "select") return undefined;
    if (step.name === MAP_VIEW && /^(mapValues|filterKeys|toMap)$/.test(name)) return strictMap(job, step.expr);
    if (step.name !== LAZY_SEQ || name !== "toSeq" || /\b(from|continually|iterate)\b/.test(textOf(step.expr)))
      return undefined;
    const hasFunction = nodesIn(step.expr).some(
      (node) => node.kind === "lambda" && effectsOf(job.project, node.body).acts,
    );
    const risk = hasFunction ? "the whole Iterator would be read at once, with whatever effects that has" : undefined;
    return cure("strict-view", "read the Iterator into a List", [replace(head, "toList", head.nameSpan)], risk);
  },
};
