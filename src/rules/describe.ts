/** Puts the way from a closure to its culprit into words. */

import type { Capture, TracedUse } from "../analysis/capture/captures.js";
import type { Step } from "../analysis/finding.js";
import type { Culprit, Fault, Link } from "../analysis/serialization/faults.js";
import { JAVA_VIEW, LAZY_SEQ, MAP_VIEW, VIEW } from "../catalog/containers.js";
import { isTestSuite } from "../catalog/library-parents.js";
import { SERIALIZED_LAMBDA } from "../catalog/library-types.js";
import { type ReachableCallable, trailTo } from "../flow/task-code.js";
import { type Decl, displayName, fullName, has, isObject, isVar } from "../semantic/declarations.js";
import { simpleName } from "../semantic/types.js";
import type { ClassDef, Node } from "../syntax/ast.js";
import { textOf } from "../syntax/tree.js";

const VIEW_NAMES = new Map([
  [MAP_VIEW, "lazy view of a Map"],
  [VIEW, "lazy view"],
  [LAZY_SEQ, "lazy Stream over an Iterator"],
  [JAVA_VIEW, "view of a Java collection"],
]);

export function withArticle(noun: string): string {
  return `${/^([aeiou]|RDD|SQL|Http)/i.test(noun) && !/^(U[RUs]|User)/.test(noun) ? "an" : "a"} ${noun}`;
}

export function snippet(node: Node): string {
  const text = textOf(node).replace(/\s+/g, " ");
  return `\`${text.length > 40 ? `${text.slice(0, 39)}…` : text}\``;
}

function instanceName(cls: ClassDef): string {
  return isObject(cls) ? `the object ${cls.name}` : `this ${displayName(cls)}`;
}

function localKind(decl: Decl): string {
  if (decl.kind === "param") return "parameter";
  if (decl.kind === "def") return "local def";
  if (decl.kind === "class") return isObject(decl) ? "local object" : "local class";
  return has(decl, "lazy") ? "local lazy val" : isVar(decl) ? "local var" : "local";
}

function useText({ how, decl, node, local, imported }: TracedUse): string {
  const name = decl ? `\`${decl.name}\`` : snippet(node);
  if (how === "constructor") return "is made in the constructor of a nested class on Scala 3";
  if (how === "this") return "uses `this`";
  if (how === "module") return `declares the local ${decl && isObject(decl) ? "object" : "case class"} ${name}`;
  if (how === "implicit")
    return decl?.kind === "type-param" ? `uses the context bound on ${name}` : `uses the implicit ${name}`;
  if (imported) return `reads ${name}, imported from \`${imported.from.join(".")}\``;
  if (local) return `uses the ${localKind(local)} ${name}`;
  if (decl?.kind === "class") return `uses the inner ${isObject(decl) ? "object" : "class"} ${name}`;
  return `${decl?.kind === "def" || (node.parent.kind === "apply" && node.parent.callee === node) ? "calls" : "reads"} ${name}`;
}

export function leadingUse({ uses }: Capture): TracedUse | undefined {
  return uses.find(({ unsure }) => !unsure) ?? uses[0];
}

export function captureSteps(capture: Capture): Step[] {
  const { held } = capture;
  const use = leadingUse(capture);
  if (held.is === "computed" || !use)
    return held.is === "computed" ? [{ text: `holds the value of ${snippet(held.expr)}`, node: held.expr }] : [];
  const trail = use.through.map((decl, index) => ({
    text: `${index > 0 ? "which " : ""}uses the ${localKind(decl)} \`${decl.name}\``,
    node: decl,
  }));
  const action = `${trail.length > 0 ? "which " : ""}${useText(use)}`;
  const text =
    held.is === "this"
      ? `${action}, so ${trail.length > 0 ? "the closure" : "it"} holds ${instanceName(held.cls)}`
      : action;
  return [...trail, { text, node: use.node }];
}

function linkSteps(link: Link, isFirst: boolean): Step[] {
  switch (link.kind) {
    case "capture": {
      const [first, ...rest] = captureSteps(link.capture);
      return first ? [{ ...first, text: isFirst ? first.text : `which ${first.text}` }, ...rest] : [];
    }
    case "enclosing":
      return [{ text: "on Scala 2.11 holds the function around it", node: link.outer.node }];
    case "field":
      return [{ text: `whose field \`${link.decl.name}\``, node: link.decl }];
    case "outer":
      return [
        {
          text: `${isFirst ? "is" : "which is"} ${withArticle(displayName(link.inner))} inside ${link.outer.name}, and holds that instance`,
          node: link.inner,
        },
      ];
    case "kept-local":
      return [{ text: `which keeps the ${localKind(link.decl)} \`${link.decl.name}\``, node: link.decl }];
    case "evidence":
      return [{ text: `which keeps the evidence for the context bound on \`${link.decl.name}\``, node: link.decl }];
    case "supplied": {
      const what = link.decl.kind === "type-param" ? "the evidence for" : "the implicit";
      return [{ text: `which is given ${what} \`${link.decl.name}\``, node: link.decl }];
    }
    case "subclass":
      return [
        {
          text: `which at run time is ${isObject(link.cls) ? `the object ${link.cls.name}` : withArticle(displayName(link.cls))}`,
          node: link.cls,
        },
      ];
    case "origin":
      return [
        {
          text: `${isFirst ? `\`${link.decl.name}\`` : "which"} is ${link.decl.kind === "param" ? "given " : ""}${snippet(link.expr)}`,
          node: link.expr,
        },
      ];
    default:
      return [];
  }
}

export function culpritName(culprit: Culprit): string | undefined {
  if (culprit.kind === "plain-class" || culprit.kind === "no-constructor")
    return fullName(culprit.cls) || displayName(culprit.cls);
  return "name" in culprit ? culprit.name : undefined;
}

/** The culprit, as a message names it. */
export function culpritLabel(culprit: Culprit): string {
  if (culprit.kind === "plain-class" && culprit.cls.form === "anonymous") return withArticle(displayName(culprit.cls));
  if (culprit.kind === "library" && culprit.parentOf) return fullName(culprit.parentOf);
  const view = VIEW_NAMES.get(culpritName(culprit) ?? "");
  return view ? withArticle(view) : (culpritName(culprit) ?? "a value");
}

export function unknownThing({ name }: { name: string }): string {
  const isFactoryCall = /^[a-z]/.test(simpleName(name));
  return isFactoryCall ? `the result of ${name.split(".").slice(-2).join(".")}` : withArticle(simpleName(name));
}

function culpritStep(culprit: Culprit, verb: string, namesClass: boolean): Step {
  switch (culprit.kind) {
    case "plain-class": {
      const { cls } = culprit;
      const which = isObject(cls) ? `the object ${cls.name}` : withArticle(displayName(cls));
      return {
        text: namesClass ? "which is not Serializable" : `${verb} ${which}, which is not Serializable`,
        node: cls,
      };
    }
    case "no-constructor":
      return {
        text: `whose parent ${culprit.parent.name} is not Serializable and has no constructor without arguments`,
        node: culprit.parent,
      };
    case "library":
      if (culprit.name === SERIALIZED_LAMBDA) return { text: "which holds that same function in a field" };
      if (culprit.expr?.kind === "return")
        return { text: "which has a `return`, and so holds a plain Object that marks its method", node: culprit.expr };
      if (!culprit.parentOf)
        return {
          text: `${verb} ${withArticle(VIEW_NAMES.get(culprit.name) ?? simpleName(culprit.name))}`,
          node: culprit.expr,
        };
      return {
        text: `which extends ${simpleName(culprit.name)}, and ${isTestSuite(culprit.name) ? "a test suite" : "that"} never serializes`,
        node: culprit.parentOf,
      };
    case "unknown":
      return {
        text: `${namesClass ? "which" : `${verb} ${unknownThing(culprit)}, which`} may or may not serialize`,
        node: culprit.cls,
      };
    default:
      return { text: "which may or may not serialize" };
  }
}

export function pathSteps(path: Fault["step"][]): Step[] {
  const links = path.slice(0, -1) as Link[];
  const told = links.filter(({ kind }) => !["filled", "cleared", "uncertain", "element"].includes(kind));
  const steps = told.flatMap((link, index) => linkSteps(link, index === 0));
  const last = told.at(-1);
  const isElement = links.slice(last ? links.lastIndexOf(last) : 0).some(({ kind }) => kind === "element");
  const namesClass =
    last?.kind === "subclass" ||
    last?.kind === "outer" ||
    (last?.kind === "capture" && last.capture.held.is === "this");
  const verb = isElement ? "holds" : "is";
  const end = culpritStep(path.at(-1) as Culprit, last && last.kind !== "field" ? `which ${verb}` : verb, namesClass);
  const field = last?.kind === "field" && end.text.startsWith(verb) ? steps.pop() : undefined;
  return [...steps, field ? { text: `${field.text} ${end.text}`, node: field.node } : end];
}

/** The full names of the types along a path. */
export function holdersOn(path: Fault["step"][]): string[] {
  const names = path.flatMap((step): (string | undefined)[] => {
    if (step.kind === "capture") return step.capture.held.is === "this" ? [fullName(step.capture.held.cls)] : [];
    if (step.kind === "field") return [fullName(step.instance)];
    if (step.kind === "outer") return [fullName(step.inner), fullName(step.outer)];
    if (step.kind === "subclass") return [fullName(step.cls)];
    return step === path.at(-1) ? [culpritName(step as Culprit)] : [];
  });
  return [...new Set(names)].filter((name): name is string => Boolean(name));
}

/** The calls between a closure and a place in its task. */
export function trailSteps(callable: ReachableCallable, text: string, node: Node): Step[] {
  const calls = trailTo(callable).map((call, index) => ({
    text: `${index > 0 ? "which " : ""}calls \`${call.name}\``,
    node: call,
  }));
  return [...calls, { text: calls.length > 0 ? `which ${text}` : text, node }];
}
