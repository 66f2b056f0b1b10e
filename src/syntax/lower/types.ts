import type { TypeNode } from "../ast.js";
import { parent, type Tree } from "./tree.js";

function typeAt(
  tree: Tree,
  node: number,
  form: TypeNode["form"],
  path: string[] = [],
  args: TypeNode[] = [],
): TypeNode {
  return { kind: "type", start: tree.start(node), end: tree.end(node), parent, form, path, args };
}

export function typeNode(tree: Tree, node: number): TypeNode {
  const path = (): string[] => tree.names(node).map((step) => tree.name(step));
  if (tree.type(node) === "name")
    return tree.source(node) === "?" ? typeAt(tree, node, "other") : typeAt(tree, node, "named", [tree.name(node)]);
  const parts = tree.parts(node);
  switch (tree.type(node)) {
    case "stable_type_identifier":
      return typeAt(tree, node, "named", path());
    case "singleton_type":
      return typeAt(tree, node, "singleton", path());
    case "generic_type": {
      const base = typeNode(tree, parts[0]);
      return typeAt(tree, node, base.form === "named" ? "named" : "other", base.path, typeList(tree, parts[1]));
    }
    case "projected_type": {
      const base = typeNode(tree, parts[0]);
      return base.form === "named"
        ? typeAt(tree, node, "named", [...base.path, tree.name(parts[1])])
        : typeAt(tree, node, "other");
    }
    case "annotated_type":
    case "lazy_parameter_type":
    case "repeated_parameter_type":
      return typeNode(tree, parts[0]);
    case "name_and_type":
      return typeNode(tree, parts[1]);
    case "tuple_type":
    case "named_tuple_type":
      return parts.length === 1 ? typeNode(tree, parts[0]) : typeAt(tree, node, "tuple", [], typeList(tree, node));
    case "function_type":
      return functionType(tree, node);
    case "compound_type":
      return typeAt(tree, node, "compound", [], typeList(tree, node));
    case "infix_type":
      return infixType(tree, node);
    default:
      return typeAt(tree, node, "other");
  }
}

function functionType(tree: Tree, node: number): TypeNode {
  const [params, last] = tree.parts(node);
  const result = typeNode(tree, last);
  if (tree.type(params) !== "parameter_types") return result;
  // `(A, B) => C` has two parameters, even where the grammar makes a tuple of them.
  const list = tree.type(tree.first(params)) === "tuple_type" ? tree.first(params) : params;
  return typeAt(tree, node, "function", [], [...typeList(tree, list), result]);
}

function infixType(tree: Tree, node: number): TypeNode {
  const [left, , right] = tree.parts(node);
  const operator = tree.name(tree.next(left));
  if (operator === "|" || operator === "<:" || operator === ">:") return typeAt(tree, node, "other");
  const args = [typeNode(tree, left), typeNode(tree, right)];
  return operator === "&" ? typeAt(tree, node, "compound", [], args) : typeAt(tree, node, "named", [operator], args);
}

export function typeList(tree: Tree, node: number): TypeNode[] {
  return tree.parts(node).map((part) => typeNode(tree, part));
}
