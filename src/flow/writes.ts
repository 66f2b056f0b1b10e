/** Where a value is changed, and whether a stretch of code can get there. */

import { containerKind, isLazyContainer, isScalar } from "../catalog/containers.js";
import { libraryMember } from "../catalog/library-parents.js";
import { CALLED_BY_SYNTAX, CONFIGURING_METHODS, SETTINGS_GATEWAYS, settingsFamily } from "../catalog/purity.js";
import { memoized } from "../core/memo.js";
import { wordsIn } from "../fix/names.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import { type Decl, has, isObject, isValue, isVar, ownerOf } from "../semantic/declarations.js";
import { libraryAncestors, subclassesOf } from "../semantic/hierarchy.js";
import { sparkKind } from "../semantic/library-calls.js";
import { assignmentAt, assignmentsTo, constructionsOf, referencesTo } from "../semantic/references.js";
import { FUNCTION, libraryName, simpleName } from "../semantic/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../semantic/typing.js";
import type { ClassDef, Expr, Name, Node, Select, SourceFile } from "../syntax/ast.js";
import { ancestors, contains, fileOf, indexOf, isReference, nodesIn, resultOf, textOf } from "../syntax/tree.js";
import { enclosingCallable, isFunctionBoundary, isLazy, isRunAtOnce } from "./execution.js";
import { isInShippedFunction } from "./operator-calls.js";
import type { Site } from "./site.js";
import { earliest, Timing } from "./timing.js";

const MAX_CALLERS = 500;

function referencesNamed(files: SourceFile[], name: string): (Name | Select)[] {
  return files.flatMap((file) => indexOf(file).references.get(name) ?? []);
}

function textRenames({ text }: SourceFile, name: string): boolean {
  return text.split(name).some((after, index) => index > 0 && /^`?\s*(=>|⇒|as\b)/.test(after));
}

export function aliasesIn(file: SourceFile, original: string): string[] {
  // Listing the nodes would parse all of the file.
  if (!textRenames(file, original)) return [];
  const clauses = indexOf(file).nodes.flatMap((node) => (node.kind === "import" ? node.names : []));
  return clauses.filter(({ name, alias }) => name === original && alias !== name).map(({ alias }) => alias);
}

/** Every assignment to a var, also through its setter or under an imported name. */
export function writesTo(project: Project, decl: Decl): Node[] {
  if (!isVar(decl) || !ownerOf(decl)) return assignmentsTo(project, decl);
  const files = project.filesThat("mentions", decl.name);
  const renamed = files.flatMap((file) =>
    aliasesIn(file, decl.name).flatMap((alias) => referencesNamed([file], alias)),
  );
  const beanSetter = `set${decl.name.charAt(0).toUpperCase()}${decl.name.slice(1)}`;
  const isBean = has(decl, "@BeanProperty") || has(decl, "@BooleanBeanProperty");
  const setters = [`${decl.name}_=`, ...(isBean ? [beanSetter] : [])];
  return [
    ...assignmentsTo(project, decl),
    ...renamed.flatMap((node) => assignmentAt(node) ?? []),
    ...setters.flatMap((name) => referencesNamed(project.filesThat("mentions", name), name)),
  ];
}

/** Every call that changes a library object of this kind. Which object it is cannot be told. */
export const configuringCalls = memoized((project: Project, family: string): Select[] => {
  const names = [simpleName(family), ...SETTINGS_GATEWAYS];
  const files = new Set(names.flatMap((name) => project.filesThat("mentions", name)));
  return [...files].flatMap((file) => configuringCallsIn(project, file, family));
}, []);

function configuringCallsIn(project: Project, file: SourceFile, family: string): Select[] {
  return [...wordsIn(file)]
    .flatMap((word) => (CONFIGURING_METHODS.test(word) ? referencesNamed([file], word) : []))
    .filter((node) => node.kind === "select")
    .filter((node) => settingsFamily(libraryName(typeOf(project, node.target))) === family);
}

function literalKey(call: Expr): string | undefined {
  const [key] = callOf(call).argLists.flat();
  return key && resultOf(key).kind === "literal" ? textOf(resultOf(key)) : undefined;
}

/** The calls that may change what a library's getter, such as `conf.get("key")`, gives. */
export function changesToSetting(project: Project, getter: Expr): Select[] {
  const { receiver } = callOf(getter);
  const family = receiver && settingsFamily(libraryName(typeOf(project, receiver)));
  if (!family) return [];
  const key = literalKey(getter);
  const isOfOtherKey = (setter: Select): boolean =>
    key !== undefined &&
    callOf(wholeCall(setter)).argLists.flat().length > 1 &&
    (literalKey(wholeCall(setter)) ?? key) !== key;
  const calls = new Set([...configuringCallsIn(project, fileOf(getter), family), ...configuringCalls(project, family)]);
  return [...calls].filter((setter) => !isOfOtherKey(setter));
}

/** Whether the project gives the getter's key a value on the way to the site, and takes none away. */
export function isSetBefore(project: Project, getter: Expr, site: Site): boolean {
  const keyOf = (call: Expr): string => callOf(call).argLists.flat().slice(0, 1).map(textOf).join();
  const changes = changesToSetting(project, getter);
  const setters = changes.filter(({ name }) => name.startsWith("set"));
  const own = setters.filter((setter) => keyOf(wholeCall(setter)) === keyOf(getter));
  return setters.length === changes.length && own.length > 0 && earliest(project, own, site) === Timing.Before;
}

/** The calls of a method that an implicit conversion adds to other values, where nothing else has its name. */
export const callsByConversion = memoized((project: Project, routine: Decl): Node[] => {
  const owner = ownerOf(routine);
  const isConverted = (cls: ClassDef): boolean =>
    has(cls, "implicit") ||
    [cls.parent, ...constructionsOf(project, cls)].some((at) => {
      const maker = enclosingCallable(at);
      return maker?.kind === "def" && has(maker, "implicit");
    });
  const isAdded =
    routine.parent.kind === "extension" ||
    (owner !== undefined && [owner, ...subclassesOf(project, owner)].some(isConverted));
  const files = isAdded ? project.filesThat("mentions", routine.name) : [];
  const strings = files
    .filter(({ text }) => text.includes(`${routine.name}"`))
    .flatMap((file) =>
      indexOf(file).nodes.filter((node) => node.kind === "interpolation" && node.prefix === routine.name),
    );
  const calls = referencesNamed(files, routine.name);
  return [...strings, ...calls.filter((call) => call.kind === "select" && !resolveReference(project, call).decl)];
}, []);

/** The code that runs a def, a lazy val or a constructor. */
function callersOf(project: Project, routine: Decl): Node[] {
  if (routine.kind === "class" && !isObject(routine))
    return routine.form === "anonymous" ? [routine.parent] : constructionsOf(project, routine);
  const { certain, possible } = referencesTo(project, routine);
  const property = routine.name.endsWith("_=") ? routine.name.slice(0, -2) : undefined;
  const assigned = property ? referencesNamed(project.filesThat("mentions", property), property) : [];
  return [...certain, ...possible, ...assigned.filter(assignmentAt), ...callsByConversion(project, routine)];
}

/** Whether the compiler or a library can call it where the source does not name it. */
export function isCalledUnseen(project: Project, routine: Decl | undefined): boolean {
  if (routine?.kind !== "def") return false;
  const owner = ownerOf(routine);
  const mayImplement = owner !== undefined && (owner.form === "anonymous" || has(routine, "override"));
  const isCallback =
    mayImplement && libraryAncestors(project, owner).some((parent) => libraryMember(parent, routine.name) !== "no");
  return isCallback || has(routine, "implicit") || CALLED_BY_SYNTAX.has(routine.name);
}

/** Whether the node is in a function or a callback, which can be run by code that does not name it. */
function runsUnseen(project: Project, node: Node, routine: Decl | undefined): boolean {
  const isInFunction = [node, ...ancestors(node, routine)].some(
    (at) => at.parent.kind !== "for" && isFunctionBoundary(project, at) && !isRunAtOnce(project, at),
  );
  return isInFunction || isCalledUnseen(project, routine);
}

/** Whether a reference reads a plain value, or calls Spark or the standard library. Such code calls nothing back. */
function isPlain(project: Project, node: Name | Select): boolean {
  const { decl, library } = resolveReference(project, node);
  if (decl && isValue(decl)) {
    const type = libraryName(typeOfDecl(project, decl));
    const isCode = isLazy(decl) || (decl.kind === "param" && decl.byName) || type === FUNCTION || isLazyContainer(type);
    return !isCode && (wholeCall(node) === node || containerKind(type) !== undefined);
  }
  if (decl) return false;
  if (library || node.kind === "name") return true;
  const receiver = typeOf(project, node.target);
  const name = libraryName(receiver);
  return sparkKind(project, receiver) !== undefined || isScalar(name) || containerKind(name) !== undefined;
}

function mayCallBack(project: Project, code: Node[]): boolean {
  return code
    .flatMap((root) => nodesIn(root))
    .filter((node) => (isReference(node) ? !isPlain(project, node) : node.kind === "parent" || isUpdate(node)))
    .some((node) => !isInShippedFunction(project, node));
}

function isUpdate(node: Node): boolean {
  return node.kind === "assign" && !isReference(node.target);
}

interface Routes {
  /** Every node that has a target in it, or a call that leads to one. */
  enclosing: Set<Node>;
  /** The functions and callbacks on the way, which may be run by code that does not name them. */
  hidden: Node[];
}

/** `undefined` when there are too many callers to follow. */
const routesTo = memoized((project: Project, targets: Node[]): Routes | undefined => {
  const routes: Routes = { enclosing: new Set(), hidden: [] };
  const pending = new Set(targets);
  const routines = new Set<Decl>();
  for (const node of pending) {
    if (pending.size > targets.length + MAX_CALLERS) return undefined;
    const path = [node, ...ancestors(node)];
    for (const at of path) routes.enclosing.add(at);
    const routine = enclosingCallable(node);
    if (routine && isConversion(routine)) routes.hidden.push(routine);
    else if (runsUnseen(project, node, routine))
      routes.hidden.push(path.find((at) => at.kind === "def" || isFunctionBoundary(project, at)) ?? node);
    if (!routine || routines.has(routine)) continue;
    routines.add(routine);
    for (const caller of callersOf(project, routine)) pending.add(caller);
  }
  return routes;
}, undefined);

/** The compiler may call it on any value, however plain the code looks. */
function isConversion(node: Node): boolean {
  return (node.kind === "def" || node.kind === "class") && has(node, "implicit");
}

/** Whether running `code` may run one of `targets`, directly or through any chain of calls. */
export function mayRun(project: Project, code: Node[], targets: Node[]): boolean {
  const routes = routesTo(project, targets);
  if (!routes || code.some((root) => routes.enclosing.has(root))) return true;
  // A function that has all the code in it is not what that code calls back.
  const isElsewhere = (hidden: Node): boolean => !code.every((root) => contains(hidden, root));
  const hidden = routes.hidden.filter(isElsewhere);
  return hidden.some(isConversion) || (hidden.length > 0 && mayCallBack(project, code));
}

/** Whether the node can run more than once in the life of the program. */
export function mayRepeat(project: Project, node: Node, seen = new Set<Decl>()): boolean {
  const routine = enclosingCallable(node);
  const isInLoop = ancestors(node, routine).some(({ kind }) => kind === "while" || kind === "for");
  if (isInLoop || [node, ...ancestors(node, routine)].some((at) => isFunctionBoundary(project, at))) return true;
  if (!routine || isObject(routine)) return false;
  if (seen.has(routine) || isCalledUnseen(project, routine)) return true;
  const [caller, ...others] = callersOf(project, routine);
  return others.length > 0 || (caller !== undefined && mayRepeat(project, caller, seen.add(routine)));
}
