/** A closure that reads a member holds the whole instance. One that reads a local copy holds only the value. */
import { capturesOf, isLifted } from "../src/analysis/capture/captures.js";
import { closureOf } from "../src/analysis/capture/closure.js";
import { isFunctionLiteral, isLazy } from "../src/analysis/execution.js";
import { handleUses } from "../src/analysis/rules/driver-only-value.js";
import { Weight, weightOf } from "../src/analysis/serialization/faults.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { taskCodeOf, trailTo } from "../src/analysis/task-code.js";
import { type Decl, initializerOf, isStaticObject, isValue, ownerOf } from "../src/model/declarations.js";
import { overridesOf } from "../src/model/hierarchy.js";
import { sparkKind } from "../src/model/library-calls.js";
import { isExpr, isReference, nodesIn } from "../src/model/tree.js";
import { libraryName } from "../src/model/types.js";
import { resolveReference, typeOfDecl } from "../src/model/typing.js";
import { isScalar } from "../src/spark/containers.js";
import { DRIVER_ONLY } from "../src/spark/handles.js";
import { LAZY_SEQUENCES } from "../src/spark/purity.js";
import type { Name, Node, Select } from "../src/syntax/ast.js";
import { anchorOf, hoistDeclared, substitution } from "./support/hoisting.js";
import { mayTravel } from "./support/task-hazards.js";
import { type Attempt, allOf, cure, isCure, isRefusal, type Job, refuse, type Transform } from "./support/transform.js";

/** Such a value would lead back to itself through its instance, and a lambda that does so cannot be read back. */
function holdsInstance({ project, analysis }: Job, decl: Decl): boolean {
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

function copy(job: Job, read: Name | Select, decl: Decl, anchor: Node): Attempt {
  if (DRIVER_ONLY.has(sparkKind(job.project, typeOfDecl(job.project, decl)))) {
    return refuse(
      `\`${decl.name}\` works only on the driver, and so would a copy`,
      "Join with the data, or collect and broadcast it.",
    );
  }
  const faults = faultsOfRead(job.analysis, decl);
  const owner = ownerOf(decl);
  // A job that works must not start to ship a value of which nothing is known.
  const isNotShippedToday = owner !== undefined && (isStaticObject(owner) || decl.kind === "def");
  if (isNotShippedToday && job.finding.level !== "error" && weightOf(faults) >= Weight.Opaque) {
    return refuse(
      `it is not certain that \`${decl.name}\` serializes`,
      "Leave it as it is: the task does not need a copy.",
    );
  }
  if (owner && weightOf(faults) < Weight.Doubt && holdsInstance(job, decl)) {
    return refuse(
      `\`${decl.name}\` holds the instance itself, so a copy would gain nothing`,
      `Copy the members that \`${decl.name}\` reads into local vals, inside its initializer.`,
    );
  }
  const made = hoistDeclared(job, read, decl, anchor);
  if (isRefusal(made)) return made;
  const edits = [...made.edits, substitution(read, made.name)];
  return { ...cure("hoist-member", `copy \`${decl.name}\` into a local val`, edits, made.risk), inherited: faults };
}

/** A task cannot compute `lazy val lookup = sc.broadcast(…)`, but it can use the result. */
function forceOnDriver(job: Job, closure: Node): Attempt {
  const { project, finding } = job;
  const entries = new Set(handleUses(project, finding.site).map(({ touch }) => trailTo(touch.reach)[0]));
  const copies = [...entries].map((read) => {
    const decl = read && resolveReference(project, read).decl;
    const isOwnLazyVal = read && decl && isLazy(decl) && resolveReference(project, read).self;
    return isOwnLazyVal ? copy(job, read, decl, closure) : undefined;
  });
  return copies.length > 0 ? allOf(copies) : undefined;
}

/** The executor has another value for the member than the driver, or none. */
function copyDriverValue(job: Job, closure: Node): Attempt {
  const { touch, site, rule, level } = job.finding;
  const decl = touch?.ref.decl;
  if ((rule !== "differs-on-cluster" && rule !== "null-on-executor") || !decl || touch.reach.from) return undefined;
  const reads = taskCodeOf(job.project, site).touches.filter(({ ref, reach }) => ref.decl === decl && !reach.from);
  const attempt = allOf(reads.map(({ node }) => copy(job, node, decl, closure)));
  if (!isCure(attempt) || rule !== "null-on-executor" || level === "error") return attempt;
  const risk = `tasks would see the driver's \`${decl.name}\` instead of null or zero, which may change the result`;
  return { ...attempt, risks: [...attempt.risks, risk] };
}

export const hoistMember: Transform = {
  id: "hoist-member",

  need(need, job) {
    const { node, decl, how, self, local, imported } = need.use;
    if (how !== "named" || !decl || !isReference(node)) return undefined;
    const isPlainLocal = local !== undefined && !imported;
    // A copy of a local helps only where a class or function in between has to hold it.
    if (isPlainLocal && (isLifted(local) || need.isHeldDirectly)) return undefined;
    const isReadable =
      isValue(decl) || (decl.kind === "def" && decl.typeParams.length === 0 && decl.paramLists.length === 0);
    return isReadable && (self || local) ? copy(job, node, decl, anchorOf(need)) : undefined;
  },

  finding(job) {
    const closure = job.finding.site.closure?.node;
    if (!closure) return undefined;
    return job.finding.rule === "driver-only-value" ? forceOnDriver(job, closure) : copyDriverValue(job, closure);
  },
};
