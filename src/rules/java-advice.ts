/** What to change in a Java class, which no fix edits. */

import type { Fault } from "../analysis/serialization/faults.js";
import { type Refusal, refuse } from "../core/diagnostic.js";
import type { Project } from "../project/project.js";
import { declarationsIn, displayName, has, isJava, isValue, ownerOf } from "../semantic/declarations.js";
import { linearization } from "../semantic/hierarchy.js";
import type { ClassDef, Node } from "../syntax/ast.js";
import { fileOf } from "../syntax/tree.js";

export function refuseJavaEdit(at: Node, change: string): Refusal {
  const name = fileOf(at).path.split("/").at(-1);
  return refuse(`its fix is in ${name}, and Java files are never edited`, `In ${name}, ${change}.`);
}

function markerChange(cls: ClassDef): string {
  if (has(cls, "lambda"))
    return "cast the lambda to its interface `& Serializable`, or make that interface extend Serializable";
  if (cls.form === "anonymous")
    return `replace the ${displayName(cls)} with a static class that implements Serializable`;
  return `make ${cls.name} ${cls.form === "trait" ? "extend" : "implement"} java.io.Serializable`;
}

/** The declaration that a step leads through, and how to break the path there. */
function changeAt(step: Fault["step"]): [Node, string] | undefined {
  switch (step.kind) {
    case "plain-class":
      return [step.cls, markerChange(step.cls)];
    case "no-constructor":
      if (typeof step.parent === "string") return undefined;
      return [step.parent, `${markerChange(step.parent)}, or give it a protected constructor without arguments`];
    case "outer":
      return step.inner.form === "anonymous"
        ? [
            step.inner,
            `create the ${displayName(step.inner)} in a static method, so that it holds no ${step.outer.name}`,
          ]
        : [step.inner, `make ${step.inner.name} a static class, and pass it what it needs of ${step.outer.name}`];
    case "kept-local":
      return [step.inner, `build \`${step.decl.name}\` inside the ${displayName(step.inner)}`];
    case "field": {
      const owner = ownerOf(step.decl) as ClassDef;
      if (has(owner, "lambda")) return [owner, `replace \`${step.decl.name}\` with a lambda that builds what it needs`];
      return [
        owner,
        `make the field \`${step.decl.name}\` of ${owner.name} transient, and build it again on first use`,
      ];
    }
    default:
      return undefined;
  }
}

export function isInJava(step: Fault["step"]): boolean {
  const [subject] = changeAt(step) ?? [];
  return subject !== undefined && isJava(subject);
}

/** Marking a class would lose the fields of its Java parent, so that is the one to mark. */
function atJavaParent(project: Project, step: Fault["step"]): Fault["step"] {
  if (step.kind !== "plain-class") return step;
  const hasFields = (cls: ClassDef): boolean => isJava(cls) && declarationsIn(cls).all.some(isValue);
  return { ...step, cls: linearization(project, step.cls).findLast(hasFields) ?? step.cls };
}

/** For a path that ends in Java code. An inner class is better made static than its outer class Serializable. */
export function adviceForJava(project: Project, path: Fault["step"][]): Refusal | undefined {
  const outer = path.findIndex((step) => step.kind === "outer" && isJava(step.inner));
  const last = (outer < 0 ? path : path.slice(0, outer + 1))
    .map((step) => changeAt(atJavaParent(project, step)))
    .findLast(Boolean);
  return last && isJava(last[0]) ? refuseJavaEdit(...last) : undefined;
}
