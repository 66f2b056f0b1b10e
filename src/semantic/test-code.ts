/** Telling tests from the code that they test. */
import type { Node } from "../syntax/ast.js";
import { fileOf } from "../syntax/tree.js";

export function isTestCode(node: Node): boolean {
  return /(^|\/)src\/(test|it|dunit|e2e|[\w-]*[a-z]Test|[\w-]*-test)\//.test(fileOf(node).path);
}

/**
 * Of the subclasses or arguments that the project has for `subject`, those that matter in production.
 * The stubs of tests count only when there is nothing else.
 */
export function withoutTestCode<N extends Node>(subject: Node, nodes: N[], hasAnother = false): N[] {
  if (isTestCode(subject)) return nodes;
  const main = nodes.filter((node) => !isTestCode(node));
  return main.length > 0 || hasAnother ? main : nodes;
}
