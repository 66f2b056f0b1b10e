/** Loggers, formatters, parsers and mappers, and the calls that set them up or change them. */

import { containerKind, isMutable, isScalar } from "../catalog/containers.js";
import { CONFIGURING_METHODS, runsCodeLater, STATEFUL_TOOLS, STATELESS_TOOLS } from "../catalog/purity.js";
import { IMMUTABLE_TOOLS, LASTING_SETUP } from "../catalog/state.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import { type Decl, initializerOf, isStaticObject, isValue, ownerOf, valOf } from "../semantic/declarations.js";
import { referencesTo } from "../semantic/references.js";
import { libraryName, type Type } from "../semantic/types.js";
import { resolveReference, typeOfDecl } from "../semantic/typing.js";
import type { Expr, Name, Node, Select } from "../syntax/ast.js";
import { chainRoot, contains, nodesIn, selectionOn, textOf } from "../syntax/tree.js";
import { enclosingCallable } from "./execution.js";
import { methodAt } from "./writes.js";

/** Methods that put a tool to work, and leave it as it was. */
const PLAIN_USES =
  /^(parse|format|read|write|convert|value|tree|create|new|construct|generate|encode|decode|compare|transform|evaluate|compile|dump|clone|copy|soundex|doubleMetaphone|difference|synchronized|equals|hashCode|apply$|(to|from|is|can)[A-Z]|\W|(info|warning|severe|fine\w*|log)$)/;

function nameOf(type: Type): string {
  return type.is === "static" ? type.name : libraryName(type);
}

/** A list or a map of tools that never change is as good as one of them. */
function toolIn(type: Type): string {
  const name = nameOf(type);
  if (type.is !== "library" || !containerKind(name) || isMutable(name) || runsCodeLater(name)) return name;
  const parts = type.args.map(toolIn).filter((part) => !isScalar(part));
  return parts.every((part) => STATELESS_TOOLS.has(part) && IMMUTABLE_TOOLS.test(part)) ? (parts[0] ?? name) : name;
}

export function toolName(project: Project, decl: Decl): string {
  return toolIn(typeOfDecl(project, decl));
}

export function isStatefulTool(name: string): boolean {
  return STATEFUL_TOOLS.has(name) || name === "java.util.regex.Matcher";
}

export function isTool(project: Project, decl: Decl): boolean {
  const name = isValue(decl) ? toolName(project, decl) : "";
  return STATELESS_TOOLS.has(name) || isStatefulTool(name);
}

/** Whether the use may change the tool, itself or by handing it on. */
export function mayConfigure(project: Project, decl: Decl, use: Expr): boolean {
  // A logger with a name is looked up, not built.
  const isUnnamedLogger = callOf(initializerOf(decl) ?? use).name === "getAnonymousLogger";
  if (IMMUTABLE_TOOLS.test(toolName(project, decl)) && !isUnnamedLogger) return false;
  const selected = selectionOn(use);
  // `mapper.getFactory.enable(…)` changes the mapper too.
  if (selected && /^get[A-Z]/.test(selected.name)) return CONFIGURING_METHODS.test(methodAt(wholeCall(selected)));
  if (!selected || CONFIGURING_METHODS.test(selected.name)) return true;
  return STATELESS_TOOLS.has(toolName(project, decl)) && !PLAIN_USES.test(selected.name);
}

/** A Cipher that is given no initialization vector draws one at random, in every mode that has one. */
function drawsVector(project: Project, tool: Decl, init: Expr): boolean {
  const hasNoMode = /"\w+"|\/ECB\//.test(textOf(tool.parent));
  return toolName(project, tool).endsWith(".Cipher") && callOf(init).argLists.flat().length < 3 && !hasNoMode;
}

/** The statements that follow a tool's definition at once, and only set it up. They belong to its initializer. */
export const setupOf = memoized((project: Project, decl: Decl): Expr[] => {
  const definition = valOf(decl);
  const scope = definition?.parent;
  if (!definition || (scope?.kind !== "block" && scope?.kind !== "class")) return [];
  const isSetUp = (node: Node): node is Expr => {
    if (node.kind === "if") return !node.whenFalse && isSetUp(node.whenTrue);
    if (node.kind === "block") return node.statements.length > 0 && node.statements.every(isSetUp);
    const root = node.kind === "apply" ? chainRoot(node) : undefined;
    if (root?.kind !== "name" || resolveReference(project, root).decl !== decl) return false;
    // What else a tool with state is fed lasts only until its next use.
    return isStatefulTool(toolName(project, decl))
      ? LASTING_SETUP.has(methodAt(root)) &&
          wholeCall(root.parent as Expr) === node &&
          !drawsVector(project, decl, node as Expr)
      : mayConfigure(project, decl, root);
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

/** A tool that is changed anywhere but in its set-up, or in the body of its top-level object, which each executor runs too. */
export function isReconfigured(project: Project, decl: Decl): boolean {
  const isInOwnObject = (use: Expr): boolean => {
    const callable = enclosingCallable(use);
    return callable !== undefined && callable === ownerOf(decl) && isStaticObject(callable);
  };
  return (
    isTool(project, decl) &&
    usesAfterSetup(project, decl).some((use) => mayConfigure(project, decl, use) && !isInOwnObject(use))
  );
}
