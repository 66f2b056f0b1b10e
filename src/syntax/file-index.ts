/** The nodes of a file by kind and name. A question parses only the deferred blocks whose words could answer it. */
import { addTo } from "../core/collections.js";
import { perObject } from "../core/memo.js";
import type { Block, ClassDef, DefDef, Name, Node, Parent, Select, SourceFile } from "./ast.js";
import { nodesIn } from "./tree.js";
import { forEachChild } from "./walk.js";

/** What a file or a deferred block holds, outside the deferred blocks in it. */
interface Layer {
  classes: ClassDef[];
  defs: DefDef[];
  parents: Parent[];
  references: Map<string, (Name | Select)[]>;
  deferred: Block[];
}

const layerOf = perObject((root: SourceFile | Block): Layer => {
  const layer: Layer = { classes: [], defs: [], parents: [], references: new Map(), deferred: [] };
  const visit = (node: Node): void => {
    const { kind } = node;
    if (kind === "name" || kind === "select") addTo(layer.references, node.name, node);
    else if (kind === "class") layer.classes.push(node);
    else if (kind === "def") layer.defs.push(node);
    else if (kind === "parent") layer.parents.push(node);
    if (kind === "block" && node.words) layer.deferred.push(node);
    else forEachChild(node, visit);
  };
  forEachChild(root, visit);
  return layer;
});

/** Each answer is in source order, outer nodes first. */
export class FileIndex {
  private allNodes: Node[] | undefined;
  private allClasses: ClassDef[] | undefined;
  private readonly named = new Map<string, (Name | Select)[]>();

  readonly references = {
    get: (name: string): (Name | Select)[] | undefined => {
      const word = name.replace(/^unary_/, "");
      const found = this.named.get(name) ?? this.search([word], (layer) => layer.references.get(name) ?? []);
      this.named.set(name, found);
      return found.length > 0 ? found : undefined;
    },
    has: (name: string): boolean => this.references.get(name) !== undefined,
  };

  constructor(private readonly file: SourceFile) {}

  /** This parses the whole file. */
  get nodes(): Node[] {
    this.allNodes ??= nodesIn(this.file);
    return this.allNodes;
  }

  get classes(): ClassDef[] {
    this.allClasses ??= this.search(["class"], (layer) => layer.classes);
    return this.allClasses;
  }

  defsNamed(name: string): DefDef[] {
    return this.search(["def", name], (layer) => layer.defs.filter((def) => def.name === name));
  }

  /** Every `new C(…)` and `extends C(…)`. */
  parentsNamed(name: string): Parent[] {
    return this.search([name], (layer) => layer.parents.filter(({ type }) => type.path.at(-1) === name));
  }

  private search<N extends Node>(words: string[], pick: (layer: Layer) => N[]): N[] {
    const wanted = words.map((word) => `\n${word}\n`);
    const layers = [layerOf(this.file)];
    for (const { deferred } of layers) {
      for (const block of deferred)
        if (wanted.every((word) => block.words?.includes(word))) layers.push(layerOf(block));
    }
    return layers.flatMap(pick).sort((a, b) => a.start - b.start || b.end - a.end);
  }
}
