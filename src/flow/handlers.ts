/** Code that catches a failure. If it answers Spark's with a value of its own, it would give another result once fixed. */

import { CATCHES_SPARK, FAILURE_EXTRACTORS, GIVES_UP, HIDES_FAILURE, REPORTS } from "../catalog/failures.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, parameterFor, wholeCall } from "../semantic/calls.js";
import { type Decl, declaredBy } from "../semantic/declarations.js";
import { referencesInOwnFile } from "../semantic/references.js";
import type { Case, Expr, Node, Param, Pattern } from "../syntax/ast.js";
import { ancestors, isExpr, nodesIn, resultOf, selectionOn, textOf, withWrappers } from "../syntax/tree.js";
import { everyCallChain, searchCallers, type Visit } from "./callers.js";
import { isCaught } from "./execution.js";
import { methodAt, nameAt } from "./lookups.js";

function takesSparkException(pattern: Pattern): boolean {
  switch (pattern.kind) {
    case "binding":
      return !pattern.pattern || takesSparkException(pattern.pattern);
    case "typed-pattern":
      return CATCHES_SPARK.test(pattern.type.path.at(-1) ?? "");
    case "extractor":
      return FAILURE_EXTRACTORS.test(callOf(pattern.extractor).name) && pattern.args.every(takesSparkException);
    case "group-pattern":
      return pattern.form === "wildcard" || pattern.items.some(takesSparkException);
    default:
      return false;
  }
}

/** A handler that only reports the failure, or gives up, leaves it a failure. */
function carriesOn({ body }: Case): boolean {
  const last = resultOf(body);
  const { name, receiver } = callOf(last);
  const givesUp =
    last.kind === "throw" || GIVES_UP.test(name) || (name === "error" && receiver && nameAt(receiver) === "sys");
  const isReport = (node: Node): boolean => isExpr(node) && REPORTS.test(callOf(node).name);
  return !givesUp && !(body.statements.length > 0 && body.statements.every(isReport));
}

/** A guard that looks for "serializable", in a name or in the message. */
function admitsSpark(guard: Expr): boolean {
  const wordsAt = (node: Node): string => (node.kind === "type" ? node.path.join() : (nameAt(node) ?? ""));
  return nodesIn(guard).some((node) => /serializ/i.test(node.kind === "literal" ? textOf(node) : wordsAt(node)));
}

function hasFallback(handler: Node | undefined): boolean {
  const cases = handler && "cases" in handler ? handler.cases : [];
  const taken = cases.find(({ pattern, guard }) => takesSparkException(pattern) && (!guard || admitsSpark(guard)));
  return taken !== undefined && carriesOn(taken);
}

function isFailureHidden(project: Project, attempt: Expr): boolean {
  const { parent } = withWrappers(attempt);
  if (parent.kind === "match") return hasFallback(parent);
  if (parent.kind === "val") {
    const uses = declaredBy(parent).flatMap((decl) => referencesInOwnFile(project, decl).certain);
    const isThrown = uses.some((use) => methodAt(use) === "get");
    return !isThrown && uses.some((use) => use.start > parent.end && isFailureHidden(project, use));
  }
  const method = selectionOn(attempt);
  if (!method) return false;
  const call = wholeCall(method);
  if (method.name.startsWith("recover")) return hasFallback(callOf(call).argLists[0]?.[0]);
  if (method.name === "map" || method.name === "flatMap") return isFailureHidden(project, call);
  return (
    HIDES_FAILURE.test(method.name) && !nodesIn(call).some(({ kind, start }) => kind === "throw" && start > method.end)
  );
}

/** The parameter that gets this argument as code to run. */
function codeParameterFor(project: Project, argument: Node): Param | undefined {
  if (!isExpr(argument) || !callTaking(argument)) return undefined;
  const param = parameterFor(project, argument);
  return param?.byName || resultOf(argument).kind === "lambda" ? param : undefined;
}

function swallows(project: Project, node: Node): boolean {
  const { parent } = node;
  if (parent.kind === "try") return parent.body === node && hasFallback(parent.handler);
  const taker = isExpr(node) ? callTaking(node) : undefined;
  if (taker?.kind !== "apply" || !isExpr(node)) return false;
  if (callOf(taker).name === "Try") return isFailureHidden(project, taker);
  const param = codeParameterFor(project, node);
  return param !== undefined && isRunUnderFallback(project, param);
}

/** The code that a helper such as `orElse(default)(body)` is given. */
const isRunUnderFallback = memoized((project: Project, param: Param): boolean => {
  const uses = referencesInOwnFile(project, param).certain;
  return (
    uses.length > 0 && uses.every((use) => [use, ...ancestors(use, param.parent)].some((at) => swallows(project, at)))
  );
}, false);

/** Says so if every way to the call goes through such a handler. */
export function fallbackRisk(project: Project, call: Node): string | undefined {
  const isGuarded = (place: Node, callable: Decl | undefined): boolean =>
    [place, ...ancestors(place, callable)].some((at) => swallows(project, at));
  return everyCallChain(project, call, isGuarded) === "no"
    ? undefined
    : "the exception is now caught and a fallback is used, so the result would change";
}

/** Whether the node, or any chain of calls that leads to it, is inside a `try` or a `Try`. */
export function hasHandler(project: Project, node: Node): boolean {
  // Code that is passed as an argument runs where the parameter is used.
  const alsoFrom = (place: Node, callable: Decl | undefined): Node[] =>
    [place, ...ancestors(place, callable)]
      .flatMap((argument) => codeParameterFor(project, argument) ?? [])
      .flatMap((param) => referencesInOwnFile(project, param).certain);
  const visit = (place: Node): Visit => (isCaught(place) ? "found" : "follow");
  return searchCallers(project, [node], visit, { certainOnly: true, alsoFrom }) !== "no";
}
