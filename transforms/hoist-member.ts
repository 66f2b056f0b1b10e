/** A closure that reads a member holds the whole instance. One that reads a local copy holds only the value. */

import { capturesOf, isLifted } from "../src/analysis/capture/captures.js";
import { Confidence, confidenceOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { handleUses } from "../src/analysis/task/handles.js";
import { isScalar } from "../src/catalog/containers.js";
import { LAZY_SEQUENCES } from "../src/catalog/purity.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { substitution } from "../src/fix/edit/spelling.js";
import { allOf, type FixContext, type FixResult, fixOf, type Transform, withRisk } from "../src/fix/transform.js";
import { closureOf } from "../src/flow/closure.js";
import { isFunctionLiteral, isLazy } from "../src/flow/execution.js";
import { mayTravel } from "../src/flow/in-task.js";
import { isDriverOnly, isParameterless, suppliersOf, typeNameOf } from "../src/flow/lookups.js";
import { taskCodeOf, trailTo } from "../src/flow/task-code.js";
import { type Decl, initializerOf, isStaticObject, isValue, ownerOf } from "../src/semantic/declarations.js";
import { resolveReference } from "../src/semantic/typing.js";
import type { Name, Node, Select } from "../src/syntax/ast.js";
import { isExpr, isReference, nodesIn } from "../src/syntax/tree.js";
import { hoistDeclared } from "./hoist/hoisting.js";

/** Such a value would lead back to itself through its instance, and a lambda that does so cannot be read back. */
function holdsInstance({ project, analysis }: FixContext, decl: Decl): boolean {
  const holdsThis = (node: Node, isLazySequence: boolean): boolean => {
    const isKept = isExpr(node) && (mayTravel(project, node) || (isLazySequence && isFunctionLiteral(node)));
    const closure = isKept ? closureOf(project, node, false) : undefined;
    return closure !== undefined && capturesOf(analysis, closure).held.some(({ held }) => held.is === "this");
  };
  const sources = new Set(suppliersOf(project, decl));
  for (const source of sources) {
    const [value, type] = [initializerOf(source), typeNameOf(project, source)];
    const nodes = value && !isScalar(type) ? nodesIn(value) : [];
    if (nodes.some((node) => holdsThis(node, LAZY_SEQUENCES.has(type)))) return true;
    for (const next of nodes.filter(isReference).map((node) => resolveReference(project, node)))
      if (next.self && next.decl && isValue(next.decl)) sources.add(next.decl);
  }
  return false;
}

function copy(context: FixContext, read: Name | Select, decl: Decl, anchor: Node): FixResult {
  if (isDriverOnly(context.project, decl))
    return refuse(
      `\`${decl.name}\` works only on the driver, and so would a copy`,
      "Read what the task needs from it on the driver, into a local val or a broadcast.",
    );
  const faults = faultsOfRead(context.analysis, decl);
  const owner = ownerOf(decl);
  // A job that works must not start to ship a value of which nothing is known.
  const isNotShippedToday = owner !== undefined && (isStaticObject(owner) || decl.kind === "def");
  if (isNotShippedToday && context.finding.level !== "error" && confidenceOf(faults) >= Confidence.Opaque)
    return refuse(
      `it is not certain that \`${decl.name}\` serializes`,
      "Leave it as it is: the task does not need a copy.",
    );
  if (owner && confidenceOf(faults) < Confidence.Possible && holdsInstance(context, decl))
    return refuse(
      `\`${decl.name}\` holds the instance itself, so a copy would gain nothing`,
      `Copy the members that \`${decl.name}\` reads into local vals, inside its initializer.`,
    );
  const made = hoistDeclared(context, read, decl, anchor);
  if (isRefusal(made)) return made;
  const edits = [...made.edits, substitution(read, made.name)];
  return fixOf(`copy \`${decl.name}\` into a local val`, edits, made.risk, faults);
}

/** A task cannot compute `lazy val lookup = sc.broadcast(…)`, but it can use the result. */
function forceOnDriver(context: FixContext): FixResult {
  const { project } = context;
  const { site } = context.finding;
  const entries = new Set(handleUses(project, site).map(({ access }) => trailTo(access.callable)[0]));
  const copies = [...entries].map((read) => {
    if (!read || !site.closure) return undefined;
    const { decl, self } = resolveReference(project, read);
    return decl && self && isLazy(decl) ? copy(context, read, decl, site.closure.node) : undefined;
  });
  return allOf(copies);
}

/** The executor has another value for the member than the driver, or none. */
function copyDriverValue(context: FixContext): FixResult {
  const { access, site } = context.finding;
  const [decl, closure] = [access?.ref.decl, site.closure?.node];
  if (!decl || !closure || access?.callable.from) return undefined;
  const { accesses } = taskCodeOf(context.project, site);
  const reads = accesses.filter(({ ref, callable }) => ref.decl === decl && !callable.from);
  return allOf(reads.map(({ node }) => copy(context, node, decl, closure)));
}

export const hoistMember: Transform = {
  id: "hoist-member",

  capturedUse(captured, context) {
    const { node, decl, how, self, local, imported } = captured.use;
    if (how !== "named" || !decl || !isReference(node)) return undefined;
    const isPlainLocal = local !== undefined && !imported;
    // A copy of a local helps only where a class or function in between has to hold it.
    if (isPlainLocal && (isLifted(local) || captured.isHeldDirectly)) return undefined;
    return isParameterless(decl) && (self || local) ? copy(context, node, decl, captured.anchor) : undefined;
  },

  rules: {
    "driver-only-value": forceOnDriver,
    "differs-on-cluster": copyDriverValue,
    "null-on-executor"(context) {
      const { access, level } = context.finding;
      const risk = `tasks would see the driver's \`${access?.ref.decl?.name}\` instead of null or zero, which may change the result`;
      return withRisk(copyDriverValue(context), level === "error" ? undefined : risk);
    },
  },
};
