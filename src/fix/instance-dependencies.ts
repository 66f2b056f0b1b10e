/** Whether code would mean the same in the companion object as it does in the class. */

import { type Use, usesIn } from "../analysis/capture/uses.js";
import { IMPLICITS_WANTED } from "../catalog/implicits.js";
import { ORDERED_CALLS, SQL_IMPLICIT_CALLS } from "../catalog/state.js";
import type { Project } from "../project/project.js";
import {
  companionOf,
  type Decl,
  declarationsIn,
  declaredBy,
  has,
  isStaticObject,
  ownerOf,
  type Space,
} from "../semantic/declarations.js";
import { findMember, libraryAncestors, linearization, memberSources } from "../semantic/hierarchy.js";
import { type Implicit, implicitsInScope, servesAs } from "../semantic/implicits.js";
import { sparkKind } from "../semantic/library-calls.js";
import { importPrefix, lookUp } from "../semantic/scope.js";
import { resolveReference } from "../semantic/typing.js";
import type { ClassDef, Import, Node } from "../syntax/ast.js";
import { ancestors, contains, indexOf, isReference, nodesIn, textOf } from "../syntax/tree.js";

interface Mention {
  node: Node;
  name: string;
  space: Space;
}

/** The tree keeps nothing of a wildcard's bounds, a lower bound or a structural type, so their text is read. */
function namesInBounds(node: Node): Mention[] {
  return [...textOf(node).matchAll(/(?<![.#\w])([\p{L}][\p{L}\p{N}_]*)(\.)?/gu)].map(([, name = "", dot]) => ({
    node,
    name,
    space: dot ? "term" : "type",
  }));
}

/** The names that are looked up in scope: terms, types, and the first part of a path. */
export function namesIn(code: Node): Mention[] {
  return nodesIn(code).flatMap((node): Mention[] => {
    if (node.kind === "name") return [{ node, name: node.name, space: "term" }];
    if (node.kind === "type-param" || (node.kind === "type" && node.form === "other")) return namesInBounds(node);
    const name = node.kind === "type" ? node.path[0] : node.kind === "import" ? node.from[0] : undefined;
    const isType = node.kind === "type" && node.path.length === 1 && node.form === "named";
    return name ? [{ node, name, space: isType ? "type" : "term" }] : [];
  });
}

function extensionsOf(scope: Node): Decl[] {
  const extensions = "statements" in scope ? scope.statements.filter(({ kind }) => kind === "extension") : [];
  return extensions.flatMap(declaredBy);
}

export function hasImplicits(project: Project, cls: ClassDef): boolean {
  return linearization(project, cls).some(
    (one) => extensionsOf(one).length > 0 || declarationsIn(one).all.some((decl) => has(decl, "implicit")),
  );
}

function needsSqlImplicits(node: Node): boolean {
  if (node.kind === "interpolation") return node.prefix === "$";
  return node.kind === "literal" ? node.type === "Symbol" : node.kind === "select" && SQL_IMPLICIT_CALLS.has(node.name);
}

/** An import that can bring in nothing unseen. What it does bring in by name is checked name by name. */
function isTransparent(project: Project, clause: Import, code: Node): boolean {
  const { type } = importPrefix(project, clause);
  if (type.is === "class") return !hasImplicits(project, type.decl);
  if (clause.from.at(-1) === "implicits") return !nodesIn(code).some(needsSqlImplicits);
  const isOnlyClasses = !clause.wildcard && clause.names.every(({ name }) => /^[A-Z]/.test(name));
  return clause.from[0] === "java" || clause.from[0] === "javax" || isOnlyClasses;
}

/** A call that could not be resolved, to a name that the project defines with implicit parameters. */
function mayTakeImplicits(project: Project, node: Node): boolean {
  if (!isReference(node) || resolveReference(project, node).decl) return false;
  return project
    .sourcesThat("defines", node.name)
    .flatMap(({ path }) => (project.canSee(node, path) ? (project.file(path) ?? []) : []))
    .flatMap((file) => indexOf(file).defsNamed(node.name))
    .some(({ paramLists }) => paramLists.some((list) => list.implicit));
}

const KNOWN_IMPLICITS = new Set([...[...IMPLICITS_WANTED.values()].map(({ type }) => type), "Encoder"]);

/** Whether the code may use the implicit in a way that `usesIn` does not see. Without it, a default might silently take over. */
function mayUseUnseen(project: Project, { decl, type }: Implicit, code: Node): boolean {
  if (decl.kind === "class" || (decl.kind === "def" && decl.paramLists.length > 0)) return true;
  const roles = servesAs(project, type);
  const isOwnType =
    type.is === "class" && libraryAncestors(project, type.decl).every((name) => /^(java|scala)\./.test(name));
  const isKnown =
    isOwnType || sparkKind(project, type) !== undefined || roles.some((name) => KNOWN_IMPLICITS.has(name));
  const isOrdered = (node: Node): boolean =>
    ORDERED_CALLS.test(node.kind === "type" ? node.path.join() : isReference(node) ? node.name : "");
  const nodes = nodesIn(code);
  return (
    !isKnown ||
    (roles.includes("Ordering") && nodes.some(isOrdered)) ||
    nodes.some((node) => mayTakeImplicits(project, node))
  );
}

export interface Company {
  /** The class's own declarations that the code will still find. */
  comesAlong?(decl: Decl): boolean;
  /** Parts of the code that are replaced on the way. */
  rewritten?: Node[];
}

function describe({ how, decl, node }: Use): string {
  if (how === "this") return "uses `this`";
  return `uses ${how === "implicit" ? "the implicit " : ""}\`${decl?.name ?? textOf(node)}\``;
}

/** What keeps `code` in the body of `cls`, as in "uses `this`". */
export function whyTiedToClass(project: Project, code: Node, cls: ClassDef, company: Company = {}): string | undefined {
  const comesAlong = (decl: Decl | undefined): boolean => decl !== undefined && (company.comesAlong?.(decl) ?? false);
  const isKept = ({ node }: { node: Node }): boolean => !company.rewritten?.some((part) => contains(part, node));
  const isLost = ({ self, local, node, decl, how, imported }: Use): boolean => {
    const isOutside = self
      ? !contains(code, self) && !isStaticObject(self)
      : local !== undefined && !contains(code, local);
    return isOutside && node !== code && !(how !== "implicit" && !imported && comesAlong(decl));
  };
  const lost = usesIn(project, code).filter(isKept).find(isLost);
  if (lost) return describe(lost);

  const companion = companionOf(cls);
  for (const { node, name, space } of namesIn(code).filter(isKept)) {
    if (name === "this" || name === cls.selfName) return "uses `this`";
    const { decl, imported, self } = lookUp(project, node, name, space);
    const isOwn = (decl !== undefined && contains(code, decl)) || (imported !== undefined && contains(code, imported));
    const isFromCompanion =
      decl !== undefined && companion !== undefined && ownerOf(decl) === companion && decl.name === name;
    if (isOwn || isFromCompanion || (!imported && comesAlong(decl))) continue;
    if (self === cls || (decl && contains(cls, decl) && decl !== cls)) return `uses \`${name}\``;
    if (imported && contains(cls, imported)) return `uses \`${name}\`, which is imported inside the class`;
    if (companion && findMember(project, companion, name, space).length > 0)
      return `uses \`${name}\`, which means something else there`;
  }
  const imports = ancestors(code, cls.parent).flatMap((scope) =>
    "statements" in scope ? declarationsIn(scope).imports : [],
  );
  if (imports.some((clause) => clause.start < code.start && !isTransparent(project, clause, code)))
    return "may depend on an import inside the class";
  const selected = new Set(nodesIn(code).flatMap((node) => (node.kind === "select" ? [node.name] : [])));
  const extension = [...ancestors(code, cls), ...memberSources(project, cls)]
    .flatMap(extensionsOf)
    .find(({ name }) => selected.has(name));
  if (extension) return `uses the extension method \`${extension.name}\``;
  const hidden = implicitsInScope(project, code).find(
    (implicit) => (implicit.self === cls || implicit.local) && mayUseUnseen(project, implicit, code),
  );
  return hidden && `may use the implicit \`${hidden.decl.name}\``;
}
