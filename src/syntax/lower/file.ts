import type { Block, Node, SourceFile, Span, Statement } from "../ast.js";
import { candidateAt, FOUND, type Found } from "../candidates.js";
import type { FlatTree } from "../flat-tree.js";
import { type ParseOptions, readTree } from "../grammar/read-tree.js";
import { MAX_DEPTH, tooDeep, UnreadableSource } from "../limits.js";
import { forEachChild } from "../walk.js";
import { statements } from "./statements.js";
import { parent, Tree } from "./tree.js";

/** Faults in the text are listed in `errors`. Only a file past the limits throws, with UnreadableSource. */
export function parse(path: string, text: string, options?: ParseOptions): SourceFile {
  return lowerTree(path, text, readTree(text, options));
}

/** The second stage of parsing, in plain JavaScript. */
export function lowerTree(path: string, text: string, flat: FlatTree): SourceFile {
  return new File(path, text, flat);
}

class File implements SourceFile {
  readonly kind = "file";
  start = 0;
  end: number;
  parent: Node = this;
  statements: Statement[];
  comments: Span[];
  knownErrors: Span[] = [];
  scala3: boolean;
  readonly #deferred: Block[] = [];

  constructor(
    readonly path: string,
    readonly text: string,
    flat: FlatTree,
  ) {
    this.end = text.length;
    this.scala3 = flat.scala3;
    this.comments = unpack(flat.comments);
    this.statements = this.#lower(flat, this);
  }

  get errors(): Span[] {
    while (this.#deferred.length > 0) this.#deferred.pop()?.statements;
    return this.knownErrors;
  }

  #lower(flat: FlatTree, into: Node): Statement[] {
    const tree = new Tree(this.text, flat, (span, words) => {
      const block = new DeferredBlock(span, words, (self) => this.#parseBlock(self));
      this.#deferred.push(block);
      return block;
    });
    try {
      const all = statements(tree, tree.parts(0));
      const inside = into.kind === "block" && all[0]?.kind === "block" ? all[0].statements : all;
      link(tree, inside, into);
      if (flat.errors.length > 0)
        this.knownErrors = [...this.knownErrors, ...unpack(flat.errors)].sort((a, b) => a.start - b.start);
      return inside;
    } catch (error) {
      throw error instanceof RangeError && into === this ? tooDeep() : error;
    }
  }

  #parseBlock(block: Block): Statement[] {
    try {
      return this.#lower(readTree(this.text, { scala3: false, defer: true }, block), block);
    } catch (error) {
      if (!(error instanceof UnreadableSource)) throw error;
      this.knownErrors.push({ start: block.start, end: block.end });
      FOUND.set(block, []);
      return [];
    }
  }
}

class DeferredBlock implements Block {
  readonly kind = "block";
  start: number;
  end: number;
  parent = parent;
  braces = true;
  #statements: Statement[] | undefined;
  readonly #parse: (block: Block) => Statement[];

  constructor(
    { start, end }: Span,
    readonly words: string,
    parse: (block: Block) => Statement[],
  ) {
    this.start = start;
    this.end = end;
    this.#parse = parse;
  }

  get statements(): Statement[] {
    this.#statements ??= this.#parse(this);
    return this.#statements;
  }
}

function unpack(offsets: Int32Array): Span[] {
  const spans: Span[] = [];
  for (let at = 0; at < offsets.length; at += 2) {
    spans.push({ start: offsets[at] as number, end: offsets[at + 1] as number });
  }
  return spans;
}

/** Gives each node its parent, and puts the captured ones in order. */
function link(tree: Tree, children: Node[], root: Node): void {
  const found: Found[] = [];
  let current = root;
  let depth = 1;
  const visit = (node: Node): void => {
    if (++depth > MAX_DEPTH) throw tooDeep();
    node.parent = current;
    current = node;
    if (tree.candidates.has(node)) found.push(candidateAt(node, tree.arguments));
    if (node instanceof DeferredBlock) found.push({ node, argLists: undefined });
    else forEachChild(node, visit);
    current = node.parent;
    depth--;
    // An end marker lengthens a statement after those round it were measured.
    if (node.end > current.end) current.end = node.end;
  };
  for (const child of children) visit(child);
  FOUND.set(root, found);
}
