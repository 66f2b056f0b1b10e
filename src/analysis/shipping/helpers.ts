/** Functions that reach Spark through a def or a constructor of the project. */

import { memoized } from "../../core/memo.js";
import { closureAt, closureOf } from "../../flow/closure.js";
import { NEVER, type Precondition, possibly, type Site } from "../../flow/site.js";
import type { Project } from "../../project/project.js";
import { argumentsOf, type Callable, invocationOf } from "../../semantic/calls.js";
import { isAbstract, paramsOf } from "../../semantic/declarations.js";
import { findMember, linearization, overridesOf } from "../../semantic/hierarchy.js";
import { typeOf, typeOfDecl } from "../../semantic/typing.js";
import type { Enumerator, Expr, Node, Param, Parent } from "../../syntax/ast.js";
import { closest, contains, fileOf, indexOf, nodesIn, resultOf } from "../../syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { rawFaults } from "../serialization/at-write-time.js";
import { isFunctionType } from "../serialization/declarations.js";
import { allFaults } from "../serialization/faults.js";
import { sitesIn } from "./sites.js";

/** The code that has a parameter's value: its def or class, or for a setter, the class whose field it sets. */
function keeperOf({ parent, name }: Param): Node {
  const isStored = (node: Node): boolean =>
    node.kind === "assign" && node.value.kind === "name" && node.value.name === name;
  const isSetter = parent.kind === "def" && parent.parent.kind === "class" && nodesIn(parent).some(isStored);
  return isSetter ? parent.parent : parent;
}

/** The site that ships a function parameter, somewhere in its def or class. */
const shipmentOf = memoized((analysis: Analysis, param: Param): Site | undefined => {
  const owner = keeperOf(param);
  const bodies = owner.kind === "class" ? linearization(analysis.project, owner) : [owner];
  const reaches = (site: Site): boolean =>
    allFaults(rawFaults(analysis, site)).some(({ step }) => step.kind === "caller" && step.param === param);
  return bodies
    .flatMap((body) => sitesIn(analysis, body))
    .find((site) => site.role !== "result" && reaches(site) && site.precondition?.() !== NEVER);
}, undefined);

/** A function given to a constructor or a setter is shipped only if something calls the method that ships it. */
function storedUse(node: Node, target: Callable, inner: Site): Precondition | undefined {
  const isStored = target.kind === "class" || (!isAbstract(target) && !contains(target, inner.call));
  const method = isStored ? closest(inner.call, "def") : undefined;
  if (!method || method.name === "apply" || indexOf(fileOf(node)).references.has(method.name)) return undefined;
  return possibly(`it is shipped only if \`${method.name}\` is called on that object`);
}

function implementationsOf(project: Project, target: Callable): Callable[] {
  const isOpen = target.kind === "def" && isAbstract(target);
  return isOpen ? overridesOf(project, target).filter((decl) => decl.kind === "def") : [target];
}

/** For each implementation of `target`, the site that ships this parameter. Empty if it is no function. */
function shipmentsOf(analysis: Analysis, target: Callable, param: Param): (Site | undefined)[] {
  const { project } = analysis;
  if (!param.byName && !isFunctionType(typeOfDecl(project, param))) return [];
  const position = paramsOf(target).indexOf(param);
  return implementationsOf(project, target)
    .map((body) => paramsOf(body)[position])
    .map((twin) => twin && shipmentOf(analysis, twin));
}

/** The site at a helper's caller, given the one inside the helper. */
function passedOn(inner: Site, given: Pick<Site, "call" | "value" | "closure" | "precondition">): Site {
  const operator = { ...inner.operator, action: false };
  const cleaned = inner.cleaned && !inner.closure && inner.role === "function";
  return { ...inner, ...given, implicit: undefined, operator, role: "function", cleaned, inner };
}

export function helperSites(analysis: Analysis, node: Expr | Parent, name: string): Site[] {
  const { project } = analysis;
  const invocation = project.mayTakeFunction(name) ? invocationOf(project, node) : undefined;
  if (!invocation) return [];
  const { target } = invocation;
  return [...argumentsOf(invocation)].flatMap(([param, args]) => {
    const shipments = shipmentsOf(analysis, target, param);
    const inner = shipments.find(Boolean);
    if (!inner) return [];
    const partly =
      invocation.ambiguous || shipments.includes(undefined)
        ? possibly(`not every \`${name}\` passes it on to Spark`)
        : undefined;
    return args.map((arg): Site => {
      const value = param.byName ? arg : resultOf(arg);
      const closure = param.byName ? closureAt(project, arg) : closureOf(project, value, true);
      const precondition = () => inner.precondition?.() ?? partly ?? storedUse(node, target, inner);
      return passedOn(inner, { call: node, value, closure, precondition });
    });
  });
}

/** A `for` over one of the project's classes, whose `map`, `flatMap` or `foreach` passes the body on to Spark. */
export function helperGeneratorSites(analysis: Analysis, node: Enumerator, method: string): Site[] {
  const { project } = analysis;
  const type = node.form === "generator" && project.mayTakeFunction(method) ? typeOf(project, node.value) : undefined;
  const [target, overload] = type?.is === "class" ? findMember(project, type.decl, method) : [];
  if (target?.kind !== "def" || overload?.parent === target.parent) return [];
  const [param] = paramsOf(target);
  const shipments = param ? shipmentsOf(analysis, target, param) : [];
  const [inner] = shipments;
  if (!inner || shipments.includes(undefined)) return [];
  return [passedOn(inner, { call: node.parent, value: node, closure: closureAt(project, node) })];
}
