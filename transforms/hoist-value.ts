/** When a closure reads only `options.limit`, and `options` does not serialize, the value can travel without its holder. */

import { Confidence, confidenceOf } from "../src/analysis/serialization/faults.js";
import { faultsOfValue } from "../src/analysis/serialization/judge.js";
import { isScalar } from "../src/catalog/containers.js";
import { CONTEXT_CONSTANTS, DRIVER_ONLY } from "../src/catalog/handles.js";
import { BLAND_GETTERS, DATASET_CONSTANTS, SETTING_READERS, SETTINGS_GATEWAYS } from "../src/catalog/purity.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { anchorOf, hoist, mayBeMethod, meansSameAt, sourceOf, substitution } from "../src/fix/hoisting.js";
import { evaluationHazard, hasDependentTypes, whyTaskDiffers } from "../src/fix/safety/copy-hazards.js";
import {
  getterRisk,
  isHadoopSettings,
  isOptionRead,
  missingSetting,
  wrapperFor,
  wrappingRisk,
} from "../src/fix/safety/settings.js";
import { allOf, type FixContext, type FixResult, fixBy, type Transform } from "../src/fix/transform.js";
import { isStablePath } from "../src/flow/closure.js";
import { isPure, omittedDefaults, readEffects } from "../src/flow/effects.js";
import { isFilledBefore, isSafeReceiver } from "../src/flow/nullness.js";
import { whyUninitialized } from "../src/flow/stability.js";
import { changesToSetting } from "../src/flow/writes.js";
import type { Project } from "../src/project/project.js";
import { handleUses } from "../src/rules/driver-only-value.js";
import { callOf, callTaking, wholeCall } from "../src/semantic/calls.js";
import { type Decl, isObject, isStaticObject, isValue, isVar, ownerOf } from "../src/semantic/declarations.js";
import { sparkKind } from "../src/semantic/library-calls.js";
import { assignmentAt } from "../src/semantic/references.js";
import { libraryName, simpleName } from "../src/semantic/types.js";
import { resolveReference, typeOf } from "../src/semantic/typing.js";
import type { DefDef, Expr, Name, Node, Select } from "../src/syntax/ast.js";
import { chainRoot, contains, isReference, textOf } from "../src/syntax/tree.js";

function declOf(project: Project, step: Expr): Decl | undefined {
  const { head } = callOf(step);
  return isReference(head) ? resolveReference(project, head).decl : undefined;
}

/** A literal, or a plain val from outside the closure. */
function isConstant(project: Project, arg: Expr, anchor: Node): boolean {
  if (!isReference(arg)) return arg.kind === "literal";
  const { decl } = resolveReference(project, arg);
  if (!decl || !isValue(decl) || isVar(decl) || contains(anchor, decl)) return false;
  const owner = ownerOf(decl);
  const needsNoHolder = arg.kind === "name" || (owner !== undefined && isStaticObject(owner));
  const isPlain = isScalar(libraryName(typeOf(project, arg))) && isPure(readEffects(project, decl));
  return needsNoHolder && isPlain && meansSameAt(project, arg, anchor);
}

/** Whether the call writes out all that the def needs. What it leaves to the compiler may differ in another place. */
function isFullyWritten(project: Project, call: Expr, target: DefDef): boolean {
  const { argLists, typeArgs } = callOf(call);
  const isComplete = argLists.length === target.paramLists.length && typeArgs.length === target.typeParams.length;
  return isComplete && omittedDefaults(project, call).length === 0;
}

function libraryStep(project: Project, holder: Expr, getter: Select): Expr | undefined {
  const type = typeOf(project, holder);
  const kind = sparkKind(project, type);
  const { name } = getter;
  if (kind === "Dataset") return DATASET_CONSTANTS.has(name) ? getter : undefined;
  if (kind === "SparkContext" || kind === "SparkSession") {
    const isFixed =
      CONTEXT_CONSTANTS.has(name) ||
      SETTINGS_GATEWAYS.has(name) ||
      /^(sparkContext|default(Parallelism|MinPartitions))$/.test(name);
    return isFixed ? getter : undefined;
  }
  const isMethodValue = wholeCall(getter) === getter && name.startsWith("get") && getter.parent.kind === "apply";
  return SETTING_READERS.has(name) && !isMethodValue ? wholeCall(getter) : undefined;
}

/** One step along `a.b.c`: a member of the project's, or a library's getter, with constant arguments. */
function nextStep(project: Project, holder: Expr, anchor: Node): Expr | undefined {
  const { parent } = holder;
  if (parent.kind === "apply" && parent.callee === holder && isOptionRead(project, parent)) return parent;
  if (parent.kind !== "select") return undefined;
  const { decl } = resolveReference(project, parent);
  if (decl && isValue(decl)) return mayBeMethod(project, parent) ? undefined : parent;
  const call = wholeCall(parent);
  const isCallable = decl?.kind === "def" && isFullyWritten(project, call, decl);
  const step = decl ? (isCallable ? call : undefined) : libraryStep(project, holder, parent);
  const args = step ? callOf(step).argLists.flat() : [];
  return args.every((arg) => isConstant(project, arg, anchor)) ? step : undefined;
}

function canTravel({ project, analysis }: FixContext, value: Expr): boolean {
  const isHandle = DRIVER_ONLY.has(sparkKind(project, typeOf(project, value)));
  return !isHandle && confidenceOf(faultsOfValue(analysis, value)) < Confidence.Possible;
}

/** `a`, `a.b` and so on, up to the first that can travel, or as far as the chain can be followed. */
function stepsFrom(context: FixContext, root: Expr, anchor: Node): Expr[] {
  const isSettings = SETTINGS_GATEWAYS.has(callOf(root).name) && !declOf(context.project, root);
  const next = canTravel(context, root) && !isSettings ? undefined : nextStep(context.project, root, anchor);
  return next ? [root, ...stepsFrom(context, next, anchor)] : [root];
}

/** `conf.get("job.size")` and `job.getSize` are both a size. With its holder's name, if another has taken that. */
function labelsFor(steps: Expr[]): string[] {
  const calls = steps.map(callOf);
  const [key] = calls.at(-1)?.argLists.flat() ?? [];
  const names = calls
    .filter(({ name }, index) => index === 0 || !BLAND_GETTERS.has(name))
    .map(({ name }) => name.replace(/^get(?=[A-Z])/, ""));
  if (key && isReference(key)) names.push(`${key.name.replace(/_?key$/i, "")} value`);
  else if (key?.kind === "literal" && key.type === "String") names.push(textOf(key));
  return [names.slice(-1).join(), names.slice(-2).join(" ")];
}

function nullHolder({ project, finding }: FixContext, holders: Expr[], read: Expr, place: Node): string | undefined {
  const isThere = (holder: Expr): boolean => {
    const decl = declOf(project, holder);
    if (decl && whyUninitialized(project, decl, place)) return false;
    const isFilled = decl !== undefined && isVar(decl) && isFilledBefore(project, decl, finding.site);
    return isFilled || isSafeReceiver(project, holder, place);
  };
  const nullable = holders.find((holder) => !isThere(holder));
  return nullable && `\`${sourceOf(read)}\` would be read even when \`${sourceOf(nullable)}\` is null`;
}

function readThrough(context: FixContext, root: Name | Select, anchor: Node): FixResult {
  const { project, analysis } = context;
  const chain = stepsFrom(context, root, anchor);
  // Hadoop's settings can travel whole, if no part of them can.
  const wrapped = context.lastResort ? chain.findIndex((step) => isHadoopSettings(project, step)) : -1;
  const steps = wrapped < 0 ? chain : chain.slice(0, wrapped + 1);
  const read = steps.at(-1) as Expr;
  const wrapper = wrapped < 0 ? undefined : wrapperFor(project, read);
  const type = typeOf(project, read);
  if (
    (read === root && !wrapper) ||
    DRIVER_ONLY.has(sparkKind(project, type)) ||
    hasDependentTypes(project, read, type)
  )
    return undefined;
  if (read.parent.kind === "extractor" && !isStablePath(project, read)) return undefined;
  if (assignmentAt(read))
    return refuse(
      `the closure assigns to \`${sourceOf(read)}\``,
      "Return the value from the job, or use an accumulator.",
    );

  const args = steps.flatMap((step) => callOf(step).argLists.flat());
  const decls = [...steps, ...args].flatMap((step) => declOf(project, step) ?? []).filter((decl) => !isObject(decl));
  const hazards = decls.map((decl) => evaluationHazard(context, read, decl, anchor));
  const holder = declOf(project, root);
  const differs = holder && context.finding.level === "info" ? whyTaskDiffers(context, root, holder) : undefined;
  const refusal = differs ?? hazards.find((hazard) => hazard.refusal)?.refusal;
  if (refusal) return refusal;

  const getters = steps.filter((step) => !declOf(project, step));
  const settings = [...getters, ...steps.filter((step) => isOptionRead(project, step))];
  const inputs = decls.flatMap((decl) => readEffects(project, decl).reads);
  const isRepeatable = getters.every((getter) => changesToSetting(project, getter).length === 0);
  const failureAt = (place: Node): string | undefined =>
    [
      ...hazards.map(({ failure }) => failure),
      nullHolder(context, wrapper ? steps : steps.slice(0, -1), read, place),
      ...settings.map((getter) => missingSetting(context, getter, anchor)),
    ].find(Boolean);
  const made = hoist(context, {
    read,
    anchor,
    labels: labelsFor(steps),
    inputs,
    isTotal: false,
    isRepeatable,
    failureAt,
    wrapper,
  });
  if (isRefusal(made)) return made;
  const risk = [
    ...hazards.map((hazard) => hazard.risk),
    made.risk,
    wrapper && wrappingRisk(context, read),
    ...getters.map((getter) => getterRisk(context, getter, made.place.node)),
  ].find(Boolean);
  const edits = [...made.edits, substitution(read, made.name)];
  if (wrapper) return fixBy("hoist-value", `wrap \`${sourceOf(read)}\` in a ${simpleName(wrapper)}`, edits, risk);
  return {
    ...fixBy("hoist-value", `read \`${sourceOf(read)}\` on the driver`, edits, risk),
    inherited: faultsOfValue(analysis, read),
  };
}

/** The `Key` of `conf.get(Key)` leaves the closure with that whole read. */
function readAsArgument(context: FixContext, argument: Expr, anchor: Node): FixResult {
  const call = callTaking(argument);
  const root = call && call.kind !== "parent" ? chainRoot(call) : undefined;
  const holder = root?.kind === "name" ? declOf(context.project, root) : undefined;
  if (root?.kind !== "name" || !holder || contains(anchor, holder)) return undefined;
  return stepsFrom(context, root, anchor).includes(call as Expr) ? readThrough(context, root, anchor) : undefined;
}

export const hoistValue: Transform = {
  id: "hoist-value",

  need(need, context) {
    const { node, decl, how } = need.use;
    const isHolder =
      decl !== undefined && (isValue(decl) || (decl.kind === "def" && decl.paramLists.length === 0) || isObject(decl));
    if (how !== "named" || !isHolder || !isReference(node) || (isVar(decl) && assignmentAt(node))) return undefined;
    return readThrough(context, node, anchorOf(need)) ?? readAsArgument(context, node, anchorOf(need));
  },

  finding(context) {
    const { rule, site } = context.finding;
    const uses = rule === "driver-only-value" ? handleUses(context.project, site) : [];
    const reads = uses.map(({ access: { node, callable } }) =>
      callable.closure && !callable.from ? readThrough(context, node, callable.closure.node) : undefined,
    );
    return reads.length > 0 ? allOf(reads) : undefined;
  },
};
