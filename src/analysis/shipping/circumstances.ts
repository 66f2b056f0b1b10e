/** What the rest of the program says about whether a value is really written: checkpoints, Kryo, and UDFs that never run. */
import { type Call, callOf, wholeCall } from "../../model/calls.js";
import { declaredBy, has, initializerOf, isScript, isVar } from "../../model/declarations.js";
import { sparkKind } from "../../model/library-calls.js";
import { memoized } from "../../model/memo.js";
import type { Project } from "../../model/project.js";
import { argumentsFor, referencesTo } from "../../model/references.js";
import {
  ancestors,
  fileOf,
  indexOf,
  isExpr,
  isReference,
  resultOf,
  selectionOn,
  textOf,
  withWrappers,
} from "../../model/tree.js";
import { libraryName } from "../../model/types.js";
import { resolveReference, typeOf } from "../../model/typing.js";
import { containerKind } from "../../spark/containers.js";
import { EXPECTS_EXCEPTION, LAZY_STEPS, PLAN_READERS, STATEFUL_STREAM_METHODS } from "../../spark/operators.js";
import type { Expr, Node, SourceFile } from "../../syntax/ast.js";

/** `undefined` when it is written for sure, `never` when it is not, or the reason for doubt. */
export type Circumstance = undefined | "never" | { doubt: string };

const checkpointCalls = memoized((project: Project, file: SourceFile): Node[] => {
  const named = indexOf(file).references.get("checkpoint") ?? [];
  return named.filter(
    (node) => node.kind === "select" && sparkKind(project, typeOf(project, node.target)) === "StreamingContext",
  );
}, []);

function topClass(node: Node): Node | undefined {
  return ancestors(node).findLast((at) => at.kind === "class");
}

export function checkpointing(project: Project, node: Node): Circumstance {
  const file = fileOf(node);
  const own = checkpointCalls(project, file);
  const contexts = indexOf(file).parentsNamed("StreamingContext");
  const routine = (at: Node): Node | undefined => ancestors(at).find(({ kind }) => kind === "def") ?? topClass(at);
  const isOptional = (call: Node): boolean =>
    ancestors(call).some(({ kind }) => kind === "if" || kind === "case" || kind === "lambda");
  const applying = own.filter((call) => contexts.length <= 1 || routine(call) === routine(node));
  if (applying.some((call) => !isOptional(call)) || file.text.includes('"spark.streaming.checkpoint.directory"'))
    return undefined;
  const maybe = { doubt: "it is written only if the stream is checkpointed" };
  if (applying.length > 0 || STATEFUL_STREAM_METHODS.some((name) => indexOf(file).references.has(name))) return maybe;
  if (contexts.length > 0) return "never";
  const others = project
    .sourcesThat("mentions", "StreamingContext")
    .filter(({ text, module }) => module === project.moduleOf(node) && text.includes(".checkpoint("));
  const isUsedThere = (text: string): boolean =>
    indexOf(file).classes.some(({ name, form }) => form !== "anonymous" && text.includes(name));
  return others.some(({ path, text }) => path !== file.path && isUsedThere(text)) ? maybe : "never";
}

/** Kryo carries broadcasts and records that Java serialization would not. */
export function kryo(project: Project, node: Node): Circumstance {
  const users = ["KryoSerializer", "registerKryoClasses", "KryoRegistrator"].flatMap((word) =>
    project.sourcesThat("mentions", word),
  );
  const own = project.moduleOf(node);
  if (users.some(({ module }) => module === own || own.dependsOn?.includes(module.root))) return "never";
  return users.length > 0 ? { doubt: "it passes if this job runs with Kryo, as another module does" } : undefined;
}

const PROJECTIONS = /^(select|selectExpr|withColumn|withColumnRenamed|filter|where|drop|toDF|as|alias|limit)$/;

/** A DataFrame made from a local collection, over which the optimizer runs a UDF on the driver. */
function isLocalRelation(project: Project, expr: Expr, depth = 0): boolean {
  const { head, name, receiver, argLists } = callOf(resultOf(expr));
  const isCollection = (source: Expr | undefined): boolean =>
    source !== undefined &&
    /^(scala|java)\./.test(libraryName(typeOf(project, source))) &&
    containerKind(libraryName(typeOf(project, source))) !== undefined;
  if (!isReference(head) || depth > 30) return false;
  if (/^toD[FS]$/.test(name) && isCollection(receiver)) return true;
  if (/^create(DataFrame|Dataset)$/.test(name)) return isCollection(argLists[0]?.[0]);
  const { decl } = resolveReference(project, head);
  if (!decl) return receiver !== undefined && PROJECTIONS.test(name) && isLocalRelation(project, receiver, depth + 1);
  const sources = decl.kind === "param" ? argumentsFor(project, decl).args : [initializerOf(decl) ?? []].flat();
  return !isVar(decl) && sources.length > 0 && sources.every((source) => isLocalRelation(project, source, depth + 1));
}

/** The places where a value is used: the expression itself, or each use of the val or def that it defines. */
export function usesOfValue(project: Project, expr: Expr): Expr[] {
  const { parent } = withWrappers(expr);
  const [decl] = parent.kind === "val" || parent.kind === "def" ? declaredBy(parent) : [];
  if (!decl) return parent.kind === "block" || parent.kind === "class" ? [] : [expr];
  const { certain, possible } = referencesTo(project, decl);
  return [...certain, ...possible];
}

function isEvaluatedOnDriverOrNever(project: Project, use: Expr): boolean {
  const query = ancestors(use).find((at): at is Expr => {
    const receiver =
      at.kind === "apply" && at.args.some((arg) => arg.start <= use.start && use.end <= arg.end)
        ? callOf(at).receiver
        : undefined;
    return receiver !== undefined && sparkKind(project, typeOf(project, receiver)) === "Dataset";
  });
  const call = query && callOf(query);
  if (!query || !call?.receiver || !(PROJECTIONS.test(call.name) || call.name === "groupBy")) return false;
  const isAggregated = /\b(sum|avg|count|max|min|explode|collect_list|over)\(/.test(
    textOf(query).slice(call.head.end - query.start),
  );
  if (isLocalRelation(project, call.receiver) && !isAggregated) return true;
  const next = usesOfValue(project, query).map((one) => selectionOn(one)?.name ?? "");
  // A query that a method returns, or that a script ends with, is there for someone else to run.
  if (next.length === 0 && withWrappers(query).parent.kind !== "block") return false;
  return (
    !/^(filter|where|groupBy)$/.test(call.name) &&
    next.every((name) => name === "count" || PLAN_READERS.has(name)) &&
    !isAggregated
  );
}

function registeredUse(project: Project, call: Call): Circumstance {
  const [label] = call.argLists[0] ?? [];
  if (label?.kind !== "literal" || usesOfValue(project, call.node).length > 0) return undefined;
  const name = textOf(label).replaceAll('"', "");
  const inQuery = new RegExp(
    `"[^"\\n]*(?<!\\w)${name.replace(/\W/g, "\\$&")}\\s*\\(|(?:callUDF|call_udf)\\("${name.replace(/\W/g, "\\$&")}"|^[^"\\n]*\\b(?:select|where|,|\\|)\\s*${name.replace(/\W/g, "\\$&")}\\s*\\(`,
    "im",
  );
  const isCalled = project.sourcesThat("mentions", name).some(({ text }) => inQuery.test(text));
  return isCalled
    ? undefined
    : { doubt: `no query in the source calls \`${name}\`, and a UDF is written only when one runs it` };
}

/** A UDF is written only when a task has to run it. */
export function udfUse(project: Project, call: Call): Circumstance {
  if (call.name === "register") return registeredUse(project, call);
  const isAppliedAtOnce = call.argLists.length > 1;
  let made: Expr = call.node;
  for (let next = selectionOn(made); next && /^(asNon\w+|withName)$/.test(next.name); next = selectionOn(made))
    made = wholeCall(next);
  const uses = isAppliedAtOnce ? [made] : usesOfValue(project, made);
  if (uses.length === 0)
    return { doubt: "nothing in the project uses this UDF, and it is written only when a query runs it" };
  if (!uses.every((use) => isExpr(use) && isEvaluatedOnDriverOrNever(project, use))) return undefined;
  return {
    doubt: "each query that uses this UDF reads a local collection or drops its column, so Spark may never ship it",
  };
}

const MAX_STEPS_TO_JOB = 20;

/** Whether an RDD or a Dataset is only built on and inspected. One that other code can get at may be run there. */
function isNeverRun(project: Project, value: Expr, depth = 0): boolean {
  if (depth > MAX_STEPS_TO_JOB || isScript(fileOf(value))) return false;
  const next = selectionOn(value);
  if (next) {
    const result = wholeCall(next);
    const isBuiltOn = LAZY_STEPS.has(next.name) && !resolveReference(project, next).decl;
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
export function jobUse(project: Project, made: Expr): Circumstance {
  return isNeverRun(project, made)
    ? { doubt: "it is written only when a job runs, and nothing here starts one" }
    : undefined;
}

/** Whether a test asserts that this code throws. */
export function isExpectedToThrow(node: Node): boolean {
  return ancestors(node).some((at) => at.kind === "apply" && EXPECTS_EXCEPTION.has(callOf(at).name));
}
