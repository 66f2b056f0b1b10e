/** Where a val, a var or what it holds may be changed. */

import { containerKind, isMutable, isScalar, MUTATORS } from "../catalog/containers.js";
import { isLogger, SEQUENCE_SOURCES, STATELESS_TOOLS } from "../catalog/purity.js";
import { ARGUMENT_CHANGERS, CHANGEABLE_TYPES, CHANGING_METHODS } from "../catalog/state.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, callTaking, parameterFor, wholeCall } from "../semantic/calls.js";
import { type Decl, declaredBy, has, initializerOf, isValue, isVar, ownerOf } from "../semantic/declarations.js";
import { sparkKind } from "../semantic/library-calls.js";
import { argumentsFor, assignmentAt, referencesTo } from "../semantic/references.js";
import { FUNCTION, libraryName, type Type } from "../semantic/types.js";
import { instanceOf, resolveReference, typeOfDecl } from "../semantic/typing.js";
import type { Expr, Name, Select } from "../syntax/ast.js";
import {
  branchesOf,
  fileOf,
  indexOf,
  isReference,
  nextInChain,
  nodesIn,
  resultOf,
  selectionOn,
  withWrappers,
} from "../syntax/tree.js";
import { effectsOf } from "./effects.js";
import { sourcesOf } from "./reaching-values.js";
import { isStatefulTool } from "./rebuildable-values.js";

export function allReferences(project: Project, decl: Decl): (Name | Select)[] {
  const { certain, possible } = referencesTo(project, decl);
  return [...certain, ...possible];
}

export function isChangeable(type: Type): boolean {
  const name = libraryName(type);
  if (isMutable(name) || CHANGEABLE_TYPES.has(name)) return true;
  return type.is === "library" && containerKind(name) !== undefined && type.args.some(isChangeable);
}

/** `xs += x`, `xs(i) = x`, and the same further along a chain, as in `xs(i).add(x)`. */
export function isChangedInPlace(use: Expr): boolean {
  const { parent } = withWrappers(use);
  const choice = parent.kind === "case" ? parent.parent : parent;
  if (
    (choice.kind === "if" || choice.kind === "match") &&
    branchesOf(choice)?.some((branch) => resultOf(branch) === use) &&
    isChangedInPlace(choice)
  )
    return true;
  for (let part = nextInChain(withWrappers(use)); part; part = nextInChain(part)) {
    const isMutator = part.kind === "select" && (MUTATORS.has(part.name) || CHANGING_METHODS.test(part.name));
    if (isMutator || assignmentAt(part)) return true;
  }
  const taker = callTaking(withWrappers(use));
  if (!taker || taker.kind === "parent") return false;
  const { name } = callOf(taker);
  // A buffer or a list that is wrapped around an array writes to it.
  return (
    ARGUMENT_CHANGERS.has(name) || (/^(wrap|asList)$/.test(name) && /^(put|set)/.test(selectionOn(taker)?.name ?? ""))
  );
}

/** A library's value of which it is not known that it never changes. */
export function isOpaque(project: Project, type: Type): boolean {
  const name = libraryName(type);
  const isKnown = isScalar(name) || containerKind(name) !== undefined || sparkKind(project, type) !== undefined;
  const isTool = STATELESS_TOOLS.has(name) || isStatefulTool(name) || isLogger(name);
  return type.is === "unknown" || (type.is === "library" && name !== FUNCTION && !isKnown && !isTool);
}

/** A call whose result is thrown away is made for what it changes. */
function isCalledForEffect(use: Expr): boolean {
  const method = selectionOn(use);
  if (!method || /^(foreach|synchronized|log\w*|trace|debug|info|warn\w*|error|print\w*)$/.test(method.name))
    return false;
  const call = wholeCall(method);
  const { parent } = call;
  return parent.kind === "block" && parent.statements.at(-1) !== call;
}

/** The vals, defs and parameters that get the value of this use. */
function aliasesAt(project: Project, use: Expr): Decl[] {
  const placed = withWrappers(wholeCall(use));
  if (placed.parent.kind === "val" || placed.parent.kind === "def") return declaredBy(placed.parent);
  const param = parameterFor(project, placed);
  return param ? [param] : [];
}

/** The names that a lambda, a `match` or a `for` gives to the elements of this use. */
function elementNamesAt(use: Expr): Decl[] {
  let chain = withWrappers(use);
  for (let next = nextInChain(chain); next; next = nextInChain(chain)) chain = next;
  const { parent } = chain;
  const scope = parent.kind === "enumerator" || parent.kind === "match" || parent.kind === "val" ? parent : chain;
  return nodesIn(scope).filter((node) => node.kind === "param" || node.kind === "binding");
}

/** `append(x)`, after `import buffer._`. */
function importedMutators(project: Project, decl: Decl): Expr[] {
  const clauses = indexOf(fileOf(decl)).nodes.filter(
    (node) => node.kind === "import" && node.from.at(-1) === decl.name,
  );
  return clauses
    .flatMap(({ parent }) => nodesIn(parent))
    .filter((node) => node.kind === "name")
    .filter((node) => MUTATORS.has(node.name) && !resolveReference(project, node).decl);
}

/** The uses that may change a var, or the contents of a mutable value under any of its later names. */
export const changesTo = memoized((project: Project, decl: Decl): Expr[] => {
  const type = typeOfDecl(project, decl);
  if (SEQUENCE_SOURCES.has(libraryName(type))) return allReferences(project, decl);
  // `+=` on a val changes what it holds, whatever its type is taken to be.
  const isAddedTo = type.is !== "class" && !sparkKind(project, type) && !isScalar(libraryName(type));
  const changes: Expr[] = isVar(decl) || isAddedTo ? allReferences(project, decl).filter(assignmentAt) : [];
  if (isOpaque(project, type) && !isChangeable(type))
    changes.push(...allReferences(project, decl).filter(isCalledForEffect));
  if (isChangeable(type)) changes.push(...importedMutators(project, decl));
  const isNested = type.is === "library" && type.args.some(isChangeable);
  const names = new Set(isChangeable(type) ? [decl] : []);
  for (const name of names) {
    for (const use of allReferences(project, name)) {
      if (isChangedInPlace(use)) changes.push(use);
      for (const alias of [...aliasesAt(project, use), ...(isNested ? elementNamesAt(use) : [])]) {
        const aliasType = typeOfDecl(project, alias);
        // The type of an element is rough: that of `Array.fill(2, 2)(0)` is taken for a number.
        const mayBeRow = isScalar(libraryName(aliasType)) && alias.kind === "binding" && !isVar(alias);
        if (aliasType.is === "unknown" || isChangeable(aliasType) || mayBeRow) names.add(alias);
      }
    }
  }
  return changes;
}, []);

/** Whether the value may change, also under the names that it had before it got this one. */
export function mayChange(project: Project, decl: Decl): boolean {
  const names = new Set([decl]);
  for (const name of names) {
    if (changesTo(project, name).length > 0) return true;
    const type = typeOfDecl(project, name);
    // A read-only type may stand for a mutable collection.
    if (!isChangeable(type) && !containerKind(libraryName(type))) continue;
    const values = name.kind === "param" ? argumentsFor(project, name).args : [initializerOf(name) ?? []].flat();
    for (const source of values.flatMap((value) => sourcesOf(project, value)).filter(isReference)) {
      const earlier = resolveReference(project, source).decl;
      if (earlier && isValue(earlier) && (!isVar(earlier) || isChangeable(typeOfDecl(project, earlier))))
        names.add(earlier);
    }
  }
  return false;
}

/** A counter that nothing reads, a cache of results that could as well be computed again, or an accumulator's own sum. */
export function isUnobserved(project: Project, decl: Decl): boolean {
  const owner = ownerOf(decl);
  if (owner && sparkKind(project, instanceOf(owner)) === "Accumulator") return true;
  const uses = allReferences(project, decl);
  const isBlindUpdate = (use: Expr): boolean =>
    isScalar(libraryName(typeOfDecl(project, decl))) && assignmentAt(use) !== undefined;
  const isCacheLookup = (use: Expr): boolean => {
    const method = selectionOn(use);
    const [key, value] = method?.name === "getOrElseUpdate" ? callOf(wholeCall(method)).argLists.flat() : [];
    if (!key || !value) return false;
    const [keyed, computed] = [effectsOf(project, key), effectsOf(project, value)];
    const isFromKey = key.kind === "name" && computed.reads.every((read) => keyed.reads.includes(read));
    return isFromKey && !computed.hasSideEffects && uses.length === 1;
  };
  // A case class reads its parameters in `toString` and in patterns.
  return (
    decl.kind === "binding" && !has(decl, "@BeanProperty") && (uses.every(isBlindUpdate) || uses.every(isCacheLookup))
  );
}
