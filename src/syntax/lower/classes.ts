import type { ClassDef, New, Param, Parent } from "../ast.js";
import { argumentList } from "./calls.js";
import { paramLists, typeParams } from "./parameters.js";
import { statements } from "./statements.js";
import { impliedModifier, parent, type Tree } from "./tree.js";
import { typeNode } from "./types.js";

export function classDef(tree: Tree, node: number, form: ClassDef["form"]): ClassDef {
  const parts = tree.parts(node);
  const [name] = parts;
  const result: ClassDef = {
    kind: "class",
    ...tree.named(node, name),
    form,
    typeParams: typeParams(tree, node),
    paramLists: paramLists(tree, node),
    parents: [],
    headerEnd: tree.end(name),
    statements: [],
  };
  const keyword = tree.span(tree.first(node));
  if (tree.type(node) === "enum_definition") result.modifiers.push({ name: "enum", ...keyword });
  if (tree.type(node) === "package_object") result.modifiers.push({ name: "package", ...keyword });
  for (const param of result.paramLists.flatMap(({ params }) => params)) retargetAnnotations(tree, param, result);
  for (const part of parts) {
    const type = tree.type(part);
    if (type === "template_body" || type === "enum_body") addBody(tree, part, result);
    else if (type === "extends_clause") for (const child of tree.parts(part)) addParent(tree, child, result);
    else if (type !== "derives_clause") result.headerEnd = tree.end(part);
  }
  return result;
}

/** In Scala 2, `@(transient @param)` on a `val` does not reach the field, and becomes `@param`. On a plain parameter it does. */
function retargetAnnotations(tree: Tree, { modifiers }: Param, owner: ClassDef): void {
  const hasGetter = [...modifiers, ...owner.modifiers].some(({ name }) => /^(val|var|case)$/.test(name));
  if (tree.flat.scala3 || !hasGetter || modifiers.some(({ qualifier }) => qualifier === "this")) return;
  for (const modifier of modifiers) {
    const source = tree.text.slice(modifier.start, modifier.end);
    if (/^@\s*\(.*@[\w.]*\bparam\b/.test(source) && !/@[\w.]*\bfield\b/.test(source)) modifier.name = "@param";
  }
}

function addParent(tree: Tree, node: number, into: ClassDef): void {
  switch (tree.type(node)) {
    case "more-arguments":
      return;
    case "compound_type":
      for (const part of tree.parts(node)) addParent(tree, part, into);
      return;
    case "structural_type":
    case "refinement":
      addBody(tree, node, into);
      return;
    case "arguments": {
      const last = into.parents.at(-1);
      if (!last) return;
      tree.capture("parent", tree.start(node), last).argLists.push(argumentList(tree, node));
      last.end = tree.end(node);
      break;
    }
    default:
      // Braces before a parent were early definitions.
      into.body = undefined;
      into.parents.push(parentOf(tree, node));
  }
  into.headerEnd = tree.end(node);
}

export function parentOf(tree: Tree, node: number): Parent {
  const type = typeNode(tree, node);
  return { kind: "parent", start: tree.start(node), end: tree.end(node), parent, type, argLists: [] };
}

export function addBody(tree: Tree, node: number, into: ClassDef): void {
  into.body = { start: tree.start(node), end: tree.end(node), braces: tree.type(tree.first(node)) === "{" };
  let members: number[] = tree.parts(node);
  const [first] = members;
  // The copy spells a self type as a lambda whose body holds the members.
  if (first && isSelfType(tree, first)) {
    const [self, ...rest] = tree.parts(first);
    addSelf(tree, self, into);
    const block = tree.type(first) === "self_type" ? members[1] : rest.at(-1);
    members = block ? tree.parts(block) : [];
  }
  into.statements = into.statements.concat(statements(tree, members));
}

function addSelf(tree: Tree, self: number, into: ClassDef): void {
  const binding = tree.type(self) === "bindings" ? tree.parts(self)[0] : undefined;
  const name = tree.name(binding ? tree.first(binding) : self);
  const type = binding && tree.after(binding, ":");
  if (name !== "this" && name !== "_") into.selfName = name;
  if (type) into.selfType = typeNode(tree, type);
}

function isSelfType(tree: Tree, node: number): boolean {
  if (tree.type(node) !== "lambda_expression") return tree.type(node) === "self_type";
  return tree.text[tree.start(node)] !== "(";
}

export function enumCases(tree: Tree, node: number): ClassDef[] {
  return tree.parts(node).map((part, position) => {
    const result = classDef(tree, part, tree.type(part) === "full_enum_case" ? "class" : "object");
    if (position === 0) result.start = tree.outerStart(node);
    result.modifiers = [...(position === 0 ? tree.modifiers(node) : []), impliedModifier("case", result.start)];
    return result;
  });
}

/** The copy spells `new` as a quoted class definition. */
export function newInstance(tree: Tree, node: number): New {
  const { start, end } = tree.span(node);
  const definition = classDef(tree, tree.parts(node)[0], "anonymous");
  const [only, second] = definition.parents;
  if (only && !second && !definition.body && definition.statements.length === 0) {
    return { kind: "new", start, end, parent, of: only };
  }
  definition.name = "";
  definition.start = only?.start ?? end;
  for (const inner of [definition.body, definition.statements[0]]) {
    if (inner) definition.start = Math.min(definition.start, inner.start);
  }
  definition.nameSpan = { start: definition.start, end: definition.start };
  definition.headerEnd = definition.parents.at(-1)?.end ?? tree.end(tree.first(node));
  definition.modifiers = [];
  return { kind: "new", start, end, parent, of: definition };
}
