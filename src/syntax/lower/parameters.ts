import type { Param, ParamList, TypeParam } from "../ast.js";
import { expr } from "./placeholders.js";
import { impliedModifier, parent, type Tree } from "./tree.js";
import { typeNode } from "./types.js";

export function paramLists(tree: Tree, owner: number): ParamList[] {
  const lists: ParamList[] = [];
  for (const node of tree.parts(owner)) {
    if (tree.type(node) !== "parameters" && tree.type(node) !== "class_parameters") continue;
    const using = tree.child(node, "using") !== undefined;
    const params = tree
      .parts(node)
      .map((part) => (using && !tree.child(part, ":") ? nameless(tree, part) : param(tree, part)));
    const implicit = using || (params[0] !== undefined && isImplicit(params[0]));
    for (const each of implicit ? params : []) {
      if (!isImplicit(each)) each.modifiers.push(impliedModifier("implicit", each.start));
    }
    lists.push({ start: tree.start(node), end: tree.end(node), params, implicit });
  }
  return lists;
}

function isImplicit({ modifiers }: Param): boolean {
  return modifiers.some(({ name }) => name === "implicit");
}

/** Of a def, class or lambda. The node may be a bare name. */
export function param(tree: Tree, node: number): Param {
  const name = tree.type(node) === "name" || tree.type(node) === "_" ? node : tree.first(node);
  const type = tree.after(node, ":");
  const value = tree.after(node, "=");
  return {
    kind: "param",
    ...tree.named(node, name),
    type: type ? typeNode(tree, type) : undefined,
    byName: type !== undefined && tree.type(type) === "lazy_parameter_type",
    repeated: type !== undefined && tree.type(type) === "repeated_parameter_type",
    default: value ? expr(tree, value) : undefined,
  };
}

/** A parameter with an empty name span: a placeholder, or `T` in `(using T)`. */
export function syntheticParam(name: string, at: number): Param {
  return {
    kind: "param",
    start: at,
    end: at,
    parent,
    name,
    nameSpan: { start: at, end: at },
    modifiers: [],
    type: undefined,
    byName: false,
    repeated: false,
    default: undefined,
  };
}

function nameless(tree: Tree, node: number): Param {
  const type = typeNode(tree, tree.type(node) === "class_parameter" ? tree.first(node) : node);
  return { ...syntheticParam(`given_${type.path.at(-1) ?? ""}`, type.start), end: type.end, type };
}

export function typeParams(tree: Tree, owner: number): TypeParam[] {
  const list = tree.child(owner, "type_parameters");
  const result: TypeParam[] = [];
  if (list) addTypeParams(tree, list, result);
  return result;
}

/** The grammar has no node for an invariant parameter: its name and bounds lie side by side in the list. */
function addTypeParams(tree: Tree, list: number, into: TypeParam[]): void {
  for (const node of tree.parts(list)) {
    const type = tree.type(node);
    const last = into.at(-1);
    if (type === "covariant_type_parameter" || type === "contravariant_type_parameter") {
      const inner: TypeParam[] = [];
      addTypeParams(tree, node, inner);
      const named = inner.at(-1) as TypeParam;
      into.push({ ...named, start: tree.outerStart(node), modifiers: tree.modifiers(node) });
    } else if (type === "name" || type === "_") {
      into.push({ kind: "type-param", ...tree.named(node, node), contextBounds: [] });
    } else if (last) {
      last.end = tree.end(node);
      if (type === "upper_bound") last.upperBound = typeNode(tree, tree.parts(node)[0]);
      if (type === "context_bound") last.contextBounds.push(typeNode(tree, tree.parts(node)[0]));
    }
  }
}
