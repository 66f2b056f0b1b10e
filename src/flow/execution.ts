/** When a piece of code runs: at once, later, or perhaps not at all. */

import { BY_NAME_LAST_ARGUMENT, BY_NAME_METHODS, STRICT_BLOCK_METHODS } from "../catalog/by-name.js";
import { containerKind, EAGER_METHODS, isLazyContainer, OPTIONAL_TYPES } from "../catalog/containers.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, invocationOf, parameterFor } from "../semantic/calls.js";
import { type Decl, declaredBy, has } from "../semantic/declarations.js";
import { libraryName } from "../semantic/types.js";
import { typeOf } from "../semantic/typing.js";
import type { ClassDef, Node } from "../syntax/ast.js";
import { ancestors, isExpr, nodesIn, resultOf, withWrappers } from "../syntax/tree.js";

export function isFunctionLiteral(node: Node): boolean {
  return node.kind === "lambda" || node.kind === "cases";
}

/** Whether the compiler wraps this argument in a function. A bare block given to a library method most likely is. */
export function isByNameArgument(project: Project, node: Node): boolean {
  const taker = isExpr(node) && node.kind !== "named-arg" ? callTaking(node) : undefined;
  if (!taker || !isExpr(node)) return false;
  if (invocationOf(project, taker)) return parameterFor(project, node)?.byName ?? false;
  if (taker.kind === "parent") return false;
  const { name, argLists, receiver } = callOf(taker);
  // An Option takes its alternative by name, and a PartialFunction does not.
  const isCombined = name === "orElse" && receiver && libraryName(typeOf(project, receiver)).endsWith("Function");
  if (isCombined) return false;
  const all = argLists.flat();
  if (BY_NAME_METHODS.has(name)) return all.at(-1) === node;
  if (BY_NAME_LAST_ARGUMENT.has(name)) return all.length > 1 && all.at(-1) === node;
  const isBareBlock = node.kind === "block" && !isFunctionLiteral(resultOf(node));
  return (
    isBareBlock &&
    /^\w/.test(name) &&
    !STRICT_BLOCK_METHODS.has(name) &&
    (argLists.length > 1 || node.statements.length > 1 || /^(in|intercept)$/.test(name))
  );
}

/** Whether the node is compiled into a function object of its own. */
export function isFunctionBoundary(project: Project, node: Node): boolean {
  const { parent } = node;
  if (node.kind === "cases") return parent.kind !== "try";
  if (parent.kind === "for") return node !== parent.enumerators[0];
  return node.kind === "lambda" || isByNameArgument(project, node);
}

/** A function given to `foreach`, `map` or the like on a strict local collection. */
export function isRunAtOnce(project: Project, literal: Node): boolean {
  const taker = isExpr(literal) ? callTaking(withWrappers(literal)) : undefined;
  const call = taker && taker.kind !== "parent" ? callOf(taker) : undefined;
  const type = call?.receiver && EAGER_METHODS.has(call.name) ? libraryName(typeOf(project, call.receiver)) : "";
  return containerKind(type) !== undefined && !isLazyContainer(type) && !OPTIONAL_TYPES.has(type);
}

/** A def, a lazy val or a class: code that runs when something asks for it. */
export function isOnDemand(node: Node): boolean {
  if (node.kind === "val") return node.modifiers.some(({ name }) => name === "lazy");
  return node.kind === "def" || (node.kind === "class" && node.form !== "anonymous");
}

/** Whether the node runs while `cls` is being constructed, as part of the constructor itself. */
export function runsInConstructor(project: Project, node: Node, cls: ClassDef): boolean {
  return [node, ...ancestors(node, cls)].every((at) => !isOnDemand(at) && !isFunctionBoundary(project, at));
}

/** The def or lazy val whose code this is, or the class whose constructor it is. */
export function enclosingCallable(node: Node): Decl | undefined {
  const owner = ancestors(node).find((at) => at.kind === "class" || isOnDemand(at));
  return owner?.kind === "val" ? declaredBy(owner)[0] : (owner as Decl | undefined);
}

export function isLazy(decl: Decl): boolean {
  return has(decl, "lazy");
}

function leavesEarly(statement: Node): boolean {
  return nodesIn(statement, (node) => !isOnDemand(node)).some((node) => node.kind === "return");
}

/** Whether running the parent may skip this child, or survive its failure. */
function isOptionalPart(project: Project, node: Node): boolean {
  const { parent } = node;
  switch (parent.kind) {
    case "if":
    case "while":
      return node !== parent.condition;
    case "match":
    case "cases":
      return node.kind === "case" && (parent.cases.length > 1 || node.guard !== undefined);
    case "try":
      return parent.handler !== undefined && node !== parent.finalizer;
    case "for":
      return parent.enumerators.some(({ form, end }) => form === "guard" && end <= node.start);
    case "block":
      return parent.statements.some((earlier) => earlier.end <= node.start && leavesEarly(earlier));
    case "class":
      return node.kind === "def";
    case "apply":
      return node !== parent.callee && (/^(&&|\|\|)$/.test(callOf(parent).name) || isByNameArgument(project, node));
    default:
      return false;
  }
}

/** Whether `root` can run to its end without running the node. A lambda over a collection is taken to run. */
export function isConditional(project: Project, node: Node, root: Node): boolean {
  return node !== root && [node, ...ancestors(node, root)].some((at) => isOptionalPart(project, at));
}

/** Whether something between the node and `root` may catch what it throws. */
export function isCaught(node: Node, root: Node): boolean {
  return [root, ...ancestors(node, root)].some(
    (at) => (at.kind === "try" && at.handler !== undefined) || (at.kind === "apply" && callOf(at).name === "Try"),
  );
}
