/** What the rest of the program says about whether a value is really written: checkpoints, Kryo, and jobs that never start. */

import { scalaKind } from "../../catalog/handles.js";
import { isStorage } from "../../catalog/operator-rows.js";
import {
  ACTIONS,
  CHECKPOINT_SETTING,
  EXPECTS_EXCEPTION,
  KRYO_NAMES,
  LAZY_STEPS,
  PLAN_READERS,
  SETTING_TAKERS,
  STATEFUL_STREAM_METHODS,
} from "../../catalog/operators.js";
import { memoized } from "../../core/memo.js";
import { hasCallers, isCalledImplicitly } from "../../flow/callers.js";
import { isByNameArgument } from "../../flow/execution.js";
import { operatorCallAt } from "../../flow/operator-calls.js";
import { NEVER, type Precondition, possibly, type Site } from "../../flow/site.js";
import type { Project } from "../../project/project.js";
import { type Call, callOf, wholeCall } from "../../semantic/calls.js";
import { declaredBy, has, isPrivate, isScript } from "../../semantic/declarations.js";
import { allReferences } from "../../semantic/references.js";
import { sparkKind } from "../../semantic/spark-kinds.js";
import { isTestCode } from "../../semantic/test-code.js";
import { simpleName } from "../../semantic/types.js";
import { resolveReference, typeOf } from "../../semantic/typing.js";
import type { Expr, Node, SourceFile } from "../../syntax/ast.js";
import { hasIdentifier } from "../../syntax/identifiers.js";
import {
  ancestors,
  contains,
  enclosingMember,
  fileOf,
  indexOf,
  isReference,
  selectionOn,
  withWrappers,
} from "../../syntax/tree.js";
import { stringsGivenTo } from "../mentions.js";

const checkpointCalls = memoized((project: Project, file: SourceFile): Node[] => {
  const named = indexOf(file).references.get("checkpoint") ?? [];
  return named.filter(
    (node) =>
      node.kind === "select" && scalaKind(sparkKind(project, typeOf(project, node.target))) === "StreamingContext",
  );
}, []);

export function checkpointing(project: Project, node: Node): Precondition | undefined {
  const file = fileOf(node);
  const own = checkpointCalls(project, file);
  // `new JavaStreamingContext(ssc)` wraps a context, and makes none.
  const javaContexts = indexOf(file)
    .parentsNamed("JavaStreamingContext")
    .filter(({ argLists }) => argLists.flat().length > 1);
  const contexts = [...indexOf(file).parentsNamed("StreamingContext"), ...javaContexts];
  // Each test of a suite is a block of its own, with its own context.
  const isScope = (node: Node): boolean => node.kind === "def" || isByNameArgument(project, node);
  const scopeOf = (at: Node): Node =>
    ancestors(at).find(isScope) ?? ancestors(at).findLast(({ kind }) => kind === "class") ?? file;
  const isBeside = (call: Node): boolean =>
    scopeOf(call) === scopeOf(node) || (scopeOf(call).kind === "block" && contains(scopeOf(call), node));
  const isOptional = (call: Node): boolean =>
    ancestors(call).some(({ kind }) => kind === "if" || kind === "case" || kind === "lambda");
  const applying = own.filter((call) => isBeside(call) || (contexts.length <= 1 && scopeOf(call).kind !== "block"));
  const settings = stringsGivenTo(project, file, SETTING_TAKERS, (text) => text === CHECKPOINT_SETTING);
  if (settings.length > 0 || applying.some((call) => !isOptional(call))) return undefined;
  const maybe = possibly("it is serialized only if the stream is checkpointed");
  if (applying.length > 0 || STATEFUL_STREAM_METHODS.some((name) => indexOf(file).references.has(name))) return maybe;
  if (contexts.length > 0) return NEVER;
  const startsThisFile = (other: SourceFile): boolean =>
    other !== file &&
    project.moduleOf(other) === project.moduleOf(node) &&
    checkpointCalls(project, other).length > 0 &&
    indexOf(file).classes.some(({ name }) => hasIdentifier(other, name));
  return project.filesThat("mentions", "checkpoint").some(startsThisFile) ? maybe : NEVER;
}

const usesKryo = memoized((project: Project, path: string): boolean => {
  const file = project.file(path);
  if (!file) return false;
  const isKryoClass = (text: string): boolean => KRYO_NAMES.has(simpleName(text));
  const isNamed = [...KRYO_NAMES].some((name) => hasIdentifier(file, name));
  return isNamed || stringsGivenTo(project, file, SETTING_TAKERS, isKryoClass).length > 0;
}, false);

/** Kryo carries broadcasts and records that Java serialization would not. */
export function kryo(project: Project, node: Node): Precondition | undefined {
  const sources = [...KRYO_NAMES].flatMap((name) => project.sourcesThat("spells", name));
  const own = project.moduleOf(node);
  const near = sources.filter(({ module }) => module === own || own.dependsOn?.includes(module.root));
  if (near.some(({ path }) => usesKryo(project, path))) return NEVER;
  const isUsedElsewhere = sources.some(({ path }) => usesKryo(project, path));
  return isUsedElsewhere ? possibly("it passes if this job runs with Kryo, as another module does") : undefined;
}

/** The places where a value is used: the expression itself, or each use of the val or def that it defines. */
export function usesOfValue(project: Project, expr: Expr): Expr[] {
  const { parent } = withWrappers(expr);
  const [decl] = parent.kind === "val" || parent.kind === "def" ? declaredBy(parent) : [];
  if (!decl) return parent.kind === "block" || parent.kind === "class" ? [] : [expr];
  return allReferences(project, decl);
}

const MAX_STEPS_TO_JOB = 20;

/** Whether an RDD or a Dataset is only built on and inspected. One that other code can get at may be run there. */
function isNeverRun(project: Project, value: Expr, depth = 0): boolean {
  if (depth > MAX_STEPS_TO_JOB || isScript(fileOf(value))) return false;
  const next = selectionOn(value);
  if (next) {
    const result = wholeCall(next);
    const operator = operatorCallAt(project, result)?.operator;
    const isBuiltOn =
      (LAZY_STEPS.has(next.name) || (operator !== undefined && isStorage(operator))) &&
      !resolveReference(project, next).decl;
    return PLAN_READERS.has(next.name) || (isBuiltOn && isNeverRun(project, result, depth + 1));
  }
  const { parent } = withWrappers(value);
  if (parent.kind === "block") return true;
  const [decl, second] = parent.kind === "val" || parent.kind === "def" ? declaredBy(parent) : [];
  if (!decl || second || has(decl, "implicit")) return false;
  const uses = usesOfValue(project, value).map(wholeCall);
  const isLocal = parent.parent.kind === "block";
  return (isLocal || uses.length > 0) && uses.every((use) => isNeverRun(project, use, depth + 1));
}

/** A Dataset's function, a Partitioner and an RDD's own fields are written only when a job runs. */
export function jobUse(project: Project, made: Expr): Precondition | undefined {
  if (!isNeverRun(project, made)) return undefined;
  return possibly("it is serialized only when a job runs, and nothing here starts one");
}

/** `rdd.persist(level)` and `rdd.checkpoint()` mark the RDD itself, so a later job on `rdd` writes the records too. */
export function storageUse(project: Project, { node, receiver }: Call): Precondition | undefined {
  const decl = receiver && isReference(receiver) ? resolveReference(project, receiver).decl : undefined;
  const uses = decl ? allReferences(project, decl).filter((use) => fileOf(use) === fileOf(node)) : [];
  const isRunBefore = uses.some((use) => use.end <= node.start && ACTIONS.has(selectionOn(use)?.name ?? ""));
  if (isRunBefore && callOf(node).name === "checkpoint")
    return possibly("Spark ignores `checkpoint` once a job has run on the RDD");
  const isRunAfter = uses.some((use) => use.start >= node.end && !isNeverRun(project, use));
  return isRunAfter ? undefined : jobUse(project, node);
}

/** A test is taken to pass, unless Spark throws at the very call. It may only build a plan, or use local data. */
export function testUse({ operator, call }: Site): Precondition | undefined {
  if (!operator.deferred || !isTestCode(call)) return undefined;
  return possibly("it is serialized only if the test makes Spark run it in a task");
}

/** Other code may call a public method, but not a private one. */
export function deadCodeUse(project: Project, node: Node): Precondition | undefined {
  const method = enclosingMember(node);
  if (method.kind !== "def" || !isPrivate(method) || isCalledImplicitly(project, method)) return undefined;
  return hasCallers(project, method) ? undefined : possibly(`nothing calls \`${method.name}\``);
}

/** Whether a test asserts that this code throws. */
export function isExpectedToThrow(node: Node): boolean {
  return ancestors(node).some((at) => at.kind === "apply" && EXPECTS_EXCEPTION.has(callOf(at).name));
}
