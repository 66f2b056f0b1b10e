/** When a closure reads only `options.limit`, and `options` does not serialize, the value can travel without its holder. */
import { isStablePath } from "../src/analysis/capture/closure.js";
import { isConditional } from "../src/analysis/execution.js";
import { handleUses } from "../src/analysis/rules/driver-only-value.js";
import { Weight, weightOf } from "../src/analysis/serialization/faults.js";
import { faultsOfValue } from "../src/analysis/serialization/judge.js";
import { callOf, wholeCall } from "../src/model/calls.js";
import { type Decl, initializerOf, isObject, isValue, isVar } from "../src/model/declarations.js";
import { sparkKind } from "../src/model/library-calls.js";
import { argumentsFor, assignmentAt, assignmentsTo, referencesTo } from "../src/model/references.js";
import { ancestors, isReference, nodesIn, resultOf, textOf } from "../src/model/tree.js";
import { libraryName } from "../src/model/types.js";
import { resolveReference, typeOf } from "../src/model/typing.js";
import { CONTEXT_CONSTANTS } from "../src/spark/handles.js";
import { CONFIGURING_METHODS, SETTING_READERS } from "../src/spark/purity.js";
import type { Expr, Name, Node, Select } from "../src/syntax/ast.js";
import { readEffects } from "./support/effects.js";
import { anchorOf, evaluationRisk, hasDependentTypes, hoist, substitution } from "./support/hoisting.js";
import { mayChangeMeanwhile } from "./support/stability.js";
import { type Attempt, allOf, cure, isRefusal, type Job, refuse, type Transform } from "./support/transform.js";

/** One step along `a.b.c`: a member of the project's, or a library's getter with constant arguments. */
function nextStep({ project }: Job, holder: Expr): Expr | undefined {
  const { parent } = holder;
  const isOption = libraryName(typeOf(project, holder)).endsWith("ScallopOption");
  if (isOption && parent.kind === "apply" && parent.callee === holder) return parent;
  if (parent.kind !== "select") return undefined;
  const { decl } = resolveReference(project, parent);
  const whole = wholeCall(parent);
  const hasConstantArgs = callOf(whole)
    .argLists.flat()
    .every((arg) => arg.kind === "literal");
  if (decl)
    return isValue(decl)
      ? parent
      : decl.kind === "def" && hasConstantArgs && callOf(whole).argLists.length === decl.paramLists.length
        ? whole
        : undefined;
  const kind = sparkKind(project, typeOf(project, holder));
  const isReader =
    kind === "SparkContext"
      ? CONTEXT_CONSTANTS.has(parent.name)
      : kind === "Dataset"
        ? /^(columns|schema)$/.test(parent.name)
        : SETTING_READERS.test(parent.name);
  const isMethodValue = whole === parent && /^(get|apply)/.test(parent.name) && parent.parent.kind === "apply";
  return isReader && hasConstantArgs && !isMethodValue ? (kind ? parent : whole) : undefined;
}

function isNull(expr: Expr | undefined): boolean {
  return (
    expr !== undefined &&
    nodesIn(expr).some(
      (node) =>
        node.kind === "literal" && node.type === "Null" && (node === resultOf(expr) || node.parent.kind === "if"),
    )
  );
}

/** Whether the project ever gives the holder null, or looks whether it is. */
function mayBeNull({ project }: Job, decl: Decl): boolean {
  const given = decl.kind === "param" ? argumentsFor(project, decl).args : [initializerOf(decl)];
  const assigned = assignmentsTo(project, decl).map((node) => (node.kind === "assign" ? node.value : undefined));
  const isIndirect = given.some(
    (value) =>
      value &&
      /\b(null|orNull)\b/.test(
        isReference(value)
          ? textOf(initializerOf(resolveReference(project, value).decl ?? decl) ?? value)
          : value.kind === "new"
            ? ""
            : textOf(value),
      ),
  );
  return isIndirect || [...given, ...assigned].some(isNull);
}

function isGuardedAgainstNull(place: Node, name: string): boolean {
  const test = new RegExp(`\\b${name}\\s*(==|!=|eq|ne)\\s*null|null\\s*(==|!=)\\s*${name}\\b`);
  return ancestors(place).some((at) => at.kind === "if" && test.test(textOf(at.condition)));
}

function readThrough(job: Job, root: Name | Select, anchor: Node): Attempt {
  const { project, analysis, finding } = job;
  const isDriverOnly = finding.rule === "driver-only-value";
  const steps: Expr[] = [root];
  for (
    let last: Expr = root;
    (isDriverOnly && last === root) || weightOf(faultsOfValue(analysis, last)) >= Weight.Doubt;
    last = steps.at(-1) as Expr
  ) {
    const next = nextStep(job, last);
    if (!next) break;
    steps.push(next);
  }
  const read = steps.at(-1) as Expr;
  if (read === root || (read.parent.kind === "extractor" && !isStablePath(project, read))) return undefined;
  if (assignmentAt(read))
    return refuse(
      `the closure assigns to \`${textOf(read)}\``,
      "Return the value from the job, or use an accumulator.",
    );
  if (hasDependentTypes(job, typeOf(project, read))) return undefined;
  const heads = steps.map((step) => callOf(step).head as Name | Select);
  const decls = heads.flatMap((head) => resolveReference(project, head).decl ?? []).filter((decl) => !isObject(decl));
  const risks = [...new Set(decls)].map((decl) => evaluationRisk(job, read, decl, anchor));
  const refusal = risks.find((risk) => typeof risk === "object");
  if (refusal) return refusal;

  const inputs = decls.flatMap((decl) => readEffects(project, decl).reads);
  const constant = callOf(read).argLists[0]?.[0];
  const label =
    constant && !resolveReference(project, heads.at(-1) as Select).decl
      ? textOf(constant)
      : (heads.findLast((head) => !/^(get|apply|value|toString|toOption|getOrElse)$/.test(head.name))?.name ??
        root.name);
  const made = hoist(job, { read, anchor, label, inputs, isTotal: false });
  if (isRefusal(made)) return made;

  const isLibraryRead = heads.some((head) => !resolveReference(project, head).decl) && !isDriverOnly;
  const isSometimes = isConditional(project, read, anchor);
  const holders = decls.filter((decl) => isValue(decl) && (decl !== decls.at(-1) || isLibraryRead));
  const nullable = holders.find(
    (decl) => mayBeNull(job, decl) && (isSometimes || !isGuardedAgainstNull(made.place.node, decl.name)),
  );
  const changes = isLibraryRead
    ? holders
        .flatMap((decl) => referencesTo(project, decl).certain)
        .filter(({ parent }) => parent.kind === "select" && CONFIGURING_METHODS.test(parent.name))
    : [];
  const risk =
    (risks.find(Boolean) as string | undefined) ??
    made.risk ??
    (nullable && `\`${textOf(read)}\` would be read even when \`${nullable.name}\` is null`) ??
    (isLibraryRead && isSometimes
      ? `\`${textOf(read)}\` would be read even if no record needs it, and that may throw`
      : undefined) ??
    (mayChangeMeanwhile(project, finding.site, made.place.node, changes)
      ? `\`${root.name}\` may be changed before the job runs, and the copy would keep the earlier value`
      : undefined);
  const edits = [...made.edits, substitution(read, made.name)];
  return {
    ...cure("hoist-value", `read \`${textOf(read)}\` on the driver`, edits, risk),
    inherited: faultsOfValue(analysis, read),
  };
}

export const hoistValue: Transform = {
  id: "hoist-value",

  need(need, job) {
    const { node, decl, how } = need.use;
    const isHolder =
      decl !== undefined && (isValue(decl) || (decl.kind === "def" && decl.paramLists.length === 0) || isObject(decl));
    if (how !== "named" || !isHolder || !isReference(node) || (isVar(decl) && assignmentAt(node))) return undefined;
    return readThrough(job, node, anchorOf(need));
  },

  finding(job) {
    const { rule, site } = job.finding;
    const closure = site.closure?.node;
    if (rule !== "driver-only-value" || !closure) return undefined;
    const uses = handleUses(job.project, site);
    return uses.length > 0
      ? allOf(uses.map(({ touch }) => (touch.reach.from ? undefined : readThrough(job, touch.node, closure))))
      : undefined;
  },
};
