/** Reading a value on the driver, into a local val, where a closure used to read it in the task. */
import { isConditional, isLazy } from "../../src/analysis/execution.js";
import { transientReads } from "../../src/analysis/rules/null-on-executor.js";
import { isMarked, writtenClasses } from "../../src/analysis/serialization/instances.js";
import { earliest, Timing } from "../../src/analysis/serialization/timing.js";
import type { Refusal } from "../../src/engine/types.js";
import {
  type Decl,
  declarationsIn,
  definitionOf,
  has,
  initializerOf,
  isStatic,
  isStaticObject,
  isValue,
  isVar,
  ownerOf,
} from "../../src/model/declarations.js";
import { findMember, linearization, overridesOf } from "../../src/model/hierarchy.js";
import { sparkKind } from "../../src/model/library-calls.js";
import { assignmentAt, referencesTo } from "../../src/model/references.js";
import { lookUp } from "../../src/model/scope.js";
import { chainRoot, enclosingClass, fileOf, isReference, textOf } from "../../src/model/tree.js";
import { libraryName, type Type } from "../../src/model/types.js";
import { resolveReference, typeOfDecl } from "../../src/model/typing.js";
import { containerKind, isMutable, isScalar } from "../../src/spark/containers.js";
import type { Expr, Name, Node, Select } from "../../src/syntax/ast.js";
import { effectsOf, isInert, readEffects } from "./effects.js";
import { replace } from "./layout.js";
import { capitalized } from "./names.js";
import { define, type Place, placeBefore } from "./placement.js";
import { whyStale, whyUninitialized } from "./stability.js";
import { type Edit, isRefusal, type Job, type Need, refuse } from "./transform.js";

export interface Copy {
  name: string;
  /** The new val. The reads are still to be replaced. */
  edits: Edit[];
  risk?: string;
  place: Place;
}

/** What a copy has to precede: the closure, or the local def that has the use. */
export function anchorOf({ use, holder }: Need): Node {
  const last = use.through.at(-1);
  return last ? definitionOf(last) : holder;
}

/** A lower-case name in a pattern would bind instead of compare. */
export function substitution(read: Node, name: string): Edit {
  return replace(read, read.parent.kind === "stable-pattern" ? `\`${name}\`` : name);
}

function isImmutable({ project }: Job, type: Type): boolean {
  const name = libraryName(type);
  if (
    isScalar(name) ||
    name === "scala.util.matching.Regex" ||
    /^(Broadcast|Accumulator)$/.test(sparkKind(project, type) ?? "")
  )
    return true;
  if (type.is === "class") return has(type.decl, "case") && !declarationsIn(type.decl).all.some(isVar);
  return containerKind(name) !== undefined && !isMutable(name);
}

/** Why a task is meant to see something else than the driver does. */
function whyTaskDiffers(job: Job, node: Name | Select, decl: Decl): Refusal | undefined {
  const { project, analysis, finding } = job;
  const owner = ownerOf(decl);
  const self = resolveReference(project, node).self ?? owner;
  if (!owner || !self) return undefined;
  const value = initializerOf(decl);
  if (isStaticObject(self)) {
    const type = typeOfDecl(project, decl);
    const isDriverMade =
      /^(Broadcast|Accumulator)$/.test(sparkKind(project, type) ?? "") || finding.rule === "differs-on-cluster";
    if (isImmutable(job, type) && (isDriverMade || !value || !effectsOf(project, value).acts)) return undefined;
    return refuse(
      `each executor has its own \`${decl.name}\`, and a copy of the driver's might not be the same`,
      `Leave it, or move \`${decl.name}\` to an object that is sure to stay top level.`,
    );
  }
  if (!isMarked(analysis, self)) return undefined;
  const isReset =
    !writtenClasses(analysis, self).includes(owner) && linearization(project, self).includes(owner) && isValue(decl);
  const isConstantValue =
    value !== undefined &&
    !isVar(decl) &&
    isInert(effectsOf(project, value)) &&
    effectsOf(project, value).reads.length === 0;
  const isNullInTask =
    has(decl, "@transient") &&
    !isLazy(decl) &&
    finding.rule !== "null-on-executor" &&
    transientReads(project, finding.site).some(({ ref }) => ref.decl === decl);
  const isRestored = findMember(project, self, "readObject").length > 0;
  if (!isNullInTask && !isRestored && !(isReset && !isConstantValue)) return undefined;
  const why = isNullInTask
    ? "is @transient"
    : isRestored
      ? "may be set by `readObject`"
      : "belongs to a parent that is not Serializable";
  return refuse(
    `\`${decl.name}\` ${why}, so a task does not see the driver's value today`,
    `If the task should see that value, copy \`${decl.name}\` into a local val yourself.`,
  );
}

/** A type that is written `a.B` is not the same as `copyOfA.B`. */
export function hasDependentTypes({ project }: Job, type: Type): boolean {
  const members =
    type.is === "class"
      ? linearization(project, type.decl).flatMap((cls) => [...declarationsIn(cls).type.values()].flat())
      : [];
  return members.some((member) => member.kind !== "class" || !isStatic(member));
}

/** What could change if `decl` is read once, early, and not each time that a task needs it. */
export function evaluationRisk(job: Job, node: Node, decl: Decl, holder: Node): Refusal | string | undefined {
  const { project, finding } = job;
  const { acts, throws, needsDriver } = readEffects(project, decl);
  const isDef =
    [decl, ...overridesOf(project, decl)].some((one) => one.kind === "def" && one.body) ||
    (decl.kind === "def" && overridesOf(project, decl).length === 0);
  const isByName = decl.kind === "param" && decl.byName;
  if (!isDef && !isByName && ![decl, ...overridesOf(project, decl)].some(isLazy)) return undefined;
  if (acts && (isDef || isByName)) {
    return refuse(
      `\`${decl.name}\` is computed anew for each record, and may not give the same result each time`,
      `If one value will do, call it once before the closure and use that val. Otherwise move it to an object.`,
    );
  }
  if (!acts && !throws) return undefined;
  const isForced =
    !isDef &&
    earliest(
      project,
      referencesTo(project, decl).certain.filter((use) => use.end <= holder.start || use.start >= holder.end),
      finding.site,
    ) === Timing.Before;
  if (isForced || (needsDriver && !isConditional(project, node, holder))) return undefined;
  return `\`${decl.name}\` would be computed on the driver even if no record needs it${acts ? "" : ", and that may throw"}`;
}

/** A `val x = read` that is already there. */
function existingCopy({ project }: Job, read: Expr, { node, isStatement }: Place): string | undefined {
  const earlier =
    isStatement && node.parent.kind === "block" ? node.parent.statements.filter(({ end }) => end <= node.start) : [];
  const wanted = isReference(read) ? resolveReference(project, read).decl : undefined;
  for (const statement of earlier) {
    const [binding] =
      statement.kind === "val" && !statement.mutable && !statement.type && statement.modifiers.length === 0
        ? statement.patterns
        : [];
    const value = binding?.kind === "binding" ? initializerOf(binding) : undefined;
    if (binding?.kind !== "binding" || !value || !isReference(value) || !/^[a-z]\w*$/i.test(binding.name)) continue;
    const isSame =
      textOf(value).replace(/^this\./, "") === textOf(read).replace(/^this\./, "") &&
      resolveReference(project, value).decl === wanted;
    if (isSame && lookUp(project, read, binding.name, "term").decl === binding) return binding.name;
  }
  return undefined;
}

/** Whether the read would mean the same at the place. */
function meansSameAt({ project }: Job, read: Expr, { node }: Place): boolean {
  const root = chainRoot(read);
  if (root.kind === "this") return root.qualifier !== undefined || enclosingClass(root) === enclosingClass(node);
  if (root.kind !== "name") return false;
  const [there, here] = [lookUp(project, node, root.name, "term"), resolveReference(project, root)];
  return there.decl === here.decl && there.self === here.self && there.local === here.local;
}

export interface Hoist {
  read: Expr;
  anchor: Node;
  /** What the new name is made from. */
  label: string;
  /** The vals and vars whose values it depends on. */
  inputs: Decl[];
  /** It cannot fail, and does nothing but read. */
  isTotal: boolean;
}

export function hoist(job: Job, { read, anchor, label, inputs, isTotal }: Hoist): Copy | Refusal {
  const { project, names, finding } = job;
  const isFixed = isTotal && !inputs.some((decl) => isVar(decl) || whyUninitialized(project, decl, anchor));
  const place = placeBefore(project, anchor, isFixed);
  // Backticks that only made a pattern compare are not needed outside it.
  const named = read.kind === "name" && read.parent.kind === "stable-pattern" ? resolveReference(project, read) : {};
  const source =
    named.decl && !named.imported
      ? fileOf(named.decl).text.slice(named.decl.nameSpan.start, named.decl.nameSpan.end)
      : textOf(read);
  const text = source.replace(/\s*[\r\n]\s*/g, "");
  if (!place || !meansSameAt(job, read, place) || /\/[/*]/.test(text.replace(/"[^"]*"/g, ""))) {
    return refuse(
      `no val can be put before the closure here`,
      `Give the closure a method of its own, and copy \`${text}\` into a local val there.`,
    );
  }
  const existing = isFixed ? existingCopy(job, read, place) : undefined;
  if (existing) return { name: existing, edits: [], place };
  const stale = inputs.map((decl) => whyStale(project, finding.site, decl, place.node)).find(Boolean);
  if (stale && !/is a var/.test(stale))
    return refuse(
      stale,
      `Define the value before it is used, make it a lazy val or a constructor parameter, or build the RDD later.`,
    );
  const name = names.fresh(`local${capitalized(label)}`, place.node, [
    text.replace(/^this\./, ""),
    ...inputs,
    isFixed || place.node,
  ]);
  return {
    name,
    edits: define(place, name, () => `val ${name} = ${text}`),
    risk: stale && `${stale}, and the copy would keep the earlier value`,
    place,
  };
}

/** Copies a val, a var, or a def without parameters. */
export function hoistDeclared(job: Job, read: Name | Select, decl: Decl, anchor: Node): Copy | Refusal {
  const { project } = job;
  if (assignmentAt(read)?.kind === "assign" || (isVar(decl) && assignmentAt(read))) {
    return refuse(`the closure assigns to \`${decl.name}\``, "Return the value from the job, or use an accumulator.");
  }
  const differs = whyTaskDiffers(job, read, decl);
  if (differs) return differs;
  if (hasDependentTypes(job, typeOfDecl(project, decl))) {
    return refuse(
      `\`${decl.name}\` has inner types, which would not be the same for a copy`,
      `Move those types out of its class, then copy \`${decl.name}\` into a local val.`,
    );
  }
  const risk = evaluationRisk(job, read, decl, anchor);
  if (typeof risk === "object") return risk;
  const effects = readEffects(project, decl);
  const isPlainRead = effects.reads.includes(decl);
  const { imported } = resolveReference(project, read);
  const copy = hoist(job, {
    read,
    anchor,
    label: decl.name,
    inputs: effects.reads,
    isTotal: (isPlainRead || isInert(effects)) && !imported,
  });
  return isRefusal(copy) ? copy : { ...copy, risk: risk ?? copy.risk };
}
