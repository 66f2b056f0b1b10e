/** Which alternative is taken, when the choice is made on a literal that the project passes in. */

import type { Project } from "../../project/project.js";
import { callOf } from "../../semantic/calls.js";
import { initializerOf, isVar } from "../../semantic/declarations.js";
import { overridesOf } from "../../semantic/hierarchy.js";
import { argumentsFor } from "../../semantic/references.js";
import { resolveReference } from "../../semantic/typing.js";
import type { Expr, If, Match, Pattern } from "../../syntax/ast.js";
import { isReference, resultOf, textOf } from "../../syntax/tree.js";
import { type Bindings, UNBOUND } from "./walk.js";

const MAX_STEPS = 4;

/** The text of the one literal that the expression always is. */
function literalOf(project: Project, expr: Expr, bindings: Bindings, steps = 0): string | undefined {
  const value = resultOf(expr);
  if (value.kind === "literal") return /^(String|Boolean|Int)$/.test(value.type) ? textOf(value) : undefined;
  const decl = isReference(value) && steps < MAX_STEPS ? resolveReference(project, value).decl : undefined;
  if (!decl || isVar(decl) || overridesOf(project, decl).length > 0) return undefined;
  if (decl.kind !== "param") {
    const initializer = decl.kind === "binding" ? initializerOf(decl) : undefined;
    return initializer && literalOf(project, initializer, bindings, steps + 1);
  }
  const bound = value.kind === "name" ? bindings.get(decl) : undefined;
  const { args, complete } = bound ? { args: bound.args, complete: true } : argumentsFor(project, decl);
  const given = new Set(args.map((arg) => literalOf(project, arg, bound?.outer ?? UNBOUND, steps + 1)));
  return complete && given.size === 1 ? [...given][0] : undefined;
}

function truthOf(project: Project, condition: Expr, bindings: Bindings): boolean | undefined {
  const { name, receiver, argLists } = callOf(resultOf(condition));
  const [other] = argLists.flat();
  if (!receiver || !other || !/^[=!]=$/.test(name)) {
    const flag = literalOf(project, condition, bindings);
    return flag === undefined ? undefined : flag === "true";
  }
  const [left, right] = [receiver, other].map((side) => literalOf(project, side, bindings));
  return left === undefined || right === undefined ? undefined : (left === right) === (name === "==");
}

function matches(pattern: Pattern, literal: string): boolean | undefined {
  if (pattern.kind === "stable-pattern")
    return pattern.value.kind === "literal" ? textOf(pattern.value) === literal : undefined;
  if (pattern.kind === "binding") return pattern.pattern ? matches(pattern.pattern, literal) : true;
  if (pattern.kind !== "group-pattern" || pattern.form === "tuple" || pattern.form === "other") return undefined;
  const answers = pattern.items.map((item) => matches(item, literal));
  return answers.includes(undefined) ? undefined : pattern.form === "wildcard" || answers.includes(true);
}

export function takenBranch(project: Project, choice: If | Match, bindings: Bindings): Expr | undefined {
  if (choice.kind === "if") {
    const truth = truthOf(project, choice.condition, bindings);
    return truth === undefined ? undefined : truth ? choice.whenTrue : choice.whenFalse;
  }
  const subject = literalOf(project, choice.subject, bindings);
  if (subject === undefined) return undefined;
  const first = choice.cases.find(({ pattern }) => matches(pattern, subject) !== false);
  return first && !first.guard && matches(first.pattern, subject) ? first.body : undefined;
}

/** The value that a written `Map(key -> value, …)` has for a key. */
export function takenEntry(project: Project, map: Expr, key: Expr, bindings: Bindings): Expr | undefined {
  const { name, receiver, argLists } = callOf(resultOf(map));
  const wanted = name === "Map" && !receiver ? literalOf(project, key, bindings) : undefined;
  const entry = argLists
    .flat()
    .map(callOf)
    .findLast((one) => one.name === "->" && one.receiver && textOf(one.receiver) === wanted);
  return entry?.argLists[0]?.[0];
}
