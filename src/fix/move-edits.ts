/** The edits that move methods to the companion, and keep their callers working. */

import type { Refusal } from "../core/diagnostic.js";
import { refuse } from "../core/diagnostic.js";
import type { Project } from "../project/project.js";
import { companionOf, type Decl, declarationsIn, definitionOf, has, isPrivate } from "../semantic/declarations.js";
import { subclassesOf } from "../semantic/hierarchy.js";
import { referencesInOwnFile, referencesTo } from "../semantic/references.js";
import { lookUp } from "../semantic/scope.js";
import type { ClassDef, DefDef, Node, Span } from "../syntax/ast.js";
import { contains, enclosingClass, enclosingMember, fileOf, textOf } from "../syntax/tree.js";
import { addToCompanion, reachesCompanion, sourceName } from "./companion.js";
import { indentOf, indentUnit, isBraceless, relocatedText, removals, replace, withComments } from "./layout.js";
import { isPlainCall, keepsForwarder, type Move, memberReferences } from "./moving.js";
import { carryEdits, mentionsIn } from "./relocation.js";
import type { Edit } from "./transform.js";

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
    const isHidden = decl.kind === "def" && lookUp(project, node, decl.name, "term").decl !== decl;
    const prefix = isHidden ? `${sourceName(move.owner)}.` : "";
    const call = prefix + sourceName(decl) + (decl.kind === "def" ? listOf(decl, sourceName) : "");
    const isSame =
      node.kind === "name"
        ? call === sourceName(decl)
        : decl.kind === "def" && node.target.kind === "this" && call === sourceName(decl);
    if (isSame) return [];
    const isBindable = node.parent.kind === "stable-pattern" && !call.startsWith("`");
    return [replace(node, node.parent.kind === "interpolation" ? `{${call}}` : isBindable ? `\`${call}\`` : call)];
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
  const body = def.body ?? def;
  const file = fileOf(def);
  const spread = isBraceless(def) ? "*" : ": _*";
  const lists = def.paramLists.map(({ params, implicit }) =>
    implicit ? "" : `(${params.map((param) => sourceName(param) + (param.repeated ? spread : "")).join(", ")})`,
  );
  const typeArgs = def.typeParams.length > 0 ? `[${def.typeParams.map(({ name }) => name).join(", ")}]` : "";
  const call = redirect(move, def, def, argumentsAt(project, move, def, body)).text + typeArgs + lists.join("");
  const headerEnd = def.equals ?? file.text.slice(0, body.start).trimEnd().length;
  const isLong = headerEnd - def.start + call.length > 96 && !/[\r\n]/.test(file.text.slice(def.start, headerEnd));
  const equals = `${def.equals === undefined ? ": Unit =" : "="}${isLong ? `\n${indentOf(def)}${indentUnit(file)}` : " "}`;
  const whole: Span = withComments(def);
  return [
    replace(def, "", { start: whole.start, end: def.start }),
    ...modifierRemovals(def, (name) => name === TAILREC),
    replace(def, equals + call, { start: headerEnd, end: whole.end }),
  ].filter(({ start, end, text }) => start < end || text !== "");
}

/** The members that a method needs, as they are written at a place inside the class. */
function argumentsAt(project: Project, { needs, owner }: Move, def: DefDef, at: Node): string[] {
  const self = enclosingClass(at) === owner ? "this." : `${sourceName(owner)}.this.`;
  return (needs.get(def) ?? []).map(
    (decl) => (lookUp(project, at, decl.name, "term").overloads?.includes(decl) ? "" : self) + sourceName(decl),
  );
}

/** Only a class can call the private members of its companion, so a subclass needs a public one. */
function isCalledBySubclass(project: Project, def: DefDef, owner: ClassDef): boolean {
  if (isPrivate(def) || subclassesOf(project, owner).length === 0) return false;
  return referencesTo(project, def).certain.some((node) => !contains(owner, node) && isPlainCall(project, node));
}

/** The imports from the companion that only the leaving code needs. */
function spentImports({ owner }: Move, leaving: Node[]): Node[] {
  return declarationsIn(owner).imports.filter((clause) => {
    const [only, other] = clause.names;
    const isPlain = only && !other && textOf(clause) === `import ${sourceName(owner)}.${only.name}`;
    const mentions = isPlain ? mentionsIn(owner, only.name) : [];
    const member = isPlain ? findCompanionMember(owner, only.name) : undefined;
    const isSpent = mentions.length > 0 && mentions.every((node) => leaving.some((gone) => contains(gone, node)));
    return isSpent && member !== undefined && !has(member, "implicit");
  });
}

function findCompanionMember(owner: ClassDef, name: string): Decl | undefined {
  const companion = companionOf(owner);
  return companion && declarationsIn(companion).all.find((decl) => decl.name === name);
}

/** `calls` are the closure's own calls, which the caller redirects. */
export function moveEdits(project: Project, move: Move, types: Map<Decl, string>, calls: Node[]): Edit[] | Refusal {
  const { owner, method, methods, carried } = move;
  const constants = carried.map(definitionOf);
  const removed = methods.filter((def) => !keepsForwarder(project, def));
  const leaving = [...constants, ...methods.map((def) => (removed.includes(def) ? def : (def.body ?? def)))];
  const edits = carryEdits(project, carried, owner, leaving);
  const callers = new Set(calls.map(enclosingMember));
  for (const def of methods) {
    const isKept = !removed.includes(def);
    const others = (isKept ? [] : referencesInOwnFile(project, def).certain).filter(
      (node) => !calls.includes(node) && !leaving.some((gone) => contains(gone, node)),
    );
    if (![def.body ?? def, ...others, ...calls].every((node) => reachesCompanion(project, owner, node)))
      return refuse(
        `the name ${owner.name} means something else where \`${def.name}\` is called`,
        "Move its code to a top-level object, and call it there.",
      );
    const access = isCalledBySubclass(project, def, owner) ? "" : "private ";
    edits.push(...addToCompanion(owner, def, (indent) => movedText(project, move, def, types, access, indent)));
    if (isKept) edits.push(...forwarder(project, move, def));
    for (const node of others) {
      // Another method of the class may be moving too. But a copy that is made for the closure would still call this one.
      const yields = !callers.has(enclosingMember(node));
      edits.push({ ...redirect(move, node, def, argumentsAt(project, move, def, node)), yields });
    }
  }
  // Methods that share a constant move in different passes, so that the last one can drop its import.
  const keyed = (edit: Edit): Edit =>
    carried.length > 0 ? { ...edit, key: `remove ${edit.start} ${method.start}` } : edit;
  return [...edits, ...removals([...constants, ...removed, ...spentImports(move, leaving)]).map(keyed)];
}
