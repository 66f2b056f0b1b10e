/** When a piece of code runs: at once, later, or perhaps not at all. */

import {
  BY_NAME_BLOCK_METHODS,
  BY_NAME_LAST_ARGUMENT,
  BY_NAME_METHODS,
  SHORT_CIRCUITS,
  STRICT_BLOCK_METHODS,
} from "../catalog/by-name.js";
import { containerKind, EAGER_METHODS, isLazyContainer, OPTIONAL_TYPES } from "../catalog/containers.js";
import { CATCHING_CALLS } from "../catalog/failures.js";
import type { Project } from "../project/project.js";
import { type Call, callOf, callTaking, invocationOf, parameterFor } from "../semantic/calls.js";
import { type Decl, declaredBy, has } from "../semantic/declarations.js";
import type { ClassDef, Expr, Node } from "../syntax/ast.js";
import { ancestors, fileOf, isExpr, nodesIn, resultOf } from "../syntax/tree.js";
import { callReceiving, typeNameOf } from "./lookups.js";

export function isFunctionLiteral(node: Node): boolean {
  return node.kind === "lambda" || node.kind === "cases";
}

/** For a library's method, whose signature is not known. A bare block most likely is taken by name. */
function takesByName(project: Project, { name, argLists, receiver }: Call, node: Expr): boolean {
  // An Option takes its alternative by name, and a PartialFunction does not.
  if (name === "orElse" && receiver && typeNameOf(project, receiver).endsWith("Function")) return false;
  const all = argLists.flat();
  if (BY_NAME_METHODS.has(name)) return all.at(-1) === node;
  if (BY_NAME_LAST_ARGUMENT.has(name)) return all.length > 1 && all.at(-1) === node;
  const isBareBlock = node.kind === "block" && !isFunctionLiteral(resultOf(node));
  if (!isBareBlock || !/^\w/.test(name) || STRICT_BLOCK_METHODS.has(name)) return false;
  return argLists.length > 1 || node.statements.length > 1 || BY_NAME_BLOCK_METHODS.has(name);
}

/** Whether the compiler wraps this argument in a function. */
export function isByNameArgument(project: Project, node: Node): boolean {
  const taker = node.kind === "named-arg" ? undefined : callTaking(node);
  if (!taker || !isExpr(node)) return false;
  if (invocationOf(project, taker)) return parameterFor(project, node)?.byName ?? false;
  return taker.kind !== "parent" && takesByName(project, callOf(taker), node);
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
  const call = callReceiving(literal);
  const type = call?.receiver && EAGER_METHODS.has(call.name) ? typeNameOf(project, call.receiver) : "";
  return containerKind(type) !== undefined && !isLazyContainer(type) && !OPTIONAL_TYPES.has(type);
}

/** A def, a lazy val or a class: code that runs when something asks for it. */
export function isOnDemand(node: Node): boolean {
  if (node.kind === "val") return node.modifiers.some(({ name }) => name === "lazy");
  return node.kind === "def" || (node.kind === "class" && node.form !== "anonymous");
}

/** Whether a class runs this statement of its body when it is constructed. */
export function isEager(statement: Node): boolean {
  return !isOnDemand(statement) && statement.kind !== "import" && statement.kind !== "type-def";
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
      return node !== parent.callee && (SHORT_CIRCUITS.has(callOf(parent).name) || isByNameArgument(project, node));
    default:
      return false;
  }
}

/** Whether `root` can run to its end without running the node. A lambda over a collection is taken to run. */
export function isConditional(project: Project, node: Node, root: Node): boolean {
  return node !== root && [node, ...ancestors(node, root)].some((at) => isOptionalPart(project, at));
}

/** Whether something around the node, up to `root`, may catch what it throws. */
export function isCaught(node: Node, root: Node = fileOf(node)): boolean {
  return [root, ...ancestors(node, root)].some(
    (at) => (at.kind === "try" && at.handler) || (at.kind === "apply" && CATCHING_CALLS.test(callOf(at).name)),
  );
}
