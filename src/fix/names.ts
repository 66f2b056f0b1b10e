/** New names that neither collide with nor hide anything. */

import { perObject } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { lookUp } from "../semantic/scope.js";
import type { Node } from "../syntax/ast.js";
import { identifiersIn } from "../syntax/identifiers.js";
import { enclosingMember, fileOf } from "../syntax/tree.js";

/** At the top level of a script, all statements share one scope. */
function territoryOf(at: Node): Node {
  const member = enclosingMember(at);
  return member.parent.kind === "file" && member.kind !== "def" ? fileOf(at) : member;
}

/** `max_size` and `MAX_SIZE` give `MaxSize`. */
export function capitalized(name: string): string {
  const tail = (part: string): string => (part === part.toUpperCase() ? part.toLowerCase() : part).slice(1);
  return (name.match(/[\p{L}\p{N}]+/gu) ?? ["Value"]).map((part) => part.charAt(0).toUpperCase() + tail(part)).join("");
}

/** Hands out the names of one pass. Fixes that mean the same thing get the same name, and others never do. */
export class Names {
  private readonly givenIn = perObject((_: Node) => ({
    byMeaning: new Map<string, string>(),
    taken: new Set<string>(),
  }));
  private readonly ids = new Map<unknown, number>();

  constructor(private readonly project: Project) {}

  /** `wanted` may list alternatives, which are tried before a number is added. The name must be free at `usedAt` too. */
  fresh(wanted: string | string[], at: Node, meaning: unknown[], usedAt = at): string {
    const territory = territoryOf(at);
    const given = this.givenIn(territory);
    const key = meaning.map((part) => this.idOf(part)).join();
    const known = given.byMeaning.get(key);
    if (known) return known;
    const isVisible = (name: string, from: Node): boolean => {
      const { decl, library } = lookUp(this.project, from, name, "term");
      return decl !== undefined || library !== undefined;
    };
    const isFree = (name: string): boolean =>
      !given.taken.has(name) && !identifiersIn(territory).has(name) && !isVisible(name, at) && !isVisible(name, usedAt);
    const candidates = [wanted].flat();
    let name = candidates.find(isFree);
    for (let count = 2; name === undefined; count++) name = [`${candidates[0]}${count}`].find(isFree);
    given.byMeaning.set(key, name);
    given.taken.add(name);
    return name;
  }

  private idOf(part: unknown): number {
    const id = this.ids.get(part) ?? this.ids.size;
    this.ids.set(part, id);
    return id;
  }
}
