/** Which alternative is taken, when the choice is made on a literal that the project passes in. */

import { literalOf } from "../../flow/reaching-values.js";
import type { Project } from "../../project/project.js";
import { callOf } from "../../semantic/calls.js";
import type { Expr, If, Match, Pattern } from "../../syntax/ast.js";
import { resultOf, textOf } from "../../syntax/tree.js";
import type { Bindings } from "./walk.js";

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
    return truth === undefined ? undefined : choice[truth ? "whenTrue" : "whenFalse"];
  }
  const subject = literalOf(project, choice.subject, bindings);
  if (subject === undefined) return undefined;
  const first = choice.cases.find(({ pattern }) => matches(pattern, subject) !== false);
  return first && !first.guard && matches(first.pattern, subject) ? first.body : undefined;
}
