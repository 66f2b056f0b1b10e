/** Loggers, formatters, parsers and mappers, and the calls that set them up or change them. */

import { containerKind, isMutable, isScalar } from "../catalog/containers.js";
import { CONFIGURING_METHODS, runsCodeLater } from "../catalog/purity.js";
import {
  IMMUTABLE_TYPES,
  LASTING_SETUP,
  PLAIN_USES,
  RANDOMIZED_SETUP,
  STATEFUL_TYPES,
  STATELESS_TYPES,
  UNSHARED_FACTORIES,
} from "../catalog/rebuildable.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import { type Decl, initializerOf, isStaticObject, isValue, ownerOf, valOf } from "../semantic/declarations.js";
import { referencesTo } from "../semantic/references.js";
import { libraryName, type Type } from "../semantic/types.js";
import { typeOfDecl } from "../semantic/typing.js";
import type { Expr, Name, Node, Select } from "../syntax/ast.js";
import { chainRoot, contains, nodesIn, resultOf, selectionOn } from "../syntax/tree.js";
import { enclosingCallable } from "./execution.js";
import { declOf, methodAt } from "./lookups.js";
import { literalOf } from "./reaching-values.js";

/** A list or a map of values that never change is as good as one of them. */
function rebuildableIn(type: Type): string {
  const name = type.is === "static" ? type.name : libraryName(type);
  if (type.is !== "library" || !containerKind(name) || isMutable(name) || runsCodeLater(name)) return name;
  const parts = type.args.map(rebuildableIn).filter((part) => !isScalar(part));
  return parts.every((part) => STATELESS_TYPES.has(part) && IMMUTABLE_TYPES.test(part)) ? (parts[0] ?? name) : name;
}

export function rebuildableType(project: Project, decl: Decl): string {
  return rebuildableIn(typeOfDecl(project, decl));
}

export function isRebuildable(project: Project, decl: Decl): boolean {
  const name = isValue(decl) ? rebuildableType(project, decl) : "";
  return STATELESS_TYPES.has(name) || STATEFUL_TYPES.has(name);
}

/** Whether the use may change the value, itself or by handing it on. */
export function mayConfigure(project: Project, decl: Decl, use: Expr): boolean {
  // A logger with a name is looked up, not built.
  const isUnnamedLogger = UNSHARED_FACTORIES.has(callOf(initializerOf(decl) ?? use).name);
  if (IMMUTABLE_TYPES.test(rebuildableType(project, decl)) && !isUnnamedLogger) return false;
  const selected = selectionOn(use);
  // `mapper.getFactory.enable(…)` changes the mapper too.
  if (selected && /^get[A-Z]/.test(selected.name)) return CONFIGURING_METHODS.test(methodAt(wholeCall(selected)));
  if (!selected || CONFIGURING_METHODS.test(selected.name)) return true;
  return STATELESS_TYPES.has(rebuildableType(project, decl)) && !PLAIN_USES.test(selected.name);
}

/** Such as a Cipher that is given no initialization vector. */
function isRandomized(project: Project, decl: Decl, setup: Expr): boolean {
  const row = RANDOMIZED_SETUP.get(rebuildableType(project, decl));
  if (!row || callOf(setup).argLists.flat().length >= row.minArguments) return false;
  const [variant] = callOf(resultOf(initializerOf(decl) ?? setup)).argLists.flat();
  return !(variant && row.exempt.test(literalOf(project, variant) ?? ""));
}

/** The statements that follow a value's definition at once, and only set it up. They belong to its initializer. */
export const setupOf = memoized((project: Project, decl: Decl): Expr[] => {
  const definition = valOf(decl);
  const scope = definition?.parent;
  if (!definition || (scope?.kind !== "block" && scope?.kind !== "class")) return [];
  const isSetUp = (node: Node): node is Expr => {
    if (node.kind === "if") return !node.whenFalse && isSetUp(node.whenTrue);
    if (node.kind === "block") return node.statements.length > 0 && node.statements.every(isSetUp);
    const root = node.kind === "apply" ? chainRoot(node) : undefined;
    if (root?.kind !== "name" || declOf(project, root) !== decl) return false;
    // What else a stateful value is fed lasts only until its next use.
    if (!STATEFUL_TYPES.has(rebuildableType(project, decl))) return mayConfigure(project, decl, root);
    const call = wholeCall(root.parent as Expr);
    return LASTING_SETUP.has(methodAt(root)) && call === node && !isRandomized(project, decl, call);
  };
  const setup: Expr[] = [];
  // The last statement of a block is its value.
  const end = scope.kind === "block" ? -1 : undefined;
  for (const statement of scope.statements.slice(scope.statements.indexOf(definition) + 1, end)) {
    // `this.mapper` would still mean the field, inside the field's own initializer.
    const isQualified = nodesIn(statement).some((node) => node.kind === "select" && node.name === decl.name);
    if (isQualified || !isSetUp(statement)) break;
    setup.push(statement);
  }
  return setup;
}, []);

export function usesAfterSetup(project: Project, decl: Decl): (Name | Select)[] {
  const setup = setupOf(project, decl);
  return referencesTo(project, decl).certain.filter((use) => !setup.some((statement) => contains(statement, use)));
}

/** A value that is changed anywhere but in its set-up, or in the body of its top-level object, which each executor runs too. */
export function isReconfigured(project: Project, decl: Decl): boolean {
  const isInOwnObject = (use: Expr): boolean => {
    const callable = enclosingCallable(use);
    return callable !== undefined && callable === ownerOf(decl) && isStaticObject(callable);
  };
  return (
    isRebuildable(project, decl) &&
    usesAfterSetup(project, decl).some((use) => mayConfigure(project, decl, use) && !isInOwnObject(use))
  );
}
