/** The uses of a mutable collection, or the like, that are known to leave it as it is. */

import { PARTIAL_METHODS, TOTAL_METHODS } from "../catalog/purity.js";
import { wordSet } from "../catalog/words.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, invocationOf } from "../semantic/calls.js";
import { libraryName } from "../semantic/types.js";
import { typeOf } from "../semantic/typing.js";
import type { Expr } from "../syntax/ast.js";
import { selectionOn, withWrappers } from "../syntax/tree.js";

const READERS =
  wordSet(`foreach iterator keysIterator valuesIterator entrySet indexOf indexWhere lastIndexOf collect collectFirst
  fold foldRight reduceLeft reduceOption slice asScala asJava clone lift peek stream applyOrElse intersect diff union subsetOf
  sortWith partition grouped sliding takeWhile dropWhile flatten withFilter mapValues filterKeys equals hashCode before after
  compareTo cardinality range from first firstKey lastKey subMap headMap tailMap subList synchronized eq ne --`);

const READER_FAMILIES = /^(get(?!And|OrElseUpdate)|(is|to|contains|floor|ceiling|higher|lower)[A-Z]|[a-z]+Value$)/;

function isReader(method: string, holder: string): boolean {
  if (/String(Builder|Buffer)$/.test(holder))
    return /^(length|toString|charAt|substring|indexOf|isEmpty|nonEmpty)$/.test(method);
  const isKnown =
    TOTAL_METHODS.has(method) || PARTIAL_METHODS.has(method) || READERS.has(method) || READER_FAMILIES.test(method);
  return isKnown && !(method === "replace" && holder.startsWith("java."));
}

/** A use that gives the value a name counts too: the uses of that name are followed by `changesTo`. */
export function isOnlyRead(project: Project, use: Expr): boolean {
  const method = selectionOn(use);
  if (method) return isReader(method.name, libraryName(typeOf(project, use)));
  const placed = withWrappers(use);
  const taker = callTaking(placed);
  if (taker) {
    if (taker.kind === "parent" || invocationOf(project, taker)) return true;
    const { name } = callOf(taker);
    return isReader(name, "") && !name.startsWith("fold");
  }
  const isSpread = placed.kind === "ascription" && placed.spread;
  return isSpread || ["apply", "val", "enumerator", "interpolation", "def"].includes(placed.parent.kind);
}
