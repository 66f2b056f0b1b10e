/** The edits that move methods to the companion, and keep their callers working. */

import { type Refusal, refuse } from "../../src/core/diagnostic.js";
import { type Edit, insert, replace } from "../../src/fix/edit/edit.js";
import {
  indentOf,
  indentUnit,
  isBraceless,
  modifierRemoval,
  removals,
  withComments,
} from "../../src/fix/edit/layout.js";
import { previousTokenEnd, sourceName, substitution } from "../../src/fix/edit/spelling.js";
import type { Project } from "../../src/project/project.js";
import {
  companionOf,
  type Decl,
  declarationsIn,
  definitionOf,
  has,
  isPrivate,
} from "../../src/semantic/declarations.js";
import { subclassesOf } from "../../src/semantic/hierarchy.js";
import { referencesInOwnFile, referencesTo } from "../../src/semantic/references.js";
import { lookUp } from "../../src/semantic/scope.js";
import type { ClassDef, DefDef, Node, Span } from "../../src/syntax/ast.js";
import { contains, enclosingClass, enclosingMember, fileOf } from "../../src/syntax/tree.js";
import { addToCompanion, BY_HAND, reachesCompanion } from "./companion.js";
import { isPlainCall, keepsForwarder, type Move, memberReferences } from "./methods.js";
import { relocationEdits, usesOutside } from "./relocation.js";

function argumentList(args: string[] = []): string {
  return args.length > 0 ? `(${args.join(", ")})` : "";
}

/** Replaces a reference to the method with a call of the moved one. */
export function redirect({ owner }: Move, node: Node, def: DefDef, args: string[]): Edit {
  return substitution(node, `${sourceName(owner)}.${sourceName(def)}${argumentList(args)}`);
}

function modifierRemovals(def: DefDef, drops: (name: string) => boolean): Edit[] {
  return def.modifiers.filter(({ name }) => drops(name)).map((modifier) => modifierRemoval(def, modifier));
}

const TAILREC = "@tailrec";

/** The edits within a method, as it is written in the companion. */
function adaptations(project: Project, { inputs, owner }: Move, def: DefDef, types: Map<Decl, string>): Edit[] {
  const references = memberReferences(project, def, owner).flatMap(({ node, decl }): Edit[] => {
    if (decl.kind !== "def") return node.kind === "name" ? [] : [substitution(node, sourceName(decl))];
    const prefix = lookUp(project, node, decl.name, "term").decl === decl ? "" : `${sourceName(owner)}.`;
    const call = prefix + sourceName(decl) + argumentList(inputs.get(decl)?.map(sourceName));
    const isSame = call === sourceName(decl) && (node.kind === "name" || node.target.kind === "this");
    return isSame ? [] : [substitution(node, call)];
  });
  const isDropped = (name: string): boolean =>
    name.startsWith("@") ? name !== TAILREC && keepsForwarder(project, def) : name !== "inline";
  const keyword = previousTokenEnd(fileOf(def), def.nameSpan.start) - "def".length;
  const params = inputs.get(def)?.map((decl) => `${sourceName(decl)}: ${types.get(decl)}`);
  return [
    ...modifierRemovals(def, isDropped),
    insert(def, keyword, isCalledBySubclass(project, def, owner) ? "" : "private "),
    insert(def, def.nameSpan.end, argumentList(params)),
    ...references,
  ];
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
  const headerEnd = def.equals ?? previousTokenEnd(file, body.start);
  const isLong = headerEnd - def.start + call.length > 96 && !/[\r\n]/.test(file.text.slice(def.start, headerEnd));
  const equals = `${def.equals === undefined ? ": Unit =" : "="}${isLong ? `\n${indentOf(def)}${indentUnit(file)}` : " "}`;
  const whole: Span = withComments(def);
  return [
    replace(def, "", { start: whole.start, end: def.start }),
    ...modifierRemovals(def, (name) => name === TAILREC),
    replace(def, equals + call, { start: headerEnd, end: whole.end }),
  ].filter(({ start, end, text }) => start < end || text !== "");
}

/** The members that a method reads, as they are written at a place inside the class. */
function argumentsAt(project: Project, { inputs, owner }: Move, def: DefDef, at: Node): string[] {
  const self = enclosingClass(at) === owner ? "this." : `${sourceName(owner)}.this.`;
  return (inputs.get(def) ?? []).map(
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
  const companion = companionOf(owner);
  const members = companion ? declarationsIn(companion).all.filter((member) => !has(member, "implicit")) : [];
  return declarationsIn(owner).imports.filter(({ from, names, wildcard, exported }) => {
    const member = members.find(({ name }) => names.length === 1 && names[0]?.name === name && names[0].alias === name);
    if (!member || wildcard || exported || from.join(".") !== owner.name) return false;
    return usesOutside(owner, member.name, []).length > 0 && usesOutside(owner, member.name, leaving).length === 0;
  });
}

/** `calls` are the closure's own calls, which the caller redirects. */
export function moveEdits(project: Project, move: Move, types: Map<Decl, string>, calls: Node[]): Edit[] | Refusal {
  const { owner, method, methods, relocated } = move;
  const constants = relocated.map(definitionOf);
  const removed = methods.filter((def) => !keepsForwarder(project, def));
  const leaving = [...constants, ...methods.map((def) => (removed.includes(def) ? def : (def.body ?? def)))];
  const edits = relocationEdits(project, relocated, owner, leaving);
  const callers = new Set(calls.map(enclosingMember));
  for (const def of methods) {
    const isKept = !removed.includes(def);
    const others = (isKept ? [] : referencesInOwnFile(project, def).certain).filter(
      (node) => !calls.includes(node) && !leaving.some((gone) => contains(gone, node)),
    );
    if (![def.body ?? def, ...others, ...calls].every((node) => reachesCompanion(project, owner, node)))
      return refuse(`the name ${owner.name} means something else where \`${def.name}\` is called`, BY_HAND);
    edits.push(...addToCompanion(owner, def, adaptations(project, move, def, types)));
    if (isKept) edits.push(...forwarder(project, move, def));
    for (const node of others) {
      // Another method of the class may be moving too. But a copy that is made for the closure would still call this one.
      const yields = !callers.has(enclosingMember(node));
      edits.push({ ...redirect(move, node, def, argumentsAt(project, move, def, node)), yields });
    }
  }
  // Methods that share a constant move in different passes, so that the last one can drop its import.
  const gone = removals([...constants, ...removed, ...spentImports(move, leaving)]);
  return [...edits, ...gone.map((edit) => (relocated.length > 0 ? { ...edit, owner: method } : edit))];
}
