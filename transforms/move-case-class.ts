/** An inner case class holds its outer instance, and so does a closure that builds one. In the companion, neither does. */
import { companionOf, has, isObject, isPrivate, isStaticObject, ownerOf } from "../src/model/declarations.js";
import { subclassesOf } from "../src/model/hierarchy.js";
import type { Project } from "../src/model/project.js";
import { constructionsOf } from "../src/model/references.js";
import { contains, enclosingClass, fileOf, indexOf } from "../src/model/tree.js";
import type { ClassDef, Node } from "../src/syntax/ast.js";
import {
  addToCompanion,
  reachesCompanion,
  whyNameIsTaken,
  whyNoCompanion,
  whyTiedToClass,
} from "./support/companion.js";
import { indentOf, insert, relocatedText, removal, replace, startsLine, withComments } from "./support/layout.js";
import { type Attempt, cure, refuse, type Transform } from "./support/transform.js";

/** Mentions that an import inside the class would not serve: those outside it, and those with a prefix. */
function isNamedElsewhere(project: Project, inner: ClassDef, outer: ClassDef): boolean {
  const isPrefixed = (node: Node): boolean => node.kind === "select" || (node.kind === "type" && node.path.length > 1);
  const mentions = (node: Node): boolean =>
    "name" in node && (node.kind === "name" || node.kind === "select")
      ? node.name === inner.name
      : node.kind === "type" && node.path.includes(inner.name);
  const files = new Set([
    fileOf(inner),
    ...(ownerOf(inner) && !isPrivate(inner) ? project.filesThat("mentions", inner.name) : []),
  ]);
  const isRelated = (text: string): boolean =>
    [outer, ...subclassesOf(project, outer)].some(({ name }) => text.includes(name));
  return [...files]
    .filter(({ text }) => isRelated(text))
    .some((file) =>
      indexOf(file).nodes.some((node) => mentions(node) && (isPrefixed(node) || !contains(inner.parent, node))),
    );
}

/** Instances made by different outer instances never match each other's patterns. Once moved, they would. */
function mayTellOutersApart(project: Project, inner: ClassDef, outer: ClassDef): boolean {
  const isMatched = indexOf(fileOf(inner)).nodes.some(
    (node) =>
      (node.kind === "typed-pattern" && node.type.path.at(-1) === inner.name) ||
      (node.kind === "extractor" &&
        node.extractor.kind === "name" &&
        node.extractor.name === inner.name &&
        node.parent.kind === "case" &&
        "cases" in node.parent.parent &&
        node.parent.parent.cases.length > 1),
  );
  return ownerOf(inner) !== undefined && isMatched && constructionsOf(project, outer).length > 1;
}

function move(project: Project, inner: ClassDef): Attempt {
  const outer = enclosingClass(inner);
  if (!outer || isStaticObject(outer) || inner.form !== "class" || has(inner, "implicit")) return undefined;
  const advice = `Move ${inner.name} to the top level of the file, and pass it what it needs.`;
  if (companionOf(inner) || has(inner, "protected") || subclassesOf(project, inner).length > 0)
    return refuse(`${inner.name} has a companion or subclasses that would have to move with it`, advice);
  if (isNamedElsewhere(project, inner, outer)) return refuse(`${inner.name} is named outside ${outer.name}`, advice);
  const refusal =
    whyTiedToClass(project, inner, inner.name, outer, (decl) => decl === inner) ??
    whyNoCompanion(project, outer) ??
    whyNameIsTaken(project, outer, inner, false);
  if (refusal) return refusal;
  const file = fileOf(inner);
  const first = "statements" in inner.parent ? inner.parent.statements[0] : undefined;
  const isInHeader = indexOf(file).nodes.some(
    (node) =>
      node.kind === "type" &&
      node.path.includes(inner.name) &&
      contains(outer, node) &&
      node.start < (first?.start ?? 0),
  );
  if (!first || isInHeader || !reachesCompanion(project, outer, inner))
    return refuse(`${inner.name} could not be imported where it is used`, advice);

  const clause = `import ${outer.name}.${inner.name}`;
  const start = withComments(first).start;
  const separator = startsLine(file, start) ? `\n${indentOf(first)}` : "; ";
  const imported =
    first === inner
      ? [replace(inner, clause, withComments(inner))]
      : [insert(file, start, clause + separator, -100), removal(inner)];
  const access = inner.modifiers
    .filter(({ qualifier }) => qualifier === "this")
    .map((modifier) => replace(inner, "private", modifier));
  const added = addToCompanion(outer, inner, (indent) => relocatedText(inner, withComments(inner), indent, access));
  const risk = mayTellOutersApart(project, inner, outer)
    ? `a pattern for ${inner.name} would also match those made by another ${outer.name}`
    : undefined;
  return cure("move-case-class", `move ${inner.name} to the companion object`, [...imported, ...added], risk);
}

export const moveCaseClass: Transform = {
  id: "move-case-class",
  need: ({ use: { decl } }, { project }) =>
    decl?.kind === "class" && !isObject(decl) ? move(project, decl) : undefined,
  fault: ({ step }, { project }) => (step.kind === "outer" ? move(project, step.inner) : undefined),
};
