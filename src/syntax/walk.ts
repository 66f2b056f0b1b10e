import type { Node, ParamList } from "./ast.js";

type Visit = (child: Node) => void;

function each(nodes: readonly Node[], visit: Visit): void {
  for (let index = 0; index < nodes.length; index++) visit(nodes[index] as Node);
}

function optional(node: Node | undefined, visit: Visit): void {
  if (node) visit(node);
}

function eachParam(lists: ParamList[], visit: Visit): void {
  for (const list of lists) each(list.params, visit);
}

/** In source order, but for `a :: b` and `do … while`, where the callee and the condition still come first. */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.kind) {
    case "name":
    case "literal":
    case "this":
    case "import":
      break;
    case "select":
    case "eta":
      visit(node.target);
      break;
    case "apply":
      visit(node.callee);
      each(node.args, visit);
      break;
    case "type":
      each(node.args, visit);
      break;
    case "file":
    case "package":
    case "block":
    case "opaque":
      each(node.statements, visit);
      break;
    case "val":
      each(node.patterns, visit);
      optional(node.type, visit);
      optional(node.value, visit);
      break;
    case "binding":
      optional(node.pattern, visit);
      break;
    case "param":
      optional(node.type, visit);
      optional(node.default, visit);
      break;
    case "lambda":
      each(node.params, visit);
      visit(node.body);
      break;
    case "def":
      each(node.typeParams, visit);
      eachParam(node.paramLists, visit);
      optional(node.type, visit);
      optional(node.delegation, visit);
      optional(node.body, visit);
      break;
    case "class":
      each(node.typeParams, visit);
      eachParam(node.paramLists, visit);
      each(node.parents, visit);
      optional(node.selfType, visit);
      each(node.statements, visit);
      break;
    case "parent":
      visit(node.type);
      for (const args of node.argLists) each(args, visit);
      break;
    case "type-def":
      each(node.typeParams, visit);
      optional(node.type, visit);
      break;
    case "extension":
      each(node.typeParams, visit);
      eachParam(node.paramLists, visit);
      each(node.statements, visit);
      break;
    case "type-param":
      optional(node.upperBound, visit);
      each(node.contextBounds, visit);
      break;
    case "interpolation":
      each(node.parts, visit);
      break;
    case "type-apply":
      visit(node.callee);
      each(node.typeArgs, visit);
      break;
    case "named-arg":
    case "stable-pattern":
    case "return":
    case "throw":
      optional(node.value, visit);
      break;
    case "cases":
      each(node.cases, visit);
      break;
    case "case":
      visit(node.pattern);
      optional(node.guard, visit);
      visit(node.body);
      break;
    case "parens":
      visit(node.expr);
      break;
    case "tuple":
    case "group-pattern":
      each(node.items, visit);
      break;
    case "ascription":
      visit(node.expr);
      optional(node.type, visit);
      break;
    case "assign":
      visit(node.target);
      visit(node.value);
      break;
    case "new":
      visit(node.of);
      break;
    case "if":
      visit(node.condition);
      visit(node.whenTrue);
      optional(node.whenFalse, visit);
      break;
    case "while":
      visit(node.condition);
      visit(node.body);
      break;
    case "try":
      visit(node.body);
      optional(node.handler, visit);
      optional(node.finalizer, visit);
      break;
    case "match":
      visit(node.subject);
      each(node.cases, visit);
      break;
    case "for":
      each(node.enumerators, visit);
      visit(node.body);
      break;
    case "enumerator":
      optional(node.pattern, visit);
      visit(node.value);
      break;
    case "extractor":
      visit(node.extractor);
      each(node.args, visit);
      break;
    case "typed-pattern":
      visit(node.pattern);
      visit(node.type);
      break;
    default:
      node satisfies never;
  }
}
