import { dirname } from "node:path";
import type { Module } from "../../engine/types.js";
import { type Folders, upwards } from "../folders.js";
import { relativePath } from "../paths.js";
import type { Root } from "../root.js";

export class Modules {
  readonly #modules = new Map<string, Module>();
  constructor(
    private readonly cwd: string,
    private readonly folders: Folders,
  ) {}

  of(file: string, _text: string, root: Root): Module {
    const folder =
      [...upwards(dirname(file))].find((f) => f === root.folder || this.folders.hasBuild(f)) ?? root.folder;
    const module = this.#modules.get(folder) ?? { root: relativePath(this.cwd, folder), scalaVersions: [] };
    this.#modules.set(folder, module);
    return module;
  }
}
