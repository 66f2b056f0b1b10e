/** A closure that reads a member holds the whole instance. One that reads a local copy holds only the value. */

import { capturesOf, isLifted } from "../src/analysis/capture/captures.js";
import { Confidence, confidenceOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { isScalar } from "../src/catalog/containers.js";
import { DRIVER_ONLY } from "../src/catalog/handles.js";
import { LAZY_SEQUENCES } from "../src/catalog/purity.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { anchorOf, hoistDeclared, substitution } from "../src/fix/hoisting.js";
import { allOf, type FixContext, type FixResult, fixBy, isFix, type Transform } from "../src/fix/transform.js";
import { closureOf } from "../src/flow/closure.js";
import { isFunctionLiteral, isLazy } from "../src/flow/execution.js";
import { taskCodeOf, trailTo } from "../src/flow/task-code.js";
import { mayTravel } from "../src/flow/task-hazards.js";
import { handleUses } from "../src/rules/driver-only-value.js";
import { type Decl, initializerOf, isStaticObject, isValue, ownerOf } from "../src/semantic/declarations.js";
import { overridesOf } from "../src/semantic/hierarchy.js";
import { sparkKind } from "../src/semantic/library-calls.js";
import { libraryName } from "../src/semantic/types.js";
import { resolveReference, typeOfDecl } from "../src/semantic/typing.js";
import type { Name, Node, Select } from "../src/syntax/ast.js";
import { isExpr, isReference, nodesIn } from "../src/syntax/tree.js";

/** Such a value would lead back to itself through its instance, and a lambda that does so cannot be read back. */
function holdsInstance({ project, analysis }: FixContext, decl: Decl): boolean {
  const sources = new Set([decl, ...overridesOf(project, decl)]);
  for (const source of sources) {
    const value = initializerOf(source);
    const type = libraryName(typeOfDecl(project, source));
    if (!value || isScalar(type)) continue;
    const isLazySequence = LAZY_SEQUENCES.has(type);
    for (const node of nodesIn(value)) {
      const isKept = isExpr(node) && (mayTravel(project, node) || (isLazySequence && isFunctionLiteral(node)));
      const closure = isKept ? closureOf(project, node, false) : undefined;
      if (closure && capturesOf(analysis, closure).held.some(({ held }) => held.is === "this")) return true;
      const next = isReference(node) ? resolveReference(project, node) : undefined;
      if (next?.self && next.decl && isValue(next.decl)) sources.add(next.decl);
    }
  }
  return false;
}

function copy(context: FixContext, read: Name | Select, decl: Decl, anchor: Node): FixResult {
  if (DRIVER_ONLY.has(sparkKind(context.project, typeOfDecl(context.project, decl)))) {
    return refuse(
      `\`${decl.name}\` works only on the driver, and so would a copy`,
      "Join with the data, or collect and broadcast it.",
    );
  }
  const faults = faultsOfRead(context.analysis, decl);
  const owner = ownerOf(decl);
  // A job that works must not start to ship a value of which nothing is known.
  const isNotShippedToday = owner !== undefined && (isStaticObject(owner) || decl.kind === "def");
  if (isNotShippedToday && context.finding.level !== "error" && confidenceOf(faults) >= Confidence.Opaque) {
    return refuse(
      `it is not certain that \`${decl.name}\` serializes`,
      "Leave it as it is: the task does not need a copy.",
    );
  }
  if (owner && confidenceOf(faults) < Confidence.Possible && holdsInstance(context, decl)) {
    return refuse(
      `\`${decl.name}\` holds the instance itself, so a copy would gain nothing`,
      `Copy the members that \`${decl.name}\` reads into local vals, inside its initializer.`,
    );
  }
  const made = hoistDeclared(context, read, decl, anchor);
  if (isRefusal(made)) return made;
  const edits = [...made.edits, substitution(read, made.name)];
  return { ...fixBy("hoist-member", `copy \`${decl.name}\` into a local val`, edits, made.risk), inherited: faults };
}

/** A task cannot compute `lazy val lookup = sc.broadcast(…)`, but it can use the result. */
function forceOnDriver(context: FixContext, closure: Node): FixResult {
  const { project, finding } = context;
  const entries = new Set(handleUses(project, finding.site).map(({ access }) => trailTo(access.callable)[0]));
  const copies = [...entries].map((read) => {
    const decl = read && resolveReference(project, read).decl;
    const isOwnLazyVal = read && decl && isLazy(decl) && resolveReference(project, read).self;
    return isOwnLazyVal ? copy(context, read, decl, closure) : undefined;
  });
  return copies.length > 0 ? allOf(copies) : undefined;
}

/** The executor has another value for the member than the driver, or none. */
function copyDriverValue(context: FixContext, closure: Node): FixResult {
  const { access, site, rule, level } = context.finding;
  const decl = access?.ref.decl;
  if ((rule !== "differs-on-cluster" && rule !== "null-on-executor") || !decl || access.callable.from) return undefined;
  const reads = taskCodeOf(context.project, site).accesses.filter(
    ({ ref, callable }) => ref.decl === decl && !callable.from,
  );
  const attempt = allOf(reads.map(({ node }) => copy(context, node, decl, closure)));
  if (!isFix(attempt) || rule !== "null-on-executor" || level === "error") return attempt;
  const risk = `tasks would see the driver's \`${decl.name}\` instead of null or zero, which may change the result`;
  return { ...attempt, risks: [...attempt.risks, risk] };
}

export const hoistMember: Transform = {
  id: "hoist-member",

  need(need, context) {
    const { node, decl, how, self, local, imported } = need.use;
    if (how !== "named" || !decl || !isReference(node)) return undefined;
    const isPlainLocal = local !== undefined && !imported;
    // A copy of a local helps only where a class or function in between has to hold it.
    if (isPlainLocal && (isLifted(local) || need.isHeldDirectly)) return undefined;
    const isReadable =
      isValue(decl) || (decl.kind === "def" && decl.typeParams.length === 0 && decl.paramLists.length === 0);
    return isReadable && (self || local) ? copy(context, node, decl, anchorOf(need)) : undefined;
  },

  finding(context) {
    const closure = context.finding.site.closure?.node;
    if (!closure) return undefined;
    return context.finding.rule === "driver-only-value"
      ? forceOnDriver(context, closure)
      : copyDriverValue(context, closure);
  },
};
