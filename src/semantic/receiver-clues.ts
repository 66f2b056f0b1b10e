/** Signs that a receiver from an unknown library is one of Spark's collections. */

import { KEEPS_KIND, MAKERS, makesRdd, ON_ANY_COLLECTION } from "../catalog/connectors.js";
import { KIND_OF_TYPE, SPARK_TYPES, type SparkKind } from "../catalog/handles.js";
import { TELLTALE_ENDINGS, TELLTALE_METHODS } from "../catalog/operators.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import type { Binding, Expr } from "../syntax/ast.js";
import { fileOf, indexOf, resultOf, selectionOn, withWrappers } from "../syntax/tree.js";
import { type Call, callOf, wholeCall } from "./calls.js";
import { initializerOf, isVar } from "./declarations.js";
import { filesDefining, packagesNamedBy } from "./packages.js";
import { resolveName } from "./scope.js";
import { libraryName } from "./types.js";
import { typeOf } from "./typing.js";
import { resolveType } from "./written-types.js";

function collectionKind(kind: SparkKind | undefined): SparkKind | undefined {
  return kind === "RDD" || kind === "Dataset" || kind === "DStream" ? kind : undefined;
}

function kindThatHas(project: Project, { name, argLists }: Call): SparkKind | undefined {
  // Without its brackets, `show` may be Cats', and with an argument `collect` is any collection's.
  const isBare = argLists.length === 1 && argLists[0]?.length === 0;
  const ending = TELLTALE_ENDINGS.get(isBare ? `${name}()` : name) ?? TELLTALE_ENDINGS.get(name);
  const kind = collectionKind(TELLTALE_METHODS.get(name) ?? ending);
  return kind && filesDefining(project, name).length === 0 ? kind : undefined;
}

const kindFromUses = memoized((project: Project, local: Binding): SparkKind | undefined => {
  if (local.parent.parent.kind !== "block" || isVar(local)) return undefined;
  for (const use of indexOf(fileOf(local)).references.get(local.name) ?? []) {
    const kind = use.kind === "name" && resolveName(project, use).decl === local && kindFromSequel(project, use);
    if (kind) return kind;
  }
  return undefined;
}, undefined);

/** What the code goes on to do with a value, as `saveAsTextFile` in `value.map(f).saveAsTextFile(path)`. */
function kindFromSequel(project: Project, value: Expr): SparkKind | undefined {
  let last = value;
  for (let next = selectionOn(last); next; next = selectionOn(last)) {
    last = wholeCall(next);
    if (!KEEPS_KIND.has(next.name)) return kindThatHas(project, callOf(last));
  }
  const { parent } = withWrappers(last);
  if (parent.kind !== "val" && parent.kind !== "def") return undefined;
  if (parent.type) return collectionKind(KIND_OF_TYPE.get(libraryName(resolveType(project, parent.type))));
  const [pattern] = parent.kind === "val" ? parent.patterns : [];
  return pattern?.kind === "binding" ? kindFromUses(project, pattern) : undefined;
}

function kindFromSource(project: Project, { name, receiver, argLists }: Call): SparkKind | undefined {
  const input = argLists[0]?.[0];
  const maker = MAKERS.find(({ method }) => method.test(name));
  if (maker) return input && libraryName(typeOf(project, input)) === SPARK_TYPES[maker.from] ? maker.gives : undefined;
  return makesRdd(name, receiver?.kind === "name" ? receiver.name : "") ? "RDD" : undefined;
}

/** For a call whose receiver has no known type. */
export function kindFromClues(project: Project, { node, receiver, name, argLists }: Call): SparkKind | undefined {
  const argument = argLists[0]?.[0];
  if (!receiver || !argument || !ON_ANY_COLLECTION.has(name)) return undefined;
  // A Dataset's `filter` also takes a Column, which does not travel.
  if (name === "filter" && !["lambda", "cases"].includes(resultOf(argument).kind)) return undefined;
  if (!packagesNamedBy(fileOf(node)).some((name) => name.includes("org.apache.spark"))) return undefined;
  const decl = receiver.kind === "name" ? resolveName(project, receiver).decl : undefined;
  const local = decl?.kind === "binding" && decl.parent.kind === "val" ? decl : undefined;
  const source = resultOf((local && initializerOf(local)) ?? receiver);
  return (
    kindFromSource(project, callOf(source)) ??
    (local && kindFromUses(project, local)) ??
    kindFromSequel(project, receiver)
  );
}
