/** Whether the value of a val, parameter or def serializes, judged by where it comes from. */
import { type Decl, initializerOf, isAbstract, isObject, isVar, writtenType } from "../../model/declarations.js";
import { overridesOf } from "../../model/hierarchy.js";
import { argumentsFor, assignmentsTo, referencesTo } from "../../model/references.js";
import { FUNCTION, libraryName, type Type } from "../../model/types.js";
import { typeOfDecl } from "../../model/typing.js";
import { containerKind, isScalar } from "../../spark/containers.js";
import type { Expr, Param } from "../../syntax/ast.js";
import { closureAt, closureOf } from "../capture/closure.js";
import { isLazy } from "../execution.js";
import { culprit, type Fault, oneOf, uncertain, via, Weight, weightOf } from "./faults.js";
import { instanceFaults } from "./instances.js";
import { typeFaults } from "./types.js";
import { closureFaults, valueFaults } from "./values.js";
import { type Bindings, UNBOUND, type Walk } from "./walk.js";

export function isFunctionType(type: Type): boolean {
  return libraryName(type) === FUNCTION || libraryName(type) === "scala.PartialFunction";
}

/** The expression says nothing of its value, so the declared type is the better witness. */
function isUninformative(faults: Fault[]): boolean {
  return (
    faults.length > 0 &&
    faults.every(
      ({ step, causes }) =>
        step.kind === "opaque" ||
        (step.kind === "unknown" && !step.cls) ||
        (step.kind === "element" && isUninformative(causes)),
    )
  );
}

function givenFaults(walk: Walk, decl: Decl, expr: Expr, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const declared = writtenType(decl) ? typeOfDecl(project, decl) : undefined;
  const isByName = decl.kind === "param" && decl.byName;
  const closure = isByName
    ? closureAt(project, expr)
    : closureOf(project, expr, declared !== undefined && isFunctionType(declared));
  // A lambda that stands for some other interface is Serializable only if that interface is.
  if (closure && !isByName && declared && /^java\.(util|lang)\.(?!Object)/.test(libraryName(declared)))
    return culprit({ kind: "library", name: libraryName(declared), expr });
  const faults = closure ? closureFaults(walk, closure, bindings) : valueFaults(walk, expr, bindings);
  if (declared && !isByName && isUninformative(faults)) {
    const byType = typeFaults(walk, declared);
    if (weightOf(byType) !== Weight.Opaque) return byType;
  }
  const isTelling = decl.kind === "param" || faults.some(({ step }) => step.kind === "capture");
  return isTelling ? via({ kind: "origin", decl, expr }, faults) : faults;
}

function parameterFaults(walk: Walk, param: Param, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const bound = bindings.get(param);
  if (bound) return bound.args.flatMap((arg) => givenFaults(walk, param, arg, bound.outer));
  const type = typeOfDecl(project, param);
  if (param.parent.kind === "lambda") return typeFaults(walk, type);
  if (param.byName || isFunctionType(type)) return culprit({ kind: "caller", param });
  const byType = typeFaults(walk, type);
  // A Map or Seq may be a lazy view in disguise. That is worth a look at the callers nearby, not at the whole project.
  const mayBeView = /^scala\.(Map|Seq|Iterable)$/.test(libraryName(type));
  const isSettled =
    weightOf(byType) < Weight.Doubt &&
    (type.is === "class" || containerKind(libraryName(type)) !== undefined || byType.length === 0);
  if (isSettled && !mayBeView) return byType;
  const { args, complete } = argumentsFor(project, param, isSettled || weightOf(byType) === Weight.Opaque);
  if (args.length === 0) return byType;
  const options = args.map((arg) => givenFaults(walk, param, arg, UNBOUND));
  if (options.every((faults) => weightOf(faults) === Weight.Sure) && weightOf(byType) === Weight.Sure) return byType;
  if (!complete && weightOf(byType) >= Weight.Doubt) options.push(byType);
  return param.parent.kind === "def"
    ? options.flat()
    : oneOf(options, `it depends on what is passed as \`${param.name}\``);
}

function ownFaults(walk: Walk, decl: Decl, bindings: Bindings): Fault[] {
  if (decl.kind === "class") return isObject(decl) ? instanceFaults(walk, decl, UNBOUND) : [];
  if (decl.kind === "type-param") return [];
  const isByName = decl.kind === "param" && decl.byName;
  if (!isByName && isScalar(libraryName(typeOfDecl(walk.analysis.project, decl)))) return [];
  if (decl.kind === "param") return parameterFaults(walk, decl, bindings);
  const initializer = initializerOf(decl);
  return initializer
    ? givenFaults(walk, decl, initializer, bindings)
    : typeFaults(walk, typeOfDecl(walk.analysis.project, decl));
}

function assignedFaults(walk: Walk, decl: Decl, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const initial = ownFaults(walk, decl, bindings);
  if (isScalar(libraryName(typeOfDecl(project, decl)))) return initial;
  const assigned = assignmentsTo(project, decl).flatMap((node) =>
    node.kind === "assign" ? [{ node, faults: givenFaults(walk, decl, node.value, bindings) }] : [],
  );
  const later = assigned.flatMap(({ node, faults }) => via({ kind: "filled", decl, by: [node] }, faults));
  const isEverHarmless = assigned.some(({ faults }) => weightOf(faults) < Weight.Sure);
  return isEverHarmless
    ? uncertain(`\`${decl.name}\` is also given other values`, [...initial, ...later])
    : [...initial, ...later];
}

function storedFaults(walk: Walk, decl: Decl, bindings: Bindings): Fault[] {
  return walk.once("stored", decl, bindings, () =>
    isVar(decl) ? assignedFaults(walk, decl, bindings) : ownFaults(walk, decl, bindings),
  );
}

/** For the value that reading the declaration gives, whichever override supplies it. */
export function readFaults(walk: Walk, decl: Decl, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  if (isScalar(libraryName(typeOfDecl(project, decl))) && !(decl.kind === "param" && decl.byName)) return [];
  const suppliers = [decl, ...(decl.kind === "class" ? [] : overridesOf(project, decl))].filter(
    (one) => one.kind === "class" || !isAbstract(one),
  );
  if (suppliers.length === 0) return typeFaults(walk, typeOfDecl(project, decl));
  return oneOf(
    suppliers.map((one) => storedFaults(walk, one, bindings)),
    `it depends on which \`${decl.name}\` is in force`,
  );
}

/** For what a field or a captured local holds at the time of writing. A lazy one is empty until something reads it. */
export function slotFaults(walk: Walk, decl: Decl, bindings: Bindings): Fault[] {
  const { project } = walk.analysis;
  const faults = storedFaults(walk, decl, bindings);
  if (weightOf(faults) < Weight.Doubt || !(isLazy(decl) || isObject(decl))) return faults;
  const { certain, possible } = referencesTo(project, decl);
  return via({ kind: "filled", decl, by: [...certain, ...possible] }, faults);
}
