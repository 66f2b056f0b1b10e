import type { Node, SourceFile, Span } from "../ast.js";
import type { FlatTree } from "../flat-tree.js";
import { MAX_DEPTH, tooDeep } from "../limits.js";
import { forEachChild } from "../walk.js";
import { statements } from "./statements.js";
import { parent, Tree } from "./tree.js";

/** The second stage of parsing, in plain JavaScript. */
export function lowerTree(path: string, text: string, flat: FlatTree): SourceFile {
  const tree = new Tree(text, flat);
  try {
    const file: SourceFile = {
      kind: "file",
      start: 0,
      end: text.length,
      parent,
      path,
      text,
      statements: statements(tree, tree.parts(0)),
      comments: unpack(flat.comments),
      errors: unpack(flat.errors),
    };
    link(file);
    return file;
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
  }
}

function unpack(offsets: Int32Array): Span[] {
  const spans: Span[] = [];
  for (let at = 0; at < offsets.length; at += 2) {
    spans.push({ start: offsets[at] as number, end: offsets[at + 1] as number });
  }
  return spans;
}

function link(file: SourceFile): void {
  let current: Node = file;
  let depth = 0;
  const visit = (node: Node): void => {
    if (++depth > MAX_DEPTH) throw tooDeep();
    node.parent = current;
    current = node;
    forEachChild(node, visit);
    current = node.parent;
    depth--;
    // An end marker lengthens a statement after those round it were measured.
    if (node.end > current.end) current.end = node.end;
  };
  visit(file);
}
