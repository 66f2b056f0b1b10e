/** The names that code mentions, and whether they would mean the same in another place. */

import type { Project } from "../project/project.js";
import { wholeCall } from "../semantic/calls.js";
import type { Space } from "../semantic/declarations.js";
import { subclassesOf } from "../semantic/hierarchy.js";
import { lookUp } from "../semantic/scope.js";
import { resolveReference } from "../semantic/typing.js";
import type { ClassDef, Node } from "../syntax/ast.js";
import { compactText, identifiersOf, isOpaqueType } from "../syntax/identifiers.js";
import { contains, indexOf, isReference, nodesIn } from "../syntax/tree.js";
import type { Edit } from "./edit/edit.js";
import { replace } from "./edit/edit.js";
import { sourceName } from "./edit/spelling.js";

export interface Mention {
  node: Node;
  name: string;
  space: Space;
}

/** The names that are looked up in scope: terms, types, and the first part of a path. */
export function namesIn(code: Node): Mention[] {
  return nodesIn(code).flatMap((node): Mention[] => {
    const mention = (name: string, isTerm: boolean): Mention => ({ node, name, space: isTerm ? "term" : "type" });
    if (isOpaqueType(node))
      return [...compactText(node).matchAll(/(?<![.#\w])(\p{L}[\p{L}\p{N}_]*)(\.)?/gu)].map(([, name = "", dot]) =>
        mention(name, !!dot),
      );
    if (node.kind === "type")
      return node.path.slice(0, 1).map((name) => mention(name, node.path.length > 1 || node.form !== "named"));
    if (node.kind === "import") return node.from.slice(0, 1).map((name) => mention(name, true));
    return node.kind === "name" ? [mention(node.name, true)] : [];
  });
}

/** The references, types and imports that have the name. */
export function mentionsIn(code: Node, name: string): Node[] {
  const nodes = code.kind === "file" ? indexOf(code).nodes : nodesIn(code);
  const isMention = (node: Node): boolean => isReference(node) || ["type", "type-param", "import"].includes(node.kind);
  return nodes.filter((node) => isMention(node) && identifiersOf(node).includes(name));
}

/** `getClass` is `classOf[Owner]` when there is no subclass. */
export function ownClassEdits(project: Project, code: Node, owner: ClassDef): Edit[] {
  const isExact = owner.form === "class" && owner.typeParams.length === 0 && subclassesOf(project, owner).length === 0;
  const reads = isExact ? mentionsIn(code, "getClass").filter(isReference) : [];
  const own = reads.filter((node) => resolveReference(project, node).self === owner);
  return own.map((read) => replace(wholeCall(read), `classOf[${sourceName(owner)}]`));
}

/** Whether the names that the code takes from outside would mean the same at `at`. */
export function namesMeanSameAt(project: Project, code: Node[], at: Node): boolean {
  return code.flatMap(namesIn).every(({ node, name, space }) => {
    const [here, there] = [lookUp(project, node, name, space), lookUp(project, at, name, space)];
    const isSame = here.decl === there.decl && here.library === there.library && here.imported === there.imported;
    return isSame || code.some((part) => here.decl && contains(part, here.decl));
  });
}
