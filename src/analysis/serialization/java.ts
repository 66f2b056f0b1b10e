/** What an instance of one of the project's Java classes holds. */

import { isConditional } from "../../flow/execution.js";
import { isNullLiteral } from "../../flow/null-checks.js";
import type { Project } from "../../project/project.js";
import { callOf, constructors, invocationOf, wholeCall } from "../../semantic/calls.js";
import {
  companionOf,
  type Decl,
  declarationsIn,
  has,
  initializerOf,
  isJava,
  isObject,
  isVar,
  ownerOf,
} from "../../semantic/declarations.js";
import { libraryAncestors, linearization, overridesOf, subclassesOf } from "../../semantic/hierarchy.js";
import { allReferences, callsOf, constructionsOf } from "../../semantic/references.js";
import { resolveReference, typeOf } from "../../semantic/typing.js";
import type { Binding, ClassDef, DefDef, Expr, Node, Parent } from "../../syntax/ast.js";
import { ancestors, closest, contains, enclosingMember, isReference, nodesIn, resultOf } from "../../syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { lateUsesOf } from "../capture/captures.js";
import { givenFaults, slotFaults } from "./declarations.js";
import { type Fault, OPAQUE, oneOf, uncertain, via } from "./faults.js";
import type { Bindings, Walk } from "./walk.js";

/** The verdict where it does not depend on the fields. An enum's constant is written as its name. */
export function javaVerdict(project: Project, cls: ClassDef): Fault[] | undefined {
  if (!isJava(cls)) return undefined;
  if (isObject(cls) || linearization(project, cls).some((one) => has(one, "enum"))) return [];
  return has(cls, "lambda") && libraryAncestors(project, cls).includes("?") ? OPAQUE : undefined;
}

/** An inner class holds its outer instance whether or not it uses it. A lambda holds it only if it does. */
export function javaKeepsOuter(analysis: Analysis, cls: ClassDef, outer: ClassDef): boolean {
  if (has(cls, "lambda"))
    return lateUsesOf(analysis, cls).some(({ self }) => self && !isObject(self) && contains(self, outer));
  return !ancestors(cls, outer).some(({ kind }) => kind === "parent");
}

/** The constructor that the walk came through, or else those that the project calls. */
function entryConstructors({ analysis: { project } }: Walk, cls: ClassDef, bindings: Bindings): DefDef[] {
  const all = constructors(cls).filter((one) => one.kind === "def");
  const bound = all.filter((one) => bindings.has(one));
  if (bound.length > 0) return bound.filter((one) => !bound.some((other) => delegateOf(project, other) === one));
  const isCalled = (one: DefDef): boolean =>
    callsOf(project, one).some((call) => call.parent.parent !== cls && mayCall(project, call, one));
  const called = all.length > 1 ? all.filter(isCalled) : [];
  return called.length > 0 ? called : all;
}

function mayCall(project: Project, call: Expr | Parent, target: DefDef): boolean {
  const invocation = invocationOf(project, call);
  return invocation?.target === target || (invocation?.ambiguous ?? true);
}

function delegateOf(project: Project, { delegation }: DefDef): Node | undefined {
  return delegation && invocationOf(project, delegation)?.target;
}

/** Passes the arguments of a class's constructor on through `this(…)` and `super(…)`. */
export function withDelegations(walk: Walk, cls: ClassDef, bindings: Bindings): Bindings {
  const [only, ...others] = isJava(cls) ? entryConstructors(walk, cls, bindings) : [];
  const chain = new Set(only && others.length === 0 ? [only] : []);
  let bound = bindings;
  for (const { delegation } of chain) {
    const invocation = delegation && invocationOf(walk.analysis.project, delegation);
    if (!invocation || invocation.ambiguous) break;
    bound = walk.bind(invocation, bound);
    if (invocation.target.kind === "def" && invocation.target.parent === cls) chain.add(invocation.target);
  }
  return bound;
}

/** What a field without an initializer starts with. */
function isBlank(value: Expr): boolean {
  return value.kind === "opaque" && value.start === value.end;
}

function isEmpty(value: Expr): boolean {
  return isBlank(value) || isNullLiteral(value);
}

/** A value that a field may have. */
interface Stored {
  value: Expr;
  bindings: Bindings;
}

/** Runs through a constructor, and the methods that it calls on the instance, to see what it leaves in one field. */
class Construction {
  private readonly entered = new Set<Node>();
  private readonly project: Project;

  constructor(
    private readonly walk: Walk,
    private readonly field: Binding,
  ) {
    this.project = walk.analysis.project;
  }

  after(code: Node | undefined, before: Stored[], bindings: Bindings): Stored[] {
    const next = (stored: Stored[], part: Node | undefined): Stored[] => this.after(part, stored, bindings);
    switch (code?.kind) {
      case "block":
        return code.statements.reduce(next, before);
      case "assign":
        return this.ownMember(code.target) === this.field ? [{ value: code.value, bindings }] : before;
      case "if": {
        const otherwise = this.testsForNull(code) ? before.filter(({ value }) => !isEmpty(value)) : before;
        return [...new Set([...next(before, code.whenTrue), ...next(otherwise, code.whenFalse)])];
      }
      case "match":
        return [...new Set([...before, ...code.cases.flatMap(({ body }) => next(before, body))])];
      case "while":
        return [...new Set([...before, ...next(before, code.body)])];
      case "try":
        return [code.body, code.handler, code.finalizer].reduce(next, before);
      case "throw":
        return [];
      case "apply":
        return this.ownMember(code.callee) ? this.afterCall(code, before, bindings) : before;
      default:
        return before;
    }
  }

  afterMethod(method: DefDef, before: Stored[], bindings: Bindings): Stored[] {
    if (this.entered.has(method)) return before;
    this.entered.add(method);
    const start = method.delegation ? this.afterCall(method.delegation, before, bindings) : before;
    const end = this.after(method.body, start, bindings);
    this.entered.delete(method);
    return nodesIn(method).some(({ kind }) => kind === "return") ? [...new Set([...start, ...end])] : end;
  }

  private afterCall(call: Expr | Parent, before: Stored[], bindings: Bindings): Stored[] {
    const invocation = invocationOf(this.project, call);
    const method = invocation?.target;
    if (!invocation || method?.kind !== "def" || method.parent !== ownerOf(this.field)) return before;
    const after = this.afterMethod(method, before, this.walk.bind(invocation, bindings));
    const isSure = !invocation.ambiguous && (method.name === "this" || overridesOf(this.project, method).length === 0);
    return isSure ? after : [...new Set([...before, ...after])];
  }

  /** `if (field == null)`. */
  testsForNull(node: Node): boolean {
    if (node.kind !== "if") return false;
    const { name, receiver, argLists } = callOf(resultOf(node.condition));
    return name === "==" && argLists.flat().every(isNullLiteral) && this.ownMember(receiver as Expr) === this.field;
  }

  private ownMember(expr: Expr): Decl | undefined {
    const isOwn = expr.kind === "name" || (expr.kind === "select" && expr.target.kind === "this");
    return isOwn ? resolveReference(this.project, expr).decl : undefined;
  }
}

export function isJavaField(decl: Decl): boolean {
  return decl.kind === "binding" && ownerOf(decl) !== undefined && isJava(decl);
}

/** For what a field holds once its instance has been built, or its class loaded. */
export function constructedFaults(walk: Walk, field: Binding, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const owner = ownerOf(field) as ClassDef;
  const construction = new Construction(walk, field);
  const initializer = initializerOf(field) as Expr;
  const initial = owner.statements.reduce(
    (stored, code) => construction.after(code, stored, bindings),
    [{ value: initializer, bindings }],
  );
  // A static field is never written out, only read, and a getter that tests it for null has filled it by then.
  const fills = (member: Node): member is DefDef =>
    member.kind === "def" && nodesIn(member).some((node) => construction.testsForNull(node));
  const entries = isObject(owner) ? owner.statements.filter(fills) : entryConstructors(walk, owner, bindings);
  const built =
    entries.length > 0 ? entries.flatMap((one) => construction.afterMethod(one, initial, bindings)) : initial;
  // A final field is always given a value, though perhaps in a way that was not followed.
  const options = [...new Set(built)].filter(({ value }) => isVar(field) || !isBlank(value));
  if (options.length === 0) return OPAQUE;
  const isClassName = (value: Expr): boolean => has(owner, "lambda") && typeOf(project, value).is === "static";
  const faults = walk.alternatives(options, ({ value, bindings: at }) =>
    isBlank(value) || isClassName(value) ? [] : givenFaults(walk, field, value, at),
  );
  return oneOf(faults, `it depends on how the ${owner.name} is built`);
}

/** Whether an assignment can change a field between the building of its instance and the writing of it. */
export function isLaterAssignment(project: Project, field: Decl, assignment: Expr): boolean {
  if (!isJavaField(field) || !isJava(assignment)) return true;
  const member = enclosingMember(assignment);
  const target = assignment.kind === "assign" ? assignment.target : assignment;
  const isOwn = member.parent === ownerOf(field) && (target.kind !== "select" || target.target.kind === "this");
  if (member.kind !== "def" || member.name === "this") return !isOwn;
  const isCalledUnseen =
    has(member, "override") || member.name === "writeObject" || has(member.parent as ClassDef, "lambda");
  return isCalledUnseen || allReferences(project, member).length > 0;
}

/** Whether the code runs at one place only, also counting the calls of the factory methods around it. */
function isOnePlace(project: Project, calls: Node[], seen = new Set<Node>()): boolean {
  const [only, ...others] = calls;
  const member = only && enclosingMember(only);
  if (others.length > 0 || member?.kind !== "def" || seen.has(member)) return others.length === 0;
  return isOnePlace(project, callsOf(project, member), seen.add(member));
}

function hasOneInstance(project: Project, cls: ClassDef): boolean {
  const made = [cls, ...subclassesOf(project, cls)].flatMap((one): Node[] =>
    one.form === "class" ? constructionsOf(project, one).filter(({ parent }) => parent.kind === "new") : [one],
  );
  return isOnePlace(project, made);
}

/** A setter is judged by all its calls, so what it stores is certain only where they cannot be on another instance. */
export function onThisInstance(walk: Walk, field: Decl, faults: Fault[]): Fault[] {
  if (field.kind !== "binding" || !isJavaField(field)) return faults;
  const owner = ownerOf(field) as ClassDef;
  const construction = new Construction(walk, field);
  // After `if (field == null) field = …` it is filled either way.
  const guarded = (node: Node): Node => ancestors(node).findLast((at) => construction.testsForNull(at)) ?? node;
  const isInMethod = (node: Node): boolean => (closest(node, "def")?.name ?? "this") !== "this";
  return faults.flatMap((fault) => {
    const { step, causes } = fault;
    if (step.kind !== "filled" || step.decl !== field) return [fault];
    const filled = via({ ...step, by: step.by.map(guarded) }, causes);
    const isSure = isObject(owner) || !step.by.some(isInMethod) || hasOneInstance(walk.analysis.project, owner);
    return isSure ? filled : uncertain(`it depends on which ${owner.name} this is`, filled);
  });
}

/** For a class that chooses which of its own fields are written. That has no bearing on its parents and subclasses. */
export function chosenFieldFaults(
  walk: Walk,
  instance: ClassDef,
  owner: ClassDef,
  bindings: Bindings,
): Fault[] | undefined {
  if (!isJava(owner)) return undefined;
  if (declarationsIn(companionOf(owner) ?? owner).term.has("serialPersistentFields")) return OPAQUE;
  const [writer] = declarationsIn(owner).term.get("writeObject") ?? [];
  const calls = writer ? nodesIn(writer).filter(isReference) : [];
  if (!writer || calls.some(({ name }) => name === "defaultWriteObject")) return undefined;
  const { project } = walk.analysis;
  const written = calls
    .filter(({ name }) => name === "writeObject")
    .flatMap((call) => callOf(wholeCall(call)).argLists.flat())
    .flatMap((arg) => {
      const decl = isReference(arg) ? resolveReference(project, arg).decl : undefined;
      if (!decl || ownerOf(decl) !== owner) return [];
      const faults = via({ kind: "field", decl, instance }, slotFaults(walk, decl, bindings));
      const isSure = !isConditional(project, arg, closest(arg, "def")?.body as Expr);
      return isSure ? faults : uncertain(`\`writeObject\` may not write \`${decl.name}\``, faults);
    });
  return [...OPAQUE, ...written];
}
