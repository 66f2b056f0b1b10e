/** A logger or formatter field that tasks use is left behind, and built again the first time that a task needs it. */

import { isMarked, writtenClasses } from "../src/analysis/serialization/instances.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { sourceName } from "../src/fix/companion.js";
import { continuationLines, indentOf, indentUnit, insert, withComments } from "../src/fix/layout.js";
import { copyRisk } from "../src/fix/safety/copies.js";
import { type Recipe, recipeFor, stateRisk } from "../src/fix/safety/rebuilding.js";
import { type Edit, type FixContext, type FixResult, fixBy, type Transform } from "../src/fix/transform.js";
import { annotation } from "../src/fix/transient.js";
import { readEffects } from "../src/flow/effects.js";
import {
  type Decl,
  declarationsIn,
  has,
  isAbstract,
  isPrivate,
  isValue,
  ownerOf,
  valOf,
} from "../src/semantic/declarations.js";
import { linearization, subclassesOf } from "../src/semantic/hierarchy.js";
import { resolveReference } from "../src/semantic/typing.js";
import type { ValDef } from "../src/syntax/ast.js";
import { fileOf } from "../src/syntax/tree.js";

/** Makes one block of the initializer and the statements that set the tool up. */
function withSetup(decl: Decl, definition: ValDef, { value, setup }: Recipe): Edit[] {
  const last = setup.at(-1);
  if (!last) return [];
  const file = fileOf(decl);
  const [outer, unit, name] = [indentOf(definition), indentUnit(file), sourceName(decl)];
  const { end } = withComments(last);
  const lines = [value, ...setup].flatMap((code, index, all) =>
    continuationLines(code, { start: all[index - 1]?.end ?? value.start, end: code.end }),
  );
  return [
    insert(file, (definition.equals ?? value.start) + 1, ` {\n${outer}${unit}val ${name} =`),
    ...lines.map((at) => insert(file, at, unit)),
    insert(file, end, `\n${outer}${unit}${name}\n${outer}}`),
  ];
}

function rebuild({ project, analysis }: FixContext, decl: Decl): FixResult {
  const recipe = recipeFor(project, decl);
  const [definition, owner] = [valOf(decl), ownerOf(decl)];
  if (isRefusal(recipe)) return recipe;
  if (!recipe || !definition || !owner) return undefined;
  const advice = `Build \`${decl.name}\` inside the task, for instance at the start of \`mapPartitions\`.`;
  // Scala 2 lets a lazy val implement an abstract one. Nothing lets it override a strict one.
  const namesakes = [owner, ...subclassesOf(project, owner)]
    .flatMap((cls) => linearization(project, cls))
    .flatMap((cls) => declarationsIn(cls).term.get(decl.name) ?? []);
  const isReplaceable = (other: Decl): boolean =>
    other === decl || other.kind === "def" || isPrivate(other) || (isAbstract(other) && analysis.dialect.scala !== "3");
  const isLazyAllowed =
    has(decl, "lazy") || (namesakes.every(isReplaceable) && (!has(decl, "override") || new Set(namesakes).size > 1));
  if (!isLazyAllowed) return refuse(`\`${decl.name}\` overrides a val that is not lazy`, advice);
  if (definition.start < (owner.parents[0]?.start ?? 0))
    return refuse(`\`${decl.name}\` is an early definition, which cannot be lazy`, advice);
  const sources = recipe.ingredients.flatMap((node) => resolveReference(project, node).decl ?? []);
  const reads = sources.flatMap((source) => readEffects(project, source).reads).filter(isValue);
  const lost = reads.find((source) => has(source, "@transient") && !has(source, "lazy"));
  if (lost) return refuse(`\`${decl.name}\` is built from \`${lost.name}\`, which is null in a task`, advice);
  const plainParents = isMarked(analysis, owner)
    ? linearization(project, owner).filter((cls) => !writtenClasses(analysis, owner).includes(cls))
    : [];
  const reset = reads.find((source) => plainParents.some((cls) => cls === ownerOf(source)));
  if (reset) return refuse(`\`${decl.name}\` is built from \`${reset.name}\`, whose class is not Serializable`, advice);
  const edits = [
    ...(has(decl, "@transient") ? [] : [annotation(decl)]),
    ...(has(decl, "lazy") ? [] : [insert(fileOf(decl), definition.keyword.start, "lazy ", 1)]),
    ...withSetup(decl, definition, recipe),
  ];
  const isPostponed = !has(decl, "lazy") && recipe.mayBeCaught;
  const risk =
    stateRisk(recipe, decl.name) ??
    (isPostponed
      ? `if \`${decl.name}\` cannot be built, that would show only later, past the code that catches it`
      : undefined) ??
    copyRisk(analysis, owner);
  // What it is built from is now kept in the instance.
  const inherited = sources
    .filter((source) => source.kind === "param")
    .flatMap((source) => faultsOfRead(analysis, source));
  return { ...fixBy("transient-lazy-val", `make \`${decl.name}\` a @transient lazy val`, edits, risk), inherited };
}

export const transientLazyVal: Transform = {
  id: "transient-lazy-val",
  fault: ({ step }, context) => (step.kind === "field" ? rebuild(context, step.decl) : undefined),
  finding: (context) =>
    context.finding.rule === "null-on-executor" && context.finding.access?.ref.decl
      ? rebuild(context, context.finding.access.ref.decl)
      : undefined,
};
