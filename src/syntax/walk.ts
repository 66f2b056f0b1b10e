import type { Node, ParamList } from "./ast.js";

type Children = Node | ParamList | undefined | Children[];
type FieldsOf<Kind, N = Node> = N extends { kind: infer Kinds } ? (Kind extends Kinds ? ChildField<N> : never) : never;
type ChildField<N> = { [Field in keyof N]-?: N[Field] extends Children ? Field : never }[keyof N];

/** In source order, but for `a :: b` and `do … while`, where the callee and the condition still come first. */
const CHILD_FIELDS: { [Kind in Node["kind"]]: FieldsOf<Kind>[] } = {
  file: ["statements"],
  package: ["statements"],
  import: [],
  class: ["typeParams", "paramLists", "parents", "selfType", "statements"],
  parent: ["type", "argLists"],
  def: ["typeParams", "paramLists", "type", "delegation", "body"],
  val: ["patterns", "type", "value"],
  "type-def": ["typeParams", "type"],
  extension: ["typeParams", "paramLists", "statements"],
  param: ["type", "default"],
  "type-param": ["upperBound", "contextBounds"],
  type: ["args"],

  name: [],
  this: [],
  literal: [],
  interpolation: ["parts"],
  select: ["target"],
  apply: ["callee", "args"],
  "type-apply": ["callee", "typeArgs"],
  "named-arg": ["value"],
  lambda: ["params", "body"],
  cases: ["cases"],
  case: ["pattern", "guard", "body"],
  eta: ["target"],
  block: ["statements"],
  parens: ["expr"],
  tuple: ["items"],
  ascription: ["expr", "type"],
  assign: ["target", "value"],
  new: ["of"],
  if: ["condition", "whenTrue", "whenFalse"],
  while: ["condition", "body"],
  try: ["body", "handler", "finalizer"],
  match: ["subject", "cases"],
  for: ["enumerators", "body"],
  enumerator: ["pattern", "value"],
  return: ["value"],
  throw: ["value"],
  opaque: ["statements"],

  binding: ["pattern"],
  "stable-pattern": ["value"],
  extractor: ["extractor", "args"],
  "typed-pattern": ["pattern", "type"],
  "group-pattern": ["items"],
};

function visitAll(children: Children, visit: (child: Node) => void): void {
  if (Array.isArray(children)) for (const child of children) visitAll(child, visit);
  else if (children && "kind" in children) visit(children);
  else if (children) visitAll(children.params, visit);
}

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  for (const field of CHILD_FIELDS[node.kind]) visitAll(node[field as keyof Node] as Children, visit);
}
