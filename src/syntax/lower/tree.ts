import type { Block, Modifier, Node, Param, Span } from "../ast.js";
import {
  type Capture,
  END,
  FIRST_PART,
  type FlatTree,
  NEXT,
  NODE_SIZE,
  NODE_TYPES,
  type NodeType,
  START,
} from "../flat-tree.js";

/** The `parent` of every node until the whole tree is built and linked. */
export const parent = undefined as unknown as Node;

/** Parts that a grammar rule is known to have. */
export type Parts = [number, number, number, ...number[]];

/** Reads a FlatTree. A node is a number, and the root is 0, so no child is falsy. */
export class Tree {
  /** The parameters for each `_` that no enclosing expression has bound yet. */
  readonly placeholders: Param[] = [];
  placeholderCount = 0;
  /** What was made of the nodes that the queries captured. */
  readonly candidates = new Set<Node>();
  readonly arguments = new Set<Node>();
  private readonly nodes: Int32Array;

  constructor(
    readonly text: string,
    readonly flat: FlatTree,
    private readonly defer: (span: Span, words: string) => Block,
  ) {
    this.nodes = flat.nodes;
  }

  type(node: number): NodeType {
    return NODE_TYPES[this.nodes[node] as number] as NodeType;
  }

  start(node: number): number {
    return this.nodes[node + START] as number;
  }

  end(node: number): number {
    return this.nodes[node + END] as number;
  }

  span(node: number): Span {
    return { start: this.start(node), end: this.end(node) };
  }

  source(node: number): string {
    return this.text.slice(this.start(node), this.end(node));
  }

  name(node: number): string {
    const source = this.source(node);
    return source[0] === "`" ? source.slice(1, -1) : source;
  }

  first(node: number): number {
    return node + NODE_SIZE;
  }

  /** The next sibling, if there is one. */
  next(node: number): number {
    return this.nodes[node + NEXT] as number;
  }

  children(node: number): number[] {
    const children: number[] = [];
    for (let child = this.first(node); child < this.next(node); child = this.next(child)) children.push(child);
    return children;
  }

  /** The children that are not punctuation or keywords. */
  parts(node: number): Parts {
    const parts: number[] = [];
    for (let child = this.first(node); child < this.next(node); child = this.next(child)) {
      if (this.isPart(child)) parts.push(child);
    }
    return parts as Parts;
  }

  isPart(node: number): boolean {
    return (this.nodes[node] as number) >= FIRST_PART;
  }

  child(node: number, type: NodeType): number | undefined {
    for (let child = this.first(node); child < this.next(node); child = this.next(child)) {
      if (this.type(child) === type) return child;
    }
    return undefined;
  }

  /** The child that follows a token, such as the type after `:`. */
  after(node: number, type: NodeType): number | undefined {
    const token = this.child(node, type);
    return token && this.next(token) < this.next(node) ? this.next(token) : undefined;
  }

  /** Every name under a node, such as the steps of a path. */
  names(node: number): number[] {
    const names: number[] = [];
    for (let at = node; at < this.next(node); at += NODE_SIZE) if (this.type(at) === "name") names.push(at);
    return names;
  }

  /** Notes that `lowered` is a candidate or an argument, if a query captured the node at `start` under this name. */
  capture<N extends Node>(name: Capture, start: number, lowered: N): N {
    if (this.flat.captures[name].has(start)) (name === "argument" ? this.arguments : this.candidates).add(lowered);
    return lowered;
  }

  /** The block at this node, if its inside was left out. */
  deferredBlock(node: number): Block | undefined {
    const words = this.flat.deferred.get(this.start(node));
    return words === undefined ? undefined : this.defer(this.span(node), words);
  }

  modifiers(node: number): Modifier[] {
    return this.flat.modifiers.get(this.start(node))?.map((span) => readModifier(this.text, span)) ?? [];
  }

  /** The fields that every named definition has. */
  named(node: number, name: number): Pick<Param, "start" | "end" | "parent" | "name" | "nameSpan" | "modifiers"> {
    const start = this.outerStart(node);
    const modifiers = this.modifiers(node);
    return { start, end: this.end(node), parent, name: this.name(name), nameSpan: this.span(name), modifiers };
  }

  /** Where a definition starts, with its modifiers. */
  outerStart(node: number): number {
    return this.flat.modifiers.get(this.start(node))?.[0]?.start ?? this.start(node);
  }
}

function readModifier(text: string, { start, end }: Span): Modifier {
  const source = text.slice(start, end);
  if (source[0] === "@") {
    const path = /^@[\s(]*([^\s([@)]*)/.exec(source)?.[1] ?? "";
    return { name: `@${path.slice(path.lastIndexOf(".") + 1)}`, start, end };
  }
  const qualified = /^(\w+)\s*\[\s*([^\s\]]*)/.exec(source);
  return qualified
    ? { name: qualified[1] as string, qualifier: qualified[2], start, end }
    : { name: source, start, end };
}

/** A modifier that the source implies and does not spell. */
export function impliedModifier(name: string, at: number): Modifier {
  return { name, start: at, end: at };
}
