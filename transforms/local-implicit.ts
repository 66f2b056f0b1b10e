/** An implicit member is read without being named. A local implicit of the same name hides it, and is used instead. */

import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { type Refusal, refuse } from "../src/core/diagnostic.js";
import { type Edit, insert, replace } from "../src/fix/edit/edit.js";
import { define, type Place, placeBefore, placeInside } from "../src/fix/edit/placement.js";
import { isFollowedBy, isPlainName, nextTokenStart, previousTokenEnd, sourceName } from "../src/fix/edit/spelling.js";
import { namesMeanSameAt } from "../src/fix/mentions.js";
import { capitalized } from "../src/fix/names.js";
import { whyFieldsDiffer } from "../src/fix/safety/copy-hazards.js";
import { type FixContext, type FixResult, fixOf, type Transform } from "../src/fix/transform.js";
import { isPure, readEffects } from "../src/flow/effects.js";
import { isParameterless } from "../src/flow/lookups.js";
import { reassignmentsOf } from "../src/flow/mutation.js";
import { whyUninitialized } from "../src/flow/stability.js";
import type { Project } from "../src/project/project.js";
import { type Decl, declarationsIn, writtenType } from "../src/semantic/declarations.js";
import { implicitsInScope } from "../src/semantic/implicits.js";
import { lookUp } from "../src/semantic/scope.js";
import { nameOfType, sameType } from "../src/semantic/types.js";
import { typeOfDecl } from "../src/semantic/typing.js";
import type { ClassDef, Node, TypeNode, TypeParam } from "../src/syntax/ast.js";
import { ancestors, enclosingClass, fileOf, textOf } from "../src/syntax/tree.js";

/** The new name holds for the whole block, so it must come before every statement that uses the member. */
function shadowingPlace({ project }: FixContext, anchor: Node, name: string): Place | undefined {
  const place = placeBefore(project, anchor, true);
  const block = place?.isStatement ? place.node.parent : undefined;
  if (block?.kind !== "block") return place;
  return declarationsIn(block).term.has(name) || (block.parent.kind === "def" && block.parent.name === "this")
    ? undefined
    : placeInside(block);
}

function shadow(context: FixContext, anchor: Node, self: ClassDef, name: string, type?: string): Edit[] | undefined {
  const place = shadowingPlace(context, anchor, name);
  if (!place || !isPlainName(name)) return undefined;
  const isInner = enclosingClass(place.node) !== self;
  if (isInner && self.form === "anonymous") return undefined;
  const text = `implicit val ${name}${type ? `: ${type}` : ""} = ${isInner ? `${self.name}.` : ""}this.${name}`;
  return define(place, name, () => text);
}

/** The implicit parameter that a context bound stands for. */
interface Evidence {
  param: TypeParam;
  bound: TypeNode;
  name: string;
  type: string;
}

/** Puts parameters where the compiler puts a class's evidence: first among the implicit ones. */
function evidenceParameters(cls: ClassDef, text: string): Edit | undefined {
  const list = cls.paramLists.find(({ implicit }) => implicit);
  if (list) {
    const start = nextTokenStart(fileOf(cls), list.start + 1);
    const keyword = /^(implicit|using)\b\s*/.exec(fileOf(cls).text.slice(start, list.end));
    return keyword && list.params.every(isNamedValue) ? insert(cls, start + keyword[0].length, `${text}, `) : undefined;
  }
  const end = cls.paramLists.at(-1)?.end ?? nextTokenStart(fileOf(cls), cls.typeParams.at(-1)?.end ?? cls.start) + 1;
  // The modifiers of a constructor stand before its first list.
  const isBlocked = end < cls.headerEnd && isFollowedBy(cls, end, "private", "protected", "@", "]");
  return isBlocked ? undefined : insert(cls, end, `(implicit ${text})`, { phase: "parameters" });
}

function withoutBound(bound: TypeNode): Edit {
  const colon = previousTokenEnd(fileOf(bound), bound.start) - 1;
  return replace(bound, "", { start: previousTokenEnd(fileOf(bound), colon), end: bound.end });
}

function evidenceOf({ names }: FixContext, cls: ClassDef, anchor: Node): Evidence[] {
  return cls.typeParams.flatMap((param) =>
    param.contextBounds.map((bound) => {
      const simple = bound.path.at(-1) ?? "evidence";
      const word = simple === "ClassTag" ? "tag" : simple.charAt(0).toLowerCase() + simple.slice(1);
      const qualified = `${word}Of${capitalized(param.name)}`;
      const isShared =
        cls.typeParams.filter((one) => one.contextBounds.some(({ path }) => path.at(-1) === simple)).length > 1;
      const name = names.fresh(isShared ? qualified : [word, qualified], cls, [bound], anchor);
      return { param, bound, name, type: `${textOf(bound)}[${param.name}]` };
    }),
  );
}

/**
 * A context bound has no name to hide. Written out as the implicit parameter that it stands for, it has.
 * All of the class's bounds are written out, so that its constructor keeps its signature.
 */
function nameContextBounds(context: FixContext, anchor: Node, self: ClassDef, param: TypeParam): FixResult {
  const evidence = evidenceOf(context, self, anchor);
  const parameters = evidenceParameters(self, evidence.map(({ name, type }) => `${name}: ${type}`).join(", "));
  const needed = evidence.filter((one) => one.param === param);
  const locals = needed.map(({ name, type }) => shadow(context, anchor, self, name, type));
  const hasOneConstructor = self.form === "class" && !declarationsIn(self).term.has("this");
  const isHidden = lookUp(context.project, anchor, param.name, "type").decl !== param;
  if (!parameters || !hasOneConstructor || isHidden || locals.includes(undefined))
    return refuse(
      `the tool cannot turn the context bound on ${param.name} into an implicit parameter of this class`,
      `Write the bound on ${param.name} as an implicit parameter, and copy that into a local implicit val of the same name.`,
    );
  const bounds = needed.map(({ bound }) => textOf(bound)).join(" and ");
  const edits = [
    ...evidence.map(({ bound }) => withoutBound(bound)),
    parameters,
    ...locals.flatMap((one) => one ?? []),
  ];
  return fixOf(`move the ${bounds} of ${param.name} to the implicit parameters, for a local implicit to copy`, edits);
}

function isNamedValue(decl: Decl): boolean {
  return isParameterless(decl) && sourceName(decl) === decl.name;
}

/** Why a local would not be picked wherever the member is today. */
function whyNotReplaceable(project: Project, decl: Decl, anchor: Node): Refusal | undefined {
  const name = `\`${decl.name}\``;
  const type = typeOfDecl(project, decl);
  // Of two members, the one in the subclass wins. A local has no such rank.
  const rival = implicitsInScope(project, anchor).find(
    (other) => other.decl.name !== decl.name && nameOfType(other.type) && sameType(other.type, type) !== false,
  );
  if (rival && nameOfType(type))
    return refuse(
      `a local ${name} would be ambiguous with the implicit \`${rival.decl.name}\``,
      `Copy ${name} into a plain local val, and pass that explicitly.`,
    );
  const isImportedFrom = ancestors(anchor).some(
    (scope) => scope.kind === "class" && declarationsIn(scope).imports.some(({ from }) => from[0] === decl.name),
  );
  return isImportedFrom
    ? refuse(
        `the class imports from ${name}, and what it imports would still be read through the instance`,
        `Put \`implicit val ${decl.name} = this.${decl.name}\` before the closure, and repeat the import after it.`,
      )
    : undefined;
}

/** The copy is made at the top of the block, whatever happens between there and the closure. */
function whyUnsettled(project: Project, decl: Decl, anchor: Node): string | undefined {
  const effects = readEffects(project, decl);
  if (!effects.reads.includes(decl) && !isPure(effects))
    return `computing the implicit \`${decl.name}\` may throw or have effects`;
  const changing = effects.reads.find((input) => reassignmentsOf(project, input).length > 0);
  if (changing)
    return `the implicit \`${decl.name}\` has another value each time that \`${changing.name}\` is assigned`;
  return effects.reads.map((input) => whyUninitialized(project, input, anchor)).find(Boolean)?.reason;
}

function copyImplicit(context: FixContext, anchor: Node, self: ClassDef, decl: Decl): FixResult {
  const { project, analysis } = context;
  if (!isNamedValue(decl))
    return refuse(
      `the closure needs the implicit \`${decl.name}\`, which is not a plain value with a name of its own`,
      "Move it to a top-level object, and import it from there.",
    );
  const advice = `If its value before the closure is the one that tasks should see, put \`implicit val ${decl.name} = this.${decl.name}\` there. Otherwise build it inside the closure.`;
  const unsettled =
    whyUnsettled(project, decl, anchor) ?? whyFieldsDiffer(context, anchor, readEffects(project, decl).reads);
  const refusal = unsettled ? refuse(unsettled, advice) : whyNotReplaceable(project, decl, anchor);
  if (refusal) return refusal;
  const written = writtenType(decl);
  const type = written && namesMeanSameAt(project, [written], anchor) ? textOf(written) : undefined;
  const edits = type || analysis.dialect.scala !== "3" ? shadow(context, anchor, self, decl.name, type) : undefined;
  if (!edits) return refuse(`no local \`${decl.name}\` can be put before the closure here`, advice);
  return fixOf(`copy the implicit \`${decl.name}\` into a local one`, edits, undefined, faultsOfRead(analysis, decl));
}

export const localImplicit: Transform = {
  id: "local-implicit",

  capturedUse({ use: { node, how, decl, self, imported }, siblings, anchor }, context) {
    const isImplicitUse = siblings.some((use) => use.how === "implicit" && use.decl === decl);
    if (!isImplicitUse || !decl || !self || imported || (how === "named" && node.kind !== "name")) return undefined;
    return decl.kind === "type-param"
      ? nameContextBounds(context, anchor, self, decl)
      : copyImplicit(context, anchor, self, decl);
  },
};
