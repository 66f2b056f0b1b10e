/**
 * A local `lazy val` makes the closure hold whatever its initializer needs. A strict one holds only the value.
 * On Scala 2.11 a local def does the same, and becomes a val too.
 */

import { Confidence, confidenceOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { refuse } from "../src/core/diagnostic.js";
import { replace } from "../src/fix/edit/edit.js";
import { modifierRemoval } from "../src/fix/edit/layout.js";
import { crossesForwardReference } from "../src/fix/edit/placement.js";
import { commentsIn, nextTokenStart, sourceName } from "../src/fix/edit/spelling.js";
import { whyFieldsDiffer } from "../src/fix/safety/copy-hazards.js";
import { type FixContext, type FixResult, fixOf, type Transform } from "../src/fix/transform.js";
import { effectsOf, isPure } from "../src/flow/effects.js";
import { isLazy } from "../src/flow/execution.js";
import { reassignmentsOf } from "../src/flow/mutation.js";
import { whyUninitialized } from "../src/flow/stability.js";
import type { Project } from "../src/project/project.js";
import { callOf, wholeCall } from "../src/semantic/calls.js";
import { type Decl, initializerOf, ownerOf, paramsOf, valOf } from "../src/semantic/declarations.js";
import { referencesInOwnFile } from "../src/semantic/references.js";
import type { DefDef, Expr, Node } from "../src/syntax/ast.js";
import { fileOf, nodesIn, textOf } from "../src/syntax/tree.js";

/** A def or a lazy val may be used before it is defined, and may lie between another such use and its definition. */
function whyNotVal(project: Project, decl: Decl, definition: Node): string | undefined {
  if (referencesInOwnFile(project, decl).certain.some(({ start }) => start < definition.end))
    return `\`${decl.name}\` is recursive or is used above its definition, so it cannot be a plain val`;
  return crossesForwardReference(definition.parent, definition.start + 1)
    ? `as a plain val, \`${decl.name}\` would give the error "forward reference extends over definition"`
    : undefined;
}

function makeStrict(context: FixContext, decl: Decl): FixResult {
  const { project, analysis } = context;
  const [definition, value] = [valOf(decl), initializerOf(decl)];
  // A `given` is lazy without the word.
  const keyword = definition?.modifiers.find(({ name, start, end }) => name === "lazy" && start < end);
  if (!definition || !value || !keyword) return undefined;

  const name = `\`${decl.name}\``;
  const advice = `Copy the members that ${name} needs into local vals above it.`;
  const inside = `Define ${name} inside the closure.`;
  const misplaced = whyNotVal(project, decl, definition);
  if (misplaced) return refuse(misplaced, inside);
  if (confidenceOf(faultsOfRead(analysis, decl)) >= Confidence.Unjudged)
    return refuse(`the value of ${name} does not serialize either`, inside);
  const effects = effectsOf(project, value);
  const changing = effects.reads.find((read) => reassignmentsOf(project, read).length > 0);
  if (changing)
    return refuse(
      `${name} reads the var \`${changing.name}\`, which may change before it is first used`,
      `Move ${name} down to the closure, and make it a plain val there.`,
    );
  const early = effects.reads.map((read) => whyUninitialized(project, read, definition)).find(Boolean);
  const differs = early?.reason ?? whyFieldsDiffer(context, definition, effects.reads);
  if (differs) return refuse(differs, advice);

  const risk = isPure(effects)
    ? undefined
    : `${name} would be computed at once, on the driver, even if no record needs it`;
  return fixOf(`make ${name} strict`, [modifierRemoval(definition, keyword)], risk);
}

/** Whether a function value can do all that the def does. */
function isPlainFunction(def: DefDef): boolean {
  const params = paramsOf(def);
  const hasPlainParams =
    def.paramLists.length === 1 &&
    params.every((param) => !param.default && !param.byName && !param.repeated && param.modifiers.length === 0);
  const hasPlainHeader = def.typeParams.length === 0 && def.modifiers.length === 0 && def.equals !== undefined;
  return hasPlainParams && hasPlainHeader && params.length > 0 && !nodesIn(def).some(({ kind }) => kind === "return");
}

function hasNamedArgument(use: Expr): boolean {
  return callOf(wholeCall(use)).argLists.some((args) => args.some(({ kind }) => kind === "named-arg"));
}

/** `def f(x: Int): Int =` as `val f: Int => Int = x =>`. */
function functionHeader(def: DefDef): string {
  const file = fileOf(def);
  const params = paramsOf(def);
  if (!def.type) return `val ${sourceName(def)} = (${params.map(textOf).join(", ")}) =>`;
  const types = params.map((param) => file.text.slice(nextTokenStart(file, param.nameSpan.end) + 1, param.end).trim());
  const isBare = params.length === 1 && params[0]?.type?.form === "named";
  const names = params.map(sourceName).join(", ");
  const [from, bound] = [isBare ? types.join() : `(${types.join(", ")})`, params.length > 1 ? `(${names})` : names];
  return `val ${sourceName(def)}: ${from} => ${textOf(def.type)} = ${bound} =>`;
}

/** Scala 2.11 makes a local def a method of the class, so that calling it takes the instance. A function takes nothing. */
function makeFunction({ project }: FixContext, def: DefDef): FixResult {
  const header = { start: def.start, end: (def.equals ?? def.start) + 1 };
  const hasComment = commentsIn(fileOf(def), header).length > 0;
  const uses = referencesInOwnFile(project, def).certain;
  const isConvertible = isPlainFunction(def) && !uses.some(hasNamedArgument);
  const unfit = `the local def \`${def.name}\` cannot be written as a function value`;
  const reason = whyNotVal(project, def, def) ?? (isConvertible && !hasComment ? undefined : unfit);
  if (reason) return refuse(reason, `Move \`${def.name}\` into the closure, or to a top-level object.`);
  // `f _` of a function value would be a function that returns it.
  const underscores = uses.flatMap(({ parent, end }) =>
    parent.kind === "eta" ? replace(parent, "", { start: end, end: parent.end }) : [],
  );
  const edits = [replace(def, functionHeader(def), header), ...underscores];
  return fixOf(`make \`${def.name}\` a function value`, edits);
}

export const lazyValToVal: Transform = {
  id: "lazy-val-to-val",

  capturedUse({ use: { local, through }, isHeldDirectly }, context) {
    const lazy = through.find(isLazy) ?? (local && isLazy(local) && !isHeldDirectly ? local : undefined);
    if (lazy) return makeStrict(context, lazy);
    const isMethodOfClass = context.analysis.dialect.scala === "2.11" && local?.kind === "def" && !ownerOf(local);
    return isMethodOfClass && !isHeldDirectly ? makeFunction(context, local) : undefined;
  },
};
