/** An implicit member is read without being named. A local implicit of the same name hides it, and is used instead. */
import { isLazy } from "../src/analysis/execution.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { type Decl, declarationsIn, isValue, isVar, writtenType } from "../src/model/declarations.js";
import { contains, enclosingClass, fileOf, textOf } from "../src/model/tree.js";
import type { ClassDef, Node, TypeParam } from "../src/syntax/ast.js";
import { isInert, readEffects } from "./support/effects.js";
import { anchorOf } from "./support/hoisting.js";
import { insert, replace } from "./support/layout.js";
import { define, type Place, placeBefore, placeInside } from "./support/placement.js";
import { whyUninitialized } from "./support/stability.js";
import { type Attempt, cure, type Edit, type Job, refuse, type Transform } from "./support/transform.js";

/** The new name holds for the whole block, so it must come before every statement that uses the member. */
function shadowingPlace({ project }: Job, anchor: Node, name: string): Place | undefined {
  const place = placeBefore(project, anchor, true);
  const block = place?.isStatement ? place.node.parent : undefined;
  if (block?.kind !== "block") return place;
  return declarationsIn(block).term.has(name) || (block.parent.kind === "def" && block.parent.name === "this")
    ? undefined
    : placeInside(block);
}

function shadow(job: Job, anchor: Node, self: ClassDef, name: string, type: string | undefined): Edit[] | undefined {
  const place = shadowingPlace(job, anchor, name);
  if (!place || !/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name)) return undefined;
  const isInner = enclosingClass(place.node) !== self;
  if (isInner && self.form === "anonymous") return undefined;
  return define(
    place,
    name,
    () => `implicit val ${name}${type ? `: ${type}` : ""} = ${isInner ? `${self.name}.` : ""}this.${name}`,
  );
}

/** A context bound has no name to hide. Written out as the implicit parameter that it stands for, it has. */
function nameContextBound(job: Job, anchor: Node, self: ClassDef, param: TypeParam): Attempt {
  const [bound, ...others] = self.typeParams.flatMap(({ contextBounds }) => contextBounds);
  const file = fileOf(self);
  const advice = `Write the bound on ${param.name} as an implicit parameter, and copy that into a local implicit val of the same name.`;
  if (
    !bound ||
    others.length > 0 ||
    self.form !== "class" ||
    declarationsIn(self).term.has("this") ||
    self.paramLists.some(({ implicit }) => implicit)
  ) {
    return refuse(`the context bound on ${param.name} cannot be given a name here`, advice);
  }
  const simple = bound.path.at(-1) ?? "evidence";
  const name = job.names.fresh(simple === "ClassTag" ? "tag" : simple.charAt(0).toLowerCase() + simple.slice(1), self, [
    param,
  ]);
  const type = `${textOf(bound)}[${param.name}]`;
  const local = new RegExp(`\\b${name}\\b`).test(textOf(self)) ? undefined : shadow(job, anchor, self, name, type);
  const signatureEnd =
    self.paramLists.at(-1)?.end ?? file.text.indexOf("]", (self.typeParams.at(-1) as TypeParam).end) + 1;
  if (
    !local ||
    /^\s*(private|protected|@)/.test(file.text.slice(signatureEnd, signatureEnd + 40).split("\n")[0] as string)
  )
    return refuse(`the context bound on ${param.name} cannot be given a name here`, advice);
  const colon = file.text.slice(0, file.text.lastIndexOf(":", bound.start)).trimEnd().length;
  const signature = [
    replace(self, "", { start: colon, end: bound.end }),
    insert(file, signatureEnd, `(implicit ${name}: ${type})`, -1),
  ];
  return cure("local-implicit", `name the ${simple} of ${param.name}, and copy it into a local implicit`, [
    ...signature,
    ...local,
  ]);
}

function copyImplicit(job: Job, anchor: Node, self: ClassDef, decl: Decl): Attempt {
  const { project, analysis } = job;
  const advice = `Put \`implicit val ${decl.name} = this.${decl.name}\` before the closure, or build the value inside it.`;
  const isComputed = decl.kind === "def" || isLazy(decl);
  if (
    !(isValue(decl) || (decl.kind === "def" && decl.paramLists.length + decl.typeParams.length === 0)) ||
    isVar(decl) ||
    decl.nameSpan.start === decl.nameSpan.end
  ) {
    return refuse(
      `the implicit \`${decl.name}\` is not a plain value`,
      "Move it to a top-level object, and import it from there.",
    );
  }
  if (isComputed && !isInert(readEffects(project, decl)))
    return refuse(`computing the implicit \`${decl.name}\` may have effects`, advice);
  const early = whyUninitialized(project, decl, anchor);
  if (early) return refuse(early, advice);
  const written = writtenType(decl);
  const type = written && contains(self, decl) ? textOf(written) : undefined;
  const edits = type || analysis.dialect.scala !== "3" ? shadow(job, anchor, self, decl.name, type) : undefined;
  if (!edits) return refuse(`no local \`${decl.name}\` can be put before the closure here`, advice);
  return {
    ...cure("local-implicit", `copy the implicit \`${decl.name}\` into a local one`, edits),
    inherited: faultsOfRead(analysis, decl),
  };
}

export const localImplicit: Transform = {
  id: "local-implicit",

  need(need, job) {
    const { decl, self, imported } = need.use;
    const isImplicitUse = need.siblings.some((use) => use.how === "implicit" && use.decl === decl);
    if (!isImplicitUse || !decl || !self || imported || (need.use.how === "named" && need.use.node.kind !== "name"))
      return undefined;
    return decl.kind === "type-param"
      ? nameContextBound(job, anchorOf(need), self, decl)
      : copyImplicit(job, anchorOf(need), self, decl);
  },
};
