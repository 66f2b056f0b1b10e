/** New names that neither collide with nor hide anything. */
import { addTo, perObject } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { lookUp } from "../../src/model/scope.js";
import { enclosingMember, fileOf, textOf } from "../../src/model/tree.js";
import type { Node } from "../../src/syntax/ast.js";

/** At the top level of a script, all statements share one scope. */
function territoryOf(at: Node): Node {
  const member = enclosingMember(at);
  return member.parent.kind === "file" && member.kind !== "def" ? fileOf(at) : member;
}

const wordsIn = perObject((node: Node): Set<string> => new Set(textOf(node).match(/[\p{L}\p{N}_]+/gu)));

/** `max_size` and `MAX_SIZE` give `MaxSize`. */
export function capitalized(name: string): string {
  const parts = name.match(/[\p{L}\p{N}]+/gu) ?? ["Value"];
  return parts
    .map(
      (part) =>
        part.charAt(0).toUpperCase() + (part === part.toUpperCase() ? part.slice(1).toLowerCase() : part.slice(1)),
    )
    .join("");
}

/** Hands out the names of one pass. Fixes that mean the same thing get the same name, and others never do. */
export class Names {
  private readonly given = new Map<Node, { name: string; meaning: unknown[] }[]>();

  constructor(private readonly project: Project) {}

  fresh(wanted: string, at: Node, meaning: unknown[]): string {
    const territory = territoryOf(at);
    const given = this.given.get(territory) ?? [];
    const known = given.find(
      (one) => one.meaning.length === meaning.length && one.meaning.every((part, index) => part === meaning[index]),
    );
    if (known) return known.name;
    const taken = new Set(given.map(({ name }) => name));
    for (let count = 1; ; count++) {
      const name = count === 1 ? wanted : `${wanted}${count}`;
      if (taken.has(name) || wordsIn(territory).has(name)) continue;
      const { decl, library } = lookUp(this.project, at, name, "term");
      if (decl || library) continue;
      addTo(this.given, territory, { name, meaning });
      return name;
    }
  }
}
