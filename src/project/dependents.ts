/** Which files can get at what a file declares: those that name it, those that name them, and so on. */

import type { Source } from "../core/source.js";
import { isMarkedAsScript } from "../core/source.js";
import { codeOf } from "./code-text.js";
import { declaredNames, type Positions, packageClause, type TextIndex } from "./text-index.js";

/** Scala 3 finds these through an import of their package, with no name. */
const NAMELESS_USE = /\n(?: ?implicit |[ \t]*(?:extension\s*[([]|given[\s[(]))/;

/** It has code outside any package. */
function isLoose(source: Source): boolean {
  const { name, nested } = packageClause(source);
  return name === "" || nested || isMarkedAsScript(source);
}

export class Dependents {
  private readonly direct: Positions[] = [];
  private readonly closures = new Map<number, Positions>();
  private readonly byPackage = new Map<string, Positions>();
  private loose: Positions | undefined;

  constructor(private readonly index: TextIndex) {}

  private search(start: number): Positions {
    const isFound = new Uint8Array(this.index.sources.length);
    const found = [start];
    isFound[start] = 1;
    for (const file of found) {
      this.direct[file] ??= this.usersOf(this.index.sources[file] as Source);
      for (const user of this.direct[file]) {
        if (isFound[user] === 0) found.push(user);
        isFound[user] = 1;
      }
    }
    return Int32Array.from(found).sort();
  }

  /** The file and all that depend on it. */
  of(file: number): Positions {
    const found = this.closures.get(file) ?? this.search(file);
    this.closures.set(file, found);
    return found;
  }

  private usersOf(source: Source): Positions {
    const { name, nested } = packageClause(source);
    const isGlobal = nested || (name === "" && /\bpackage\s+object\b/.test(codeOf(source)));
    const inSight = isGlobal ? this.index.all : this.seeing(name);
    if (NAMELESS_USE.test(codeOf(source))) return inSight;
    const users = new Set<number>();
    for (const declared of declaredNames(source))
      for (const user of this.index.among(inSight, "mentions", declared)) users.add(user);
    return Int32Array.from(users);
  }

  private looseFiles(): Positions {
    this.loose ??= this.index.all.filter((file) => isLoose(this.index.sources[file] as Source));
    return this.loose;
  }

  /** To be in a package, to import from it or to spell out a path through it, a file must name each of its parts. */
  private seeing(pkg: string): Positions {
    if (pkg === "") return this.looseFiles();
    let files = this.byPackage.get(pkg);
    if (!files) {
      const dot = pkg.lastIndexOf(".");
      files = this.index.among(
        dot < 0 ? this.index.all : this.seeing(pkg.slice(0, dot)),
        "mentions",
        pkg.slice(dot + 1),
      );
      this.byPackage.set(pkg, files);
    }
    return files;
  }
}
