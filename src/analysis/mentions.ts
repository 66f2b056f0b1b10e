/** What a file's code says of a name or a string. Comments, and strings that nothing uses, say nothing. */

import { STRING_CARRIERS } from "../catalog/operators.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, parameterFor, wholeCall } from "../semantic/calls.js";
import { declaredBy } from "../semantic/declarations.js";
import { referencesTo } from "../semantic/references.js";
import type { Expr, Node, SourceFile } from "../syntax/ast.js";
import { textWithout } from "../syntax/identifiers.js";
import { fileOf, indexOf, withWrappers } from "../syntax/tree.js";

/** What is between the quotes of a string, less its interpolated parts. */
export function stringOf(node: Node): string | undefined {
  if (node.kind !== "interpolation" && !(node.kind === "literal" && node.type === "String")) return undefined;
  return textWithout(fileOf(node), node, "parts" in node ? node.parts : []).replace(/^\w*"+|"+$/g, "");
}

/** The call that has the value as an argument or a receiver. A pair counts as `->`, and a command line as the flag before it. */
function takerOf(value: Expr): string | undefined {
  const { parent } = value;
  if (parent.kind === "tuple") return "->";
  if (parent.kind === "select") return parent.name;
  const before = parent.kind === "apply" ? parent.args[parent.args.indexOf(value) - 1] : undefined;
  const flag = before && stringOf(before);
  const call = callTaking(value);
  return flag?.startsWith("--") || !call || call.kind === "parent" ? flag : callOf(call).name;
}

/** Whether a string, or a longer one made from it, gets to one of these calls: directly, or through vals and defs. */
function isGivenTo(project: Project, text: Expr, takers: Set<string>): boolean {
  const reached = new Set([withWrappers(text)]);
  for (const value of reached) {
    if (takers.has(takerOf(value) ?? "")) return true;
    for (const next of flowsInto(project, value)) reached.add(withWrappers(next));
  }
  return false;
}

function flowsInto(project: Project, value: Expr): Expr[] {
  const { parent } = value;
  if (parent.kind === "interpolation" || parent.kind === "if") return [parent];
  if (parent.kind === "case") return parent.parent.kind === "match" ? [parent.parent] : [];
  if (parent.kind === "select") return [wholeCall(parent)];
  const [decl] = parent.kind === "val" || parent.kind === "def" ? declaredBy(parent) : [parameterFor(project, value)];
  if (decl) return referencesTo(project, decl).certain.map(wholeCall);
  return parent.kind === "apply" && STRING_CARRIERS.has(takerOf(value) ?? "") ? [parent] : [];
}

/** The strings of a file that pass the test and get to one of these calls. */
export function stringsGivenTo(
  project: Project,
  file: SourceFile,
  takers: Set<string>,
  test: (text: string) => boolean,
): Expr[] {
  return indexOf(file).nodes.filter((node): node is Expr => {
    const text = stringOf(node);
    return text !== undefined && test(text) && isGivenTo(project, node as Expr, takers);
  });
}
