import type { SourceFile } from "./ast.js";
import { lowerTree } from "./lower/file.js";
import { type ParseOptions, readTree } from "./read-tree.js";

export type { FlatTree } from "./flat-tree.js";
export { UnreadableSource } from "./limits.js";
export { lowerTree, type ParseOptions, readTree };

/** Faults in the text are listed in `errors`. Only a file past the limits throws, with UnreadableSource. */
export function parse(path: string, text: string, options?: ParseOptions): SourceFile {
  return lowerTree(path, text, readTree(text, options));
}
