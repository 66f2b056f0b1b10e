import { forEachChild } from "#src/syntax/walk.js";

const list = (nodes, separator = ", ") => nodes.map(outline).join(separator);
const optional = (before, node) => (node ? before + outline(node) : "");
const modifiers = (node) =>
  node.modifiers.map(({ name, qualifier }) => `${name}${qualifier ? `[${qualifier}]` : ""} `).join("");
const signature = ({ typeParams, paramLists }) =>
  (typeParams.length > 0 ? `[${list(typeParams)}]` : "") + paramLists.map(({ params }) => `(${list(params)})`).join("");
const members = (node) => `{${list(node.statements, "; ")}}`;

const FORMS = {
  file: (n) => list(n.statements, "; "),
  package: (n) => `package ${n.path.join(".")} ${members(n)}`,
  import: (n) => {
    const names = n.names.map(({ name, alias }) => (name === alias ? name : `${name}→${alias}`));
    return `${n.exported ? "export" : "import"} ${n.from.join(".")}/${[...names, ...(n.wildcard ? ["*"] : [])]}`;
  },
  class: (n) => {
    const parents = n.parents.length > 0 ? ` < ${list(n.parents)}` : "";
    const self = n.selfName || n.selfType ? ` self(${n.selfName ?? ""}${optional(": ", n.selfType)})` : "";
    return `${modifiers(n)}${n.form}${n.name && ` ${n.name}`}${signature(n)}${parents}${self} ${members(n)}`;
  },
  parent: (n) => outline(n.type) + n.argLists.map((args) => `(${list(args)})`).join(""),
  def: (n) => `${modifiers(n)}def ${n.name}${signature(n)}${optional(": ", n.type)}${optional(" = ", n.body)}`,
  val: (n) =>
    `${modifiers(n)}${n.mutable ? "var" : "val"} ${list(n.patterns)}${optional(": ", n.type)}${optional(" = ", n.value)}`,
  "type-def": (n) => `${modifiers(n)}type ${n.name}${optional(n.abstract ? " <: " : " = ", n.type)}`,
  extension: (n) => `extension${signature(n)} ${members(n)}`,
  param: (n) =>
    `${modifiers(n)}${n.name}${optional(n.byName ? ": => " : ": ", n.type)}${n.repeated ? "*" : ""}${optional(" = ", n.default)}`,
  "type-param": (n) => n.name + optional(" <: ", n.upperBound) + n.contextBounds.map((b) => `: ${outline(b)}`).join(""),
  name: (n) => n.name,
  this: (n) => `<${n.qualifier ? `${n.qualifier}.` : ""}${n.super ? "super" : "this"}>`,
  literal: (n) => n.type,
  interpolation: (n) => `${n.prefix}"${list(n.parts, " ")}"`,
  select: (n) => `${outline(n.target)}.${n.name}`,
  apply: (n) => `${outline(n.callee)}(${list(n.args)})`,
  "type-apply": (n) => `${outline(n.callee)}[${list(n.typeArgs)}]`,
  "named-arg": (n) => `${n.name} := ${outline(n.value)}`,
  lambda: (n) => `λ(${list(n.params)} → ${outline(n.body)})`,
  cases: (n) => `{${list(n.cases, " ")}}`,
  case: (n) => `case ${outline(n.pattern)}${optional(" if ", n.guard)} → ${outline(n.body)}`,
  eta: (n) => `eta(${outline(n.target)})`,
  block: (n) => (n.braces ? members(n) : `«${list(n.statements, "; ")}»`),
  parens: (n) => `(${outline(n.expr)})`,
  tuple: (n) => `(${list(n.items)})`,
  ascription: (n) => `as(${outline(n.expr)}${optional(", ", n.type)}${n.spread ? ", *" : ""})`,
  assign: (n) => `set(${outline(n.target)}, ${outline(n.value)})`,
  new: (n) => `new(${outline(n.of)})`,
  match: (n) => `match(${outline(n.subject)}, ${list(n.cases, " ")})`,
  for: (n) => `for(${list(n.enumerators, "; ")} ${n.yields ? "yield" : "do"} ${outline(n.body)})`,
  enumerator: (n) =>
    `${n.pattern ? outline(n.pattern) : "if"}${{ generator: " <- ", value: " = ", guard: " " }[n.form]}${outline(n.value)}`,
  binding: (n) => n.name + optional(" @ ", n.pattern),
  "stable-pattern": (n) => `==${outline(n.value)}`,
  extractor: (n) => `${outline(n.extractor)}(${list(n.args)})`,
  "typed-pattern": (n) => `${outline(n.pattern)}: ${outline(n.type)}`,
  "group-pattern": (n) => (n.form === "wildcard" ? "_" : `${n.form}(${list(n.items)})`),
  type: (n) =>
    (n.form === "named" ? "" : `${n.form}:`) + n.path.join(".") + (n.args.length > 0 ? `[${list(n.args)}]` : ""),
};

export function children(node) {
  const found = [];
  forEachChild(node, (child) => found.push(child));
  return found;
}

export function descendants(node) {
  return children(node).flatMap((child) => [child, ...descendants(child)]);
}

/** A tree on one line, with every grouping explicit. A block without braces is «…», and a literal is its type. */
export function outline(node) {
  return FORMS[node.kind]?.(node) ?? `${node.kind}(${list(children(node))})`;
}

/** What is wrong with the spans and parents in a file. */
export function spanFaults(file) {
  const faults = [];
  for (const parent of [file, ...descendants(file)]) {
    for (const node of children(parent)) {
      const source = file.text.slice(node.start, node.end);
      if (node.parent !== parent) faults.push(`${node.kind} has the wrong parent`);
      if (!(parent.start <= node.start && node.start <= node.end && node.end <= parent.end)) {
        faults.push(
          `${node.kind} ${node.start}-${node.end} is not inside ${parent.kind} ${parent.start}-${parent.end}`,
        );
      }
      if (file.errors.length === 0 && source !== source.trim()) faults.push(`${node.kind} has space at an end`);
    }
  }
  return faults;
}
