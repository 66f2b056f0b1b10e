/** A logger or formatter field that tasks use is left behind, and built again the first time that a task needs it. */

import type { Analysis } from "../src/analysis/analysis.js";
import { writtenClasses } from "../src/analysis/serialization/instances.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { isMarked } from "../src/analysis/serialization/marks.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { type Edit, insert } from "../src/fix/edit/edit.js";
import { indented, indentOf, indentUnit, withComments } from "../src/fix/edit/layout.js";
import { sourceName } from "../src/fix/edit/spelling.js";
import { copyRisk } from "../src/fix/safety/copies.js";
import { adviceToBuildInTask, type Initializer, rebuildingOf, stateRisk } from "../src/fix/safety/rebuilding.js";
import { type FixContext, type FixResult, fixOf, type Transform } from "../src/fix/transform.js";
import { readEffects } from "../src/flow/effects.js";
import { declOf } from "../src/flow/lookups.js";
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
import type { ClassDef, ValDef } from "../src/syntax/ast.js";
import { fileOf } from "../src/syntax/tree.js";
import { annotation } from "./transient/marking.js";

/** Makes one block of the initializer and the statements that set the value up. */
function withSetup(decl: Decl, definition: ValDef, { value, setup }: Initializer): Edit[] {
  const last = setup.at(-1);
  if (!last) return [];
  const [outer, unit, name] = [indentOf(definition), indentUnit(fileOf(decl)), sourceName(decl)];
  return [
    insert(decl, (definition.equals ?? value.start) + 1, ` {\n${outer}${unit}val ${name} =`),
    ...[value, ...setup].flatMap((code, at, all) =>
      indented(code, { start: all[at - 1]?.end ?? value.start, end: code.end }),
    ),
    insert(decl, withComments(last).end, `\n${outer}${unit}${name}\n${outer}}`),
  ];
}

/** Scala 2 lets a lazy val implement an abstract one. Nothing lets it override a strict one. */
function whyNotLazy({ project, dialect }: Analysis, decl: Decl, owner: ClassDef): string | undefined {
  const namesakes = [owner, ...subclassesOf(project, owner)]
    .flatMap((cls) => linearization(project, cls))
    .flatMap((cls) => declarationsIn(cls).term.get(decl.name) ?? []);
  const isReplaceable = (other: Decl): boolean =>
    other === decl || other.kind === "def" || isPrivate(other) || (isAbstract(other) && dialect.scala !== "3");
  const isLazyAllowed =
    has(decl, "lazy") || (namesakes.every(isReplaceable) && (!has(decl, "override") || new Set(namesakes).size > 1));
  if (!isLazyAllowed) return "overrides a val that is not lazy";
  return decl.start < (owner.parents[0]?.start ?? 0) ? "is an early definition, which cannot be lazy" : undefined;
}

function whyInputIsLost(analysis: Analysis, sources: Decl[], owner: ClassDef): string | undefined {
  const reads = sources.flatMap((source) => readEffects(analysis.project, source).reads).filter(isValue);
  const lost = reads.find((source) => has(source, "@transient") && !has(source, "lazy"));
  if (lost) return `is built from \`${lost.name}\`, which is null in a task`;
  const parents = isMarked(analysis, owner) ? linearization(analysis.project, owner) : [];
  const unwritten = parents.filter((cls) => !writtenClasses(analysis, owner).includes(cls));
  const reset = reads.find((source) => unwritten.some((cls) => cls === ownerOf(source)));
  return reset && `is built from \`${reset.name}\`, whose class is not Serializable`;
}

function rebuild({ project, analysis }: FixContext, decl: Decl): FixResult {
  const initializer = rebuildingOf(project, decl);
  const [definition, owner, name] = [valOf(decl), ownerOf(decl), `\`${decl.name}\``];
  if (isRefusal(initializer)) return initializer;
  if (!initializer || !definition || !owner) return undefined;
  const sources = initializer.inputs.flatMap((node) => declOf(project, node) ?? []);
  const reason = whyNotLazy(analysis, decl, owner) ?? whyInputIsLost(analysis, sources, owner);
  if (reason) return refuse(`${name} ${reason}`, adviceToBuildInTask(decl));
  const edits = [
    ...(has(decl, "@transient") ? [] : [annotation(decl)]),
    ...(has(decl, "lazy") ? [] : [insert(decl, definition.keyword.start, "lazy ")]),
    ...withSetup(decl, definition, initializer),
  ];
  const isPostponed = !has(decl, "lazy") && initializer.mayBeCaught;
  const late = `if ${name} cannot be built, that would show only later, past the code that catches it`;
  const risk = stateRisk(initializer, decl.name) ?? (isPostponed ? late : copyRisk(analysis, owner));
  // What it is built from is now kept in the instance.
  const inherited = sources.flatMap((source) => (source.kind === "param" ? faultsOfRead(analysis, source) : []));
  return fixOf(`make ${name} a @transient lazy val`, edits, risk, inherited);
}

export const transientLazyVal: Transform = {
  id: "transient-lazy-val",
  changesSerialForm: true,
  fault: ({ step }, context) => (step.kind === "field" ? rebuild(context, step.decl) : undefined),
  rules: {
    "null-on-executor"(context) {
      const decl = context.finding.access?.ref.decl;
      return decl && rebuild(context, decl);
    },
  },
};
