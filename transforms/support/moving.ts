/** Moving a method to the companion, with the helpers that it calls. The members that they read become arguments. */
import type { Refusal } from "../../src/engine/types.js";
import { type Decl, has, isPrivate, isStaticObject, isValue, ownerOf, paramsOf } from "../../src/model/declarations.js";
import { findMember, overridesOf } from "../../src/model/hierarchy.js";
import type { Project } from "../../src/model/project.js";
import { referencesInOwnFile } from "../../src/model/references.js";
import { lookUp } from "../../src/model/scope.js";
import { contains, fileOf, isReference, nodesIn } from "../../src/model/tree.js";
import { resolveReference } from "../../src/model/typing.js";
import type { ClassDef, DefDef, Name, Node, Select, Span } from "../../src/syntax/ast.js";
import { addToCompanion, reachesCompanion, whyNameIsTaken, whyNoCompanion, whyTiedToClass } from "./companion.js";
import { commentsIn, indentOf, indentUnit, relocatedText, removal, replace, withComments } from "./layout.js";
import { type Edit, refuse } from "./transform.js";

export interface Move {
  owner: ClassDef;
  /** The method, then its helpers. */
  methods: DefDef[];
  /** The members that each of them reads, itself or through helpers, in the order of the source. */
  needs: Map<DefDef, Decl[]>;
}

function memberReferences(project: Project, def: DefDef, owner: ClassDef): { node: Name | Select; decl: Decl }[] {
  return nodesIn(def)
    .filter(isReference)
    .flatMap((node) => {
      const { decl, self, imported } = resolveReference(project, node);
      return decl && self === owner && !imported ? [{ node, decl }] : [];
    });
}

function whyFixed(project: Project, def: DefDef, owner: ClassDef): Refusal | undefined {
  const advice = "Move its code to a top-level object, and pass it what it needs.";
  const name = `\`${def.name}\``;
  if (ownerOf(def) !== owner || def.parent !== owner) return refuse(`${name} is inherited`, advice);
  if (!def.body || overridesOf(project, def).length > 0)
    return refuse(
      `${name} is ${def.body ? "overridden in a subclass" : "abstract"}, so which code runs depends on the instance`,
      "Make the class Serializable, or pass the behaviour in as a function value.",
    );
  const namesakes = findMember(project, owner, def.name).filter((other) => other !== def);
  const isOverloaded = namesakes.some(
    (other) =>
      ownerOf(other) === owner ||
      other.kind !== "def" ||
      paramsOf(other).length !== paramsOf(def).length ||
      paramsOf(other).some((param) => param.default),
  );
  if (isOverloaded) return refuse(`${name} is overloaded`, advice);
  if (has(def, "implicit") || !/^[\p{L}_][\p{L}\p{N}_]*$/u.test(def.name))
    return refuse(`${name} is called in ways that cannot all be seen`, advice);
  const header = { start: def.start, end: def.body.start };
  return keepsForwarder(project, def) && commentsIn(fileOf(def), header).length > 0
    ? refuse(`${name} has comments inside its signature`, advice)
    : undefined;
}

function isPlainCall(project: Project, node: Name | Select): boolean {
  const isDotted = node.kind === "name" || fileOf(node).text.slice(node.target.end, node.nameSpan.start).trim() === ".";
  return isDotted && resolveReference(project, node).self !== undefined;
}

/** Callers that cannot all be rewritten keep a method to call. */
function keepsForwarder(project: Project, def: DefDef): boolean {
  return (
    !isPrivate(def) ||
    !referencesInOwnFile(project, def).certain.every((node) => isPlainCall(project, node)) ||
    referencesInOwnFile(project, def).possible.length > 0
  );
}

export function planMove(project: Project, def: DefDef): Move | Refusal | undefined {
  const owner = ownerOf(def);
  if (!owner || isStaticObject(owner)) return undefined;
  const methods = new Set([def]);
  for (const method of methods) {
    const fixed = whyFixed(project, method, owner);
    if (fixed)
      return method === def
        ? fixed
        : refuse(`\`${def.name}\` calls \`${method.name}\`, and ${fixed.reason}`, fixed.advice);
    for (const { decl } of memberReferences(project, method, owner)) if (decl.kind === "def") methods.add(decl);
  }
  const comesAlong = (decl: Decl): boolean =>
    decl.kind === "def" ? methods.has(decl) : isValue(decl) && ownerOf(decl) !== undefined;
  for (const method of methods) {
    const refusal =
      whyTiedToClass(project, method, `\`${method.name}\``, owner, comesAlong) ??
      whyNoCompanion(project, owner) ??
      whyNameIsTaken(project, owner, method, keepsForwarder(project, method));
    if (refusal) return refusal;
  }
  const needsOf = (start: DefDef): Decl[] => {
    const found = new Set<Decl>([start]);
    for (const one of found)
      if (one.kind === "def") for (const { decl } of memberReferences(project, one, owner)) found.add(decl);
    return [...found].filter(isValue).sort((a, b) => a.start - b.start);
  };
  return { owner, methods: [...methods], needs: new Map([...methods].map((method) => [method, needsOf(method)])) };
}

function sourceName(decl: Decl | ClassDef): string {
  return fileOf(decl).text.slice(decl.nameSpan.start, decl.nameSpan.end);
}

/** Replaces a reference to the method with a call of the moved one. */
export function redirect({ owner }: Move, node: Node, def: DefDef, args: string[]): Edit {
  const call = `${sourceName(owner)}.${sourceName(def)}${args.length > 0 ? `(${args.join(", ")})` : ""}`;
  return replace(node, node.parent.kind === "interpolation" ? `{${call}}` : call);
}

function modifierRemovals(def: DefDef, drops: (name: string) => boolean): Edit[] {
  const { text } = fileOf(def);
  return def.modifiers
    .filter(({ name }) => drops(name))
    .map(({ start, end }) =>
      replace(def, "", { start, end: end + (/^\s*/.exec(text.slice(end, end + 200))?.[0].length ?? 0) }),
    );
}

const TAILREC = "@tailrec";

function movedText(
  project: Project,
  move: Move,
  def: DefDef,
  types: Map<Decl, string>,
  access: string,
  indent: string,
): string {
  const { text } = fileOf(def);
  const listOf = (method: DefDef, write: (decl: Decl) => string): string => {
    const needs = move.needs.get(method) ?? [];
    return needs.length > 0 ? `(${needs.map(write).join(", ")})` : "";
  };
  const inner = memberReferences(project, def, move.owner).flatMap(({ node, decl }): Edit[] => {
    const call = sourceName(decl) + (decl.kind === "def" ? listOf(decl, sourceName) : "");
    const isSame =
      node.kind === "name"
        ? call === sourceName(decl)
        : decl.kind === "def" && node.target.kind === "this" && call === sourceName(decl);
    return isSame ? [] : [replace(node, node.parent.kind === "interpolation" ? `{${call}}` : call)];
  });
  const keyword = text.lastIndexOf("def", def.nameSpan.start);
  const isDropped = (name: string): boolean =>
    name.startsWith("@") ? name !== TAILREC && keepsForwarder(project, def) : name !== "inline";
  const header = [
    ...modifierRemovals(def, isDropped),
    replace(def, access, { start: keyword, end: keyword }),
    replace(
      def,
      listOf(def, (decl) => `${sourceName(decl)}: ${types.get(decl)}`),
      { start: def.nameSpan.end, end: def.nameSpan.end },
    ),
  ];
  return relocatedText(def, withComments(def), indent, [...header, ...inner]);
}

function forwarder(project: Project, move: Move, def: DefDef): Edit[] {
  const body = def.body as Node;
  const file = fileOf(def);
  const lists = def.paramLists.map(({ params, implicit }) =>
    implicit ? "" : `(${params.map((param) => sourceName(param) + (param.repeated ? ": _*" : "")).join(", ")})`,
  );
  const typeArgs = def.typeParams.length > 0 ? `[${def.typeParams.map(({ name }) => name).join(", ")}]` : "";
  const call = redirect(move, def, def, argumentsAt(project, move, def, body)).text + typeArgs + lists.join("");
  const headerEnd = def.equals ?? file.text.slice(0, body.start).trimEnd().length;
  const isLong = headerEnd - def.start + call.length > 96 && !/[\r\n]/.test(file.text.slice(def.start, headerEnd));
  const equals = `${def.equals === undefined ? ": Unit =" : "="}${isLong ? `\n${indentOf(def)}${indentUnit(file)}` : " "}`;
  const whole: Span = withComments(def);
  const trailing = commentsIn(file, { start: def.end, end: whole.end }).length > 0 ? whole.end : def.end;
  return [
    replace(def, "", { start: whole.start, end: def.start }),
    ...modifierRemovals(def, (name) => name === TAILREC),
    replace(def, equals + call, { start: headerEnd, end: trailing }),
  ].filter(({ start, end, text }) => start < end || text !== "");
}

/** The members that a method needs, as they are written at a place inside the class. */
export function argumentsAt(project: Project, { needs }: Move, def: DefDef, at: Node): string[] {
  return (needs.get(def) ?? []).map(
    (decl) => (lookUp(project, at, decl.name, "term").overloads?.includes(decl) ? "" : "this.") + sourceName(decl),
  );
}

/** Everything but the calls in `handled`, which the caller redirects. */
export function moveEdits(
  project: Project,
  move: Move,
  types: Map<Decl, string>,
  handled: Node[],
  isCalledFromOutside: boolean,
): Edit[] | Refusal {
  const { owner, methods } = move;
  const edits: Edit[] = [];
  for (const def of methods) {
    const access = isCalledFromOutside && def === methods[0] ? "" : "private ";
    edits.push(...addToCompanion(owner, def, (indent) => movedText(project, move, def, types, access, indent)));
    const isKept = keepsForwarder(project, def);
    const others = referencesInOwnFile(project, def).certain.filter(
      (node) => !handled.includes(node) && !methods.some((method) => contains(method, node)),
    );
    const lost = [...(isKept ? [def.body as Node] : others), ...handled].find(
      (node) => !reachesCompanion(project, owner, node),
    );
    if (lost)
      return refuse(
        `the name ${owner.name} means something else where \`${def.name}\` is called`,
        "Move its code to a top-level object, and call it there.",
      );
    edits.push(
      ...(isKept
        ? forwarder(project, move, def)
        : [removal(def), ...others.map((node) => redirect(move, node, def, argumentsAt(project, move, def, node)))]),
    );
  }
  return edits;
}
