import type { TypeNode } from "../ast.js";
import { parent, type Tree } from "./tree.js";

export function typeNode(tree: Tree, node: number): TypeNode {
  const make = (form: TypeNode["form"], path: string[] = [], args: TypeNode[] = []): TypeNode => {
    return { kind: "type", start: tree.start(node), end: tree.end(node), parent, form, path, args };
  };
  const path = (): string[] => tree.names(node).map((step) => tree.name(step));
  if (tree.type(node) === "name") return tree.source(node) === "?" ? make("other") : make("named", [tree.name(node)]);
  const parts = tree.parts(node);
  switch (tree.type(node)) {
    case "stable_type_identifier":
      return make("named", path());
    case "singleton_type":
      return make("singleton", path());
    case "generic_type": {
      const base = typeNode(tree, parts[0]);
      return make(base.form === "named" ? "named" : "other", base.path, typeList(tree, parts[1]));
    }
    case "projected_type": {
      const base = typeNode(tree, parts[0]);
      return base.form === "named" ? make("named", [...base.path, tree.name(parts[1])]) : make("other");
    }
    case "annotated_type":
    case "lazy_parameter_type":
    case "repeated_parameter_type":
      return typeNode(tree, parts[0]);
    case "name_and_type":
      return typeNode(tree, parts[1]);
    case "tuple_type":
    case "named_tuple_type":
      return parts.length === 1 ? typeNode(tree, parts[0]) : make("tuple", [], typeList(tree, node));
    case "function_type": {
      const result = typeNode(tree, parts[1]);
      if (tree.type(parts[0]) !== "parameter_types") return result;
      // `(A, B) => C` has two parameters, even where the grammar makes a tuple of them.
      const list = tree.type(tree.first(parts[0])) === "tuple_type" ? tree.first(parts[0]) : parts[0];
      return make("function", [], [...typeList(tree, list), result]);
    }
    case "compound_type":
      return make("compound", [], typeList(tree, node));
    case "infix_type": {
      const operator = tree.name(tree.next(parts[0]));
      if (operator === "|" || operator === "<:" || operator === ">:") return make("other");
      const args = [typeNode(tree, parts[0]), typeNode(tree, parts[2])];
      return operator === "&" ? make("compound", [], args) : make("named", [operator], args);
    }
    default:
      return make("other");
  }
}

export function typeList(tree: Tree, node: number): TypeNode[] {
  return tree.parts(node).map((part) => typeNode(tree, part));
}
