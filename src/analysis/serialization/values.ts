/** Whether the value of an expression serializes. */
import { type Call, callOf, invocationOf } from "../../model/calls.js";
import { sparkKind } from "../../model/library-calls.js";
import { classOfThis } from "../../model/scope.js";
import { branchesOf, isReference, resultOf } from "../../model/tree.js";
import { FUNCTION, libraryName } from "../../model/types.js";
import { resolveReference, typeOf } from "../../model/typing.js";
import { containerKind, isLazyContainer, isMutable, isScalar, KEEPS_ELEMENTS } from "../../spark/containers.js";
import type { ClassDef, Expr, New } from "../../syntax/ast.js";
import { capturesOf, enclosingFunction, type Held } from "../capture/captures.js";
import { type Closure, closureOf } from "../capture/closure.js";
import { readFaults, slotFaults } from "./declarations.js";
import { culprit, type Fault, oneOf, via } from "./faults.js";
import { instanceFaults } from "./instances.js";
import { runtimeFaults, typeFaults } from "./types.js";
import { type Bindings, UNBOUND, type Walk } from "./walk.js";

/** `this` fails if it does in any class that the project has for it. */
export function thisFaults(walk: Walk, cls: ClassDef, bindings: Bindings): Fault[] {
  const isBound = [...bindings.keys()].some((param) => param.parent === cls);
  return isBound
    ? instanceFaults(walk, cls, bindings)
    : walk.once("this", cls, UNBOUND, () => runtimeFaults(walk, cls).flat());
}

export function heldFaults(walk: Walk, held: Held, bindings: Bindings): Fault[] {
  if (held.is === "this") return thisFaults(walk, held.cls, bindings);
  return held.is === "local" ? slotFaults(walk, held.decl, bindings) : valueFaults(walk, held.expr, bindings);
}

/** For a closure that Spark's cleaner does not see. */
export function closureFaults(walk: Walk, closure: Closure, bindings: Bindings): Fault[] {
  return walk.once("closure", closure, bindings, () => {
    const { held } = capturesOf(walk.analysis, closure);
    const own = held.flatMap((capture) =>
      via({ kind: "capture", closure, capture }, heldFaults(walk, capture.held, bindings)),
    );
    return [...own, ...enclosingFaults(walk, closure, bindings)];
  });
}

export function enclosingFaults(walk: Walk, closure: Closure, bindings: Bindings): Fault[] {
  const enclosing = enclosingFunction(walk.analysis, closure);
  return enclosing
    ? via({ kind: "enclosing", closure, ...enclosing }, closureFaults(walk, enclosing.outer, bindings))
    : [];
}

function newFaults(walk: Walk, node: New, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  if (node.of.kind === "class") return instanceFaults(walk, node.of, bindings);
  const type = typeOf(project, node);
  const invocation = invocationOf(project, node);
  if (type.is === "class")
    return instanceFaults(walk, type.decl, invocation ? walk.bind(invocation, bindings) : bindings);
  const isBareObject = ["java.lang.Object", "scala.AnyRef"].includes(libraryName(type));
  return isBareObject
    ? culprit({ kind: "library", name: "java.lang.Object", expr: node })
    : typeFaults(walk, type, node);
}

/** What a collection holds, whether or not the collection itself would serialize. */
export function elementsOnly(faults: Fault[]): Fault[] {
  return faults.flatMap((fault) => {
    const { step, causes } = fault;
    if (step.kind === "library") return isLazyContainer(step.name) ? [] : [fault];
    return step.kind === "origin" || step.kind === "uncertain" ? via(step, elementsOnly(causes)) : [fault];
  });
}

/** For a collection whose contents the expression shows. */
function contentFaults(walk: Walk, call: Call, name: string, bindings: Bindings): Fault[] | undefined {
  const { project } = walk.analysis;
  const { receiver, argLists } = call;
  const judge = (expr: Expr): Fault[] => valueFaults(walk, expr, bindings);
  const holding = (items: Expr[]): Fault[] => via({ kind: "element" }, items.flatMap(judge));
  const isFactory = !receiver || typeOf(project, receiver).is === "static";
  if (isFactory) {
    const items = argLists.at(-1) ?? [];
    if (items.length === 0 && isMutable(name)) return undefined;
    return /^(tabulate|range|iterate|ofDim)$/.test(call.name) ? undefined : holding(items);
  }
  if (call.name === "->") return holding([receiver, ...argLists.flat()]);
  if (sparkKind(project, typeOf(project, receiver))) return undefined;
  // An immutable Map gives itself back from `toMap`, so a view stays a view.
  if (call.name === "toMap" || call.name === "toSeq") return judge(receiver);
  if (KEEPS_ELEMENTS.has(call.name))
    return [...elementsOnly(judge(receiver)), ...elementsOnly(holding(argLists.flat()))];
  const mapper = call.name === "map" && argLists[0]?.[0] ? resultOf(argLists[0][0]) : undefined;
  return mapper?.kind === "lambda" && resultOf(mapper.body).kind === "new" ? holding([mapper.body]) : undefined;
}

function callFaults(walk: Walk, expr: Expr, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const call = callOf(expr);
  const invocation = invocationOf(project, expr);
  const type = typeOf(project, expr);
  if (invocation?.target.kind === "class")
    return instanceFaults(walk, invocation.target, walk.bind(invocation, bindings));
  if (invocation && !invocation.ambiguous && call.argLists.length <= invocation.target.paramLists.length) {
    return readFaults(walk, invocation.target, walk.bind(invocation, bindings));
  }
  const ref = isReference(call.head) ? resolveReference(project, call.head) : {};
  if (ref.decl && !invocation && call.argLists.length === 0) {
    // A by-name parameter gives a plain value when it is read.
    return ref.decl.kind === "param" && ref.decl.byName ? typeFaults(walk, type) : readFaults(walk, ref.decl, bindings);
  }
  const name = libraryName(type);
  if (name === FUNCTION && call.receiver && !ref.decl)
    return [call.receiver, ...call.argLists.flat()].flatMap((part) => valueFaults(walk, part, bindings));
  if (name === "scala.Ordering" && !ref.decl)
    return [call.receiver ?? [], call.argLists.flat()]
      .flat()
      .filter((part) => typeOf(project, part).is !== "static")
      .flatMap((part) => valueFaults(walk, part, bindings));
  const contents =
    containerKind(name) && !isLazyContainer(name) && !ref.decl ? contentFaults(walk, call, name, bindings) : undefined;
  return contents ?? typeFaults(walk, type, expr);
}

function judgeValue(walk: Walk, expr: Expr, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const closure = closureOf(project, expr, false);
  if (closure) return closureFaults(walk, closure, bindings);
  const branches = branchesOf(expr);
  if (branches)
    return oneOf(
      branches.map((branch) => valueFaults(walk, branch, bindings)),
      "it depends on which branch is taken",
    );
  switch (expr.kind) {
    case "tuple":
      return via(
        { kind: "element" },
        expr.items.flatMap((item) => valueFaults(walk, item, bindings)),
      );
    case "new":
      return newFaults(walk, expr, bindings);
    case "this": {
      const cls = classOfThis(expr);
      return cls ? thisFaults(walk, cls, bindings) : [];
    }
    case "name":
    case "select":
    case "apply":
    case "type-apply":
      return callFaults(walk, expr, bindings);
    default:
      return typeFaults(walk, typeOf(project, expr), expr);
  }
}

export function valueFaults(walk: Walk, expr: Expr, bindings: Bindings): Fault[] {
  const value = resultOf(expr);
  const isPlain =
    value.kind === "literal" ||
    (!closureOf(walk.analysis.project, value, false) && isScalar(libraryName(typeOf(walk.analysis.project, value))));
  return isPlain ? [] : walk.once("value", value, bindings, () => judgeValue(walk, value, bindings));
}
