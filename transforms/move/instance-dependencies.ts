/** Whether code would mean the same in the companion object as it does in the class. */

import { type Use, usesIn } from "../../src/analysis/capture/uses.js";
import { IMPLICITS_WANTED } from "../../src/catalog/implicits.js";
import { ORDERED_CALLS, SQL_IMPLICIT_CALLS } from "../../src/catalog/state.js";
import { isWithin } from "../../src/fix/edit/edit.js";
import { type Mention, namesIn } from "../../src/fix/mentions.js";
import { declOf } from "../../src/flow/lookups.js";
import type { Project } from "../../src/project/project.js";
import {
  companionOf,
  type Decl,
  declarationsIn,
  declaredBy,
  has,
  isStaticObject,
  ownerOf,
} from "../../src/semantic/declarations.js";
import { findMember, libraryAncestors, linearization, memberSources } from "../../src/semantic/hierarchy.js";
import { type Implicit, implicitsInScope, servesAs } from "../../src/semantic/implicits.js";
import { importPrefix, lookUp } from "../../src/semantic/scope.js";
import { sparkKind } from "../../src/semantic/spark-kinds.js";
import type { ClassDef, Import, Node, Span } from "../../src/syntax/ast.js";
import { ancestors, contains, indexOf, isReference, nodesIn, textOf } from "../../src/syntax/tree.js";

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
  if (!isReference(node) || declOf(project, node)) return false;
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
    node.kind === "type" ? ORDERED_CALLS.test(node.path.join()) : isReference(node) && ORDERED_CALLS.test(node.name);
  const nodes = nodesIn(code);
  return (
    !isKnown ||
    (roles.includes("Ordering") && nodes.some(isOrdered)) ||
    nodes.some((node) => mayTakeImplicits(project, node))
  );
}

interface Relocation {
  code: Node;
  cls: ClassDef;
  /** The class's own declarations that the code will still find. */
  comesAlong?(decl: Decl): boolean;
  /** Parts of the code that are replaced on the way. */
  rewritten?: Span[];
}

function describe({ how, decl, node }: Use): string {
  if (how === "this") return "uses `this`";
  return `uses ${how === "implicit" ? "the implicit " : ""}\`${decl?.name ?? textOf(node)}\``;
}

/** Why the name would not be found from the companion as it is here. */
function whyNotInScope(project: Project, { node, name, space }: Mention, move: Relocation): string | undefined {
  const { code, cls, comesAlong } = move;
  if (name === "this" || name === cls.selfName) return "uses `this`";
  const { decl, imported, self } = lookUp(project, node, name, space);
  const companion = companionOf(cls);
  const isOwn = [decl, imported].some((source) => source && contains(code, source));
  const isFromCompanion = decl && companion && ownerOf(decl) === companion && decl.name === name;
  if (isOwn || isFromCompanion || (decl && !imported && comesAlong?.(decl))) return undefined;
  if (self === cls || (decl && contains(cls, decl) && decl !== cls)) return `uses \`${name}\``;
  if (imported && contains(cls, imported)) return `uses \`${name}\`, which is imported inside the class`;
  const isHidden = companion && findMember(project, companion, name, space).length > 0;
  return isHidden ? `uses \`${name}\`, which the companion also defines` : undefined;
}

/** What keeps `code` in the body of `cls`, as in "uses `this`". */
export function instanceDependencyOf(project: Project, move: Relocation): string | undefined {
  const { code, cls } = move;
  const isKept = ({ node }: { node: Node }): boolean => !move.rewritten?.some((part) => isWithin(node, part));
  const isLost = ({ self, local, node, decl, how, imported }: Use): boolean => {
    const isOutside = self ? !contains(code, self) && !isStaticObject(self) : local && !contains(code, local);
    return !!isOutside && node !== code && !(decl && how !== "implicit" && !imported && move.comesAlong?.(decl));
  };
  const lost = usesIn(project, code).filter(isKept).find(isLost);
  if (lost) return describe(lost);
  const unseen = namesIn(code)
    .map((mention) => isKept(mention) && whyNotInScope(project, mention, move))
    .find(Boolean);
  if (unseen) return unseen;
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
