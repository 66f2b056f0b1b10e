/** A `return` in a lambda leaves the enclosing method by throwing, and that method is running on the driver. */

import { closureOf, nonLocalReturnIn } from "../flow/closure.js";
import { initializerOf } from "../semantic/declarations.js";
import { resolveReference } from "../semantic/typing.js";
import type { Rule } from "./finding.js";

export const returnInClosure: Rule = ({ project }, site) => {
  const named = site.value.kind === "name" ? resolveReference(project, site.value).local : undefined;
  const value = named?.kind === "binding" ? initializerOf(named) : undefined;
  const closure = site.closure ?? (value && closureOf(project, value, false));
  const exit = closure && nonLocalReturnIn(closure);
  if (!exit) return undefined;
  return {
    rule: "return-in-closure",
    level: "error",
    message: "Return statements are not allowed in Spark closures",
    steps: [{ text: "has a `return`, which would have to leave a method on the driver", node: exit }],
    focus: exit,
  };
};
