/** When a closure reads only `options.limit`, and `options` does not serialize, the value can travel without its holder. */

import { isStablePath } from "../src/analysis/capture/closure.js";
import { handleUses } from "../src/analysis/rules/driver-only-value.js";
import { Weight, weightOf } from "../src/analysis/serialization/faults.js";
import { faultsOfValue } from "../src/analysis/serialization/judge.js";
import { callOf, callTaking, wholeCall } from "../src/model/calls.js";
import { type Decl, isObject, isStaticObject, isValue, isVar, ownerOf } from "../src/model/declarations.js";
import { sparkKind } from "../src/model/library-calls.js";
import type { Project } from "../src/model/project.js";
import { assignmentAt } from "../src/model/references.js";
import { chainRoot, contains, isReference, textOf } from "../src/model/tree.js";
import { libraryName, simpleName } from "../src/model/types.js";
import { resolveReference, typeOf } from "../src/model/typing.js";
import { isScalar } from "../src/spark/containers.js";
import { CONTEXT_CONSTANTS, DRIVER_ONLY } from "../src/spark/handles.js";
import { BLAND_GETTERS, DATASET_CONSTANTS, SETTING_READERS, SETTINGS_GATEWAYS } from "../src/spark/purity.js";
import type { DefDef, Expr, Name, Node, Select } from "../src/syntax/ast.js";
import { evaluationHazard, hasDependentTypes, whyTaskDiffers } from "./support/copy-hazards.js";
import { isInert, omittedDefaults, readEffects } from "./support/effects.js";
import { anchorOf, hoist, mayBeMethod, meansSameAt, sourceOf, substitution } from "./support/hoisting.js";
import { isFilledBefore, isSafeReceiver } from "./support/nullness.js";
import {
  getterRisk,
  isHadoopSettings,
  isOptionRead,
  missingSetting,
  wrapperFor,
  wrappingRisk,
} from "./support/settings.js";
import { whyUninitialized } from "./support/stability.js";
import { type Attempt, allOf, cure, isRefusal, type Job, refuse, type Transform } from "./support/transform.js";
import { changesToSetting } from "./support/writes.js";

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
  const isPlain = isScalar(libraryName(typeOf(project, arg))) && isInert(readEffects(project, decl));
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

function canTravel({ project, analysis }: Job, value: Expr): boolean {
  const isHandle = DRIVER_ONLY.has(sparkKind(project, typeOf(project, value)));
  return !isHandle && weightOf(faultsOfValue(analysis, value)) < Weight.Doubt;
}

/** `a`, `a.b` and so on, up to the first that can travel, or as far as the chain can be followed. */
function stepsFrom(job: Job, root: Expr, anchor: Node): Expr[] {
  const isSettings = SETTINGS_GATEWAYS.has(callOf(root).name) && !declOf(job.project, root);
  const next = canTravel(job, root) && !isSettings ? undefined : nextStep(job.project, root, anchor);
  return next ? [root, ...stepsFrom(job, next, anchor)] : [root];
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

function nullHolder({ project, finding }: Job, holders: Expr[], read: Expr, place: Node): string | undefined {
  const isThere = (holder: Expr): boolean => {
    const decl = declOf(project, holder);
    if (decl && whyUninitialized(project, decl, place)) return false;
    const isFilled = decl !== undefined && isVar(decl) && isFilledBefore(project, decl, finding.site);
    return isFilled || isSafeReceiver(project, holder, place);
  };
  const nullable = holders.find((holder) => !isThere(holder));
  return nullable && `\`${sourceOf(read)}\` would be read even when \`${sourceOf(nullable)}\` is null`;
}

function readThrough(job: Job, root: Name | Select, anchor: Node): Attempt {
  const { project, analysis } = job;
  const chain = stepsFrom(job, root, anchor);
  // Hadoop's settings can travel whole, if no part of them can.
  const wrapped = job.lastResort ? chain.findIndex((step) => isHadoopSettings(project, step)) : -1;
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
  const hazards = decls.map((decl) => evaluationHazard(job, read, decl, anchor));
  const holder = declOf(project, root);
  const differs = holder && job.finding.level === "info" ? whyTaskDiffers(job, root, holder) : undefined;
  const refusal = differs ?? hazards.find((hazard) => hazard.refusal)?.refusal;
  if (refusal) return refusal;

  const getters = steps.filter((step) => !declOf(project, step));
  const settings = [...getters, ...steps.filter((step) => isOptionRead(project, step))];
  const inputs = decls.flatMap((decl) => readEffects(project, decl).reads);
  const isRepeatable = getters.every((getter) => changesToSetting(project, getter).length === 0);
  const failureAt = (place: Node): string | undefined =>
    [
      ...hazards.map(({ failure }) => failure),
      nullHolder(job, wrapper ? steps : steps.slice(0, -1), read, place),
      ...settings.map((getter) => missingSetting(job, getter, anchor)),
    ].find(Boolean);
  const made = hoist(job, {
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
    wrapper && wrappingRisk(job, read),
    ...getters.map((getter) => getterRisk(job, getter, made.place.node)),
  ].find(Boolean);
  const edits = [...made.edits, substitution(read, made.name)];
  if (wrapper) return cure("hoist-value", `wrap \`${sourceOf(read)}\` in a ${simpleName(wrapper)}`, edits, risk);
  return {
    ...cure("hoist-value", `read \`${sourceOf(read)}\` on the driver`, edits, risk),
    inherited: faultsOfValue(analysis, read),
  };
}

/** The `Key` of `conf.get(Key)` leaves the closure with that whole read. */
function readAsArgument(job: Job, argument: Expr, anchor: Node): Attempt {
  const call = callTaking(argument);
  const root = call && call.kind !== "parent" ? chainRoot(call) : undefined;
  const holder = root?.kind === "name" ? declOf(job.project, root) : undefined;
  if (root?.kind !== "name" || !holder || contains(anchor, holder)) return undefined;
  return stepsFrom(job, root, anchor).includes(call as Expr) ? readThrough(job, root, anchor) : undefined;
}

export const hoistValue: Transform = {
  id: "hoist-value",

  need(need, job) {
    const { node, decl, how } = need.use;
    const isHolder =
      decl !== undefined && (isValue(decl) || (decl.kind === "def" && decl.paramLists.length === 0) || isObject(decl));
    if (how !== "named" || !isHolder || !isReference(node) || (isVar(decl) && assignmentAt(node))) return undefined;
    return readThrough(job, node, anchorOf(need)) ?? readAsArgument(job, node, anchorOf(need));
  },

  finding(job) {
    const { rule, site } = job.finding;
    const uses = rule === "driver-only-value" ? handleUses(job.project, site) : [];
    const reads = uses.map(({ touch: { node, reach } }) =>
      reach.closure && !reach.from ? readThrough(job, node, reach.closure.node) : undefined,
    );
    return reads.length > 0 ? allOf(reads) : undefined;
  },
};
