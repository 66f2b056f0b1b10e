/** Has tree-sitter-java read a file, and copies its tree into plain data. */
import type { TreeCursor } from "web-tree-sitter";
import type { Span } from "../ast.js";
import { Grammar } from "../grammar/loader.js";
import { MAX_DEPTH, tooDeep, UnreadableSource } from "../limits.js";

export const java = new Grammar("tree-sitter-java");

/** A node of the grammar. Brackets, separators and comments are left out. */
export class Part implements Span {
  readonly children: Part[] = [];

  constructor(
    readonly type: string,
    /** The name that its parent's rule has for it. */
    readonly role: string | undefined,
    readonly start: number,
    readonly end: number,
    private readonly source: string,
  ) {}

  get text(): string {
    return this.source.slice(this.start, this.end);
  }

  /** The children with that role or type. */
  all(name: string): Part[] {
    return this.children.filter(({ role, type }) => role === name || type === name);
  }

  find(name: string): Part | undefined {
    return this.children.find(({ role, type }) => role === name || type === name);
  }

  /** For a child that the grammar requires. */
  get(name: string): Part {
    return this.find(name) as Part;
  }

  /** The children of a child that may be absent. */
  inside(name: string): Part[] {
    return this.find(name)?.children ?? [];
  }
}

function copyChildren(cursor: TreeCursor, into: Part, text: string, depth: number): void {
  if (depth > MAX_DEPTH / 2) throw tooDeep();
  if (!cursor.gotoFirstChild()) return;
  do {
    const role = cursor.currentFieldName ?? undefined;
    if (!role && into.type !== "modifiers" && !cursor.nodeIsNamed) continue;
    const type = cursor.nodeType;
    if (type.endsWith("_comment")) continue;
    const part = new Part(type, role, cursor.startIndex, cursor.endIndex, text);
    into.children.push(part);
    if (type !== "identifier" && type !== "string_literal") copyChildren(cursor, part, text, depth + 1);
  } while (cursor.gotoNextSibling());
  cursor.gotoParent();
}

/** Throws UnreadableSource for any fault: half a class would give wrong verdicts. */
export function readJava(text: string): Part {
  const root = java.read(text, (cursor) => {
    const program = new Part("program", undefined, 0, text.length, text);
    copyChildren(cursor, program, text, 0);
    return program;
  });
  if (!root) throw new UnreadableSource("it could not be parsed");
  return root;
}
