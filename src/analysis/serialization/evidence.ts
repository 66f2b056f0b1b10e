/** What the way a project uses an unknown type says about it. */

import { RESOURCE_NAME } from "../../catalog/library-types.js";
import { memoized } from "../../core/memo.js";
import type { Project } from "../../project/project.js";
import { wholeCall } from "../../semantic/calls.js";
import { has } from "../../semantic/declarations.js";
import { referencesNamed } from "../../semantic/references.js";
import type { Expr, Node } from "../../syntax/ast.js";
import { indexOf, selectionOn } from "../../syntax/tree.js";

/** The last word in the name of an enum or an identifier. */
const DATA_NAME = /[a-z](Type|Kind|Mode|Status|Id|Name|Serializable)$/;

/** `Strand.FORWARD`. */
function namesConstant(node: Node): boolean {
  return node.parent.kind === "select" && /^[A-Z][A-Z_\d]+$/.test(node.parent.name);
}

/** `Strand(…)` or `Strand.parse(…)`, but not the `valueOf` or `values` of an enum. */
function builds(node: Expr): boolean {
  const method = selectionOn(node);
  return method ? /^(?!value)[a-z]/.test(method.name) && wholeCall(method) !== method : wholeCall(node) !== node;
}

/** `RDD[Read]` or `Dataset[(Key, Read)]`. */
function isRecordType({ parent }: Node): boolean {
  if (parent.kind !== "type") return false;
  return parent.form === "tuple"
    ? isRecordType(parent)
    : ["RDD", "Dataset", "DStream"].includes(parent.path.at(-1) ?? "");
}

/** `case class Hit(read: Option[Read])`, or the same in a class that extends Serializable. */
function isFieldType({ parent }: Node): boolean {
  if (parent.kind === "type") return parent.form === "named" && isFieldType(parent);
  const cls = parent.parent;
  if (parent.kind !== "param" || cls.kind !== "class" || has(parent, "@transient")) return false;
  return has(cls, "case") || cls.parents.some(({ type }) => type.path.at(-1) === "Serializable");
}

/** Whether a type from an unknown library is used as data that travels, so that a warning would only be noise. */
export const looksLikeData = memoized((project: Project, name: string): boolean => {
  if (!/^[A-Z]\w*$/.test(name) || RESOURCE_NAME.test(name)) return false;
  if (DATA_NAME.test(name)) return true;
  const files = project.filesThat("mentions", name);
  const references = referencesNamed(project, name, files);
  const isMadeWithNew = files.some((file) => indexOf(file).parentsNamed(name).length > 0);
  if (references.some(namesConstant) && !references.some(builds) && !isMadeWithNew) return true;
  const isNamed = (node: Node): boolean => node.kind === "type" && node.path.includes(name);
  const types = files.map((file) => indexOf(file).nodes.filter(isNamed));
  return [isRecordType, isFieldType].some((test) => types.filter((inFile) => inFile.some(test)).length > 1);
}, false);
