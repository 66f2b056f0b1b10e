/** What happens to a value between its definition and the time that it is written. */

import { containerKind, INSERTERS, isMutable, LAZY_SEQ, REMOVERS } from "../../catalog/containers.js";
import { canBeSpoiled, DESTROYED_BROADCAST, UNREGISTERED_ACCUMULATOR } from "../../catalog/library-results.js";
import { enclosingCallable, isLazy } from "../../flow/execution.js";
import { isInShippedFunction } from "../../flow/operator-calls.js";
import { callOf, wholeCall } from "../../semantic/calls.js";
import { type Decl, has, initializerOf, isPrivate, isVar, ownerOf } from "../../semantic/declarations.js";
import { libraryAncestors } from "../../semantic/hierarchy.js";
import { spoiledByCall } from "../../semantic/library-calls.js";
import { allReferences, referencesTo } from "../../semantic/references.js";
import { sparkKind } from "../../semantic/spark-kinds.js";
import { libraryName } from "../../semantic/types.js";
import { typeOfDecl } from "../../semantic/typing.js";
import type { Binding, Expr } from "../../syntax/ast.js";
import { hasIdentifier } from "../../syntax/identifiers.js";
import { resultOf, selectionOn } from "../../syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { lateUsesOf } from "../capture/captures.js";
import { holding } from "./collections.js";
import { Confidence, confidenceOf, culprit, type Fault, uncertain, via } from "./faults.js";
import { isMadeByLibrary, setUpCallsOn } from "./library-expressions.js";
import { tracedFaults } from "./library-values.js";
import type { Bindings, Walk } from "./walk.js";

/** Whether the reference only has a method called on it, and so gives the value to no other code. */
function staysHere(use: Expr): boolean {
  return selectionOn(use) !== undefined || wholeCall(use) !== use;
}

/** What `xs += x`, `xs.add(x)` or `xs(k) = x` puts in. */
function insertedAt(use: Expr): Expr[] {
  const selected = selectionOn(use);
  if (selected) return INSERTERS.has(selected.name) ? callOf(wholeCall(selected)).argLists.flat() : [];
  const indexed = wholeCall(use);
  return indexed.parent.kind === "assign" && indexed.parent.target === indexed ? [indexed.parent.value] : [];
}

export function insertedFaults(walk: Walk, use: Expr, bindings: Bindings): Fault[] {
  return holding(walk, insertedAt(use), bindings, selectionOn(use)?.name);
}

/** A mutable collection whose type allows a bad element holds one only if something puts it there. */
function filledFaults(walk: Walk, decl: Binding, byType: Fault[], bindings: Bindings): Fault[] {
  const uses = allReferences(walk.analysis.project, decl);
  const inserted = uses.flatMap((use) => via({ kind: "filled", decl, by: [use] }, insertedFaults(walk, use, bindings)));
  const isEmptied = uses.some((use) => REMOVERS.has(selectionOn(use)?.name ?? ""));
  if (confidenceOf(inserted) === Confidence.Certain)
    return isEmptied ? uncertain("it fails only if it is not empty", inserted) : inserted;
  const source = resultOf(initializerOf(decl) as Expr);
  const { name, argLists } = callOf(source);
  const lists = source.kind === "new" && source.of.kind === "parent" ? source.of.argLists : argLists;
  const startsEmpty = name === "empty" || (lists.length === 1 && lists.flat().length === 0);
  return startsEmpty && uses.every(staysHere) && confidenceOf(inserted) !== Confidence.Opaque ? inserted : byType;
}

function spoiledFaults(walk: Walk, decl: Binding, type: string): Fault[] {
  return referencesTo(walk.analysis.project, decl).certain.flatMap((use) => {
    const call = callOf(wholeCall(selectionOn(use) ?? use));
    const name = spoiledByCall(type, call);
    const late = name === DESTROYED_BROADCAST;
    return name
      ? via({ kind: "filled", decl, by: [use], late }, culprit({ kind: "library", name, expr: call.node }))
      : [];
  });
}

/** An accumulator made with `new`, which is never handed to `register` or to anything else. */
function isUnregistered({ analysis: { project } }: Walk, decl: Binding): boolean {
  if (resultOf(initializerOf(decl) as Expr).kind !== "new") return false;
  if (sparkKind(project, typeOfDecl(project, decl)) !== "Accumulator") return false;
  // The accumulators of Spark 1 register themselves.
  const OLD_API = "AccumulatorParam";
  if (project.filesThat("mentions", OLD_API).some((file) => hasIdentifier(file, OLD_API))) return false;
  return allReferences(project, decl).every((use) => staysHere(use) && selectionOn(use)?.name !== "register");
}

/** A library's value may be given something that does not serialize, or lose it, after it is made. */
function afterSetUp(walk: Walk, decl: Binding, initial: Fault[], bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const type = typeOfDecl(project, decl);
  const calls = type.is === "library" && isMadeByLibrary(project, type) ? setUpCallsOn(project, decl) : [];
  const last = calls.at(-1);
  const after = last && tracedFaults(walk, initializerOf(decl) as Expr, bindings, calls);
  if (!after || confidenceOf(after) === confidenceOf(initial)) return initial;
  if (confidenceOf(after) < confidenceOf(initial))
    return uncertain(`it depends on how \`${decl.name}\` is set up`, initial);
  return [...initial, ...via({ kind: "filled", decl, by: [last] }, after)];
}

/** The faults of a val, given those of its initializer. */
export function afterChanges(walk: Walk, decl: Binding, initial: Fault[], bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const type = typeOfDecl(project, decl);
  const name = libraryName(type);
  const mayFail = confidenceOf(initial) === Confidence.Unjudged || confidenceOf(initial) === Confidence.Possible;
  if (containerKind(name) && isMutable(name) && mayFail) return filledFaults(walk, decl, initial, bindings);
  if (
    name === LAZY_SEQ &&
    referencesTo(project, decl).certain.some((use) => selectionOn(use) && !isInShippedFunction(project, use))
  )
    return uncertain(`it serializes once the driver has read all of \`${decl.name}\``, initial);
  if (isUnregistered(walk, decl)) return [...initial, ...culprit({ kind: "library", name: UNREGISTERED_ACCUMULATOR })];
  const spoilable = (type.is === "class" ? libraryAncestors(project, type.decl) : [name]).find(canBeSpoiled);
  return [...afterSetUp(walk, decl, initial, bindings), ...(spoilable ? spoiledFaults(walk, decl, spoilable) : [])];
}

/** The compiler sets a private field to null after the one lazy val that reads it has been computed. */
export function untilCleared(analysis: Analysis, field: Decl, faults: Fault[]): Fault[] {
  const { project, dialect } = analysis;
  const owner = ownerOf(field);
  if (!owner || confidenceOf(faults) < Confidence.Possible || !isPrivate(field) || isVar(field) || isLazy(field))
    return faults;
  const readers = new Set(
    lateUsesOf(analysis, owner).flatMap((use) => (use.decl === field ? [enclosingCallable(use.node)] : [])),
  );
  const [reader] = readers;
  if (readers.size !== 1 || !reader || !isLazy(reader) || ownerOf(reader) !== owner) return faults;
  if (has(reader, "@transient") && dialect.scala !== "2.11") return faults;
  return via({ kind: "cleared", decl: reader, by: allReferences(project, reader) }, faults);
}
