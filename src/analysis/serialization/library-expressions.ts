/** Spells out how a library's value was made, so that its class files can be asked about exactly that value. */

import { containerKind, isScalar, NUMBER_TYPES } from "../../catalog/containers.js";
import { SPOILED_TYPES } from "../../catalog/library-results.js";
import type { LibraryExpression } from "../../core/classpath.js";
import type { Project } from "../../project/project.js";
import type { Call } from "../../semantic/calls.js";
import { callOf, wholeCall } from "../../semantic/calls.js";
import type { Decl } from "../../semantic/declarations.js";
import { definitionOf, initializerOf, isVar } from "../../semantic/declarations.js";
import { libraryAncestors, overridesOf } from "../../semantic/hierarchy.js";
import { argumentsFor, referencesInOwnFile } from "../../semantic/references.js";
import { sparkKind } from "../../semantic/spark-kinds.js";
import { externalClass, staticMembersNamed } from "../../semantic/symbols.js";
import { withoutTestCode } from "../../semantic/test-code.js";
import type { Type } from "../../semantic/types.js";
import { FUNCTION, libraryName, nameOfType, qualifierOf, simpleName } from "../../semantic/types.js";
import { resolveReference, typeOf } from "../../semantic/typing.js";
import type { Expr, Literal, Param } from "../../syntax/ast.js";
import { contains, isReference, resultOf, selectionOn, textOf } from "../../syntax/tree.js";
import { stringOf } from "../mentions.js";
import type { Bindings } from "./walk.js";
import { UNBOUND } from "./walk.js";

/** Beyond this many vals and calls, a value is described by its type. */
const MAX_DEPTH = 24;

/** An argument that is the project's own, or that could not be traced. The library may keep it. */
export interface Argument {
  expr: Expr;
  bindings: Bindings;
}

function literalValue(node: Literal): LibraryExpression {
  const text = textOf(node);
  if (node.type === "Null") return { op: "literal", value: null };
  if (node.type === "Boolean") return { op: "literal", value: text === "true" };
  if (node.type === "String" && !text.includes("\\")) return { op: "literal", value: stringOf(node) ?? "" };
  const number = NUMBER_TYPES.has(`scala.${node.type}`) ? Number(text.replace(/[LlFfDd]$/, "")) : Number.NaN;
  const type = node.type === "String" ? "java.lang.String" : `scala.${node.type}`;
  return Number.isNaN(number) || /^0\w/.test(text)
    ? { op: "value", type, serializes: "yes" }
    : { op: "literal", value: number, type };
}

/** The calls that are made on a val for their effect, each a statement of its own: `mapper.registerModule(module)`. */
export function setUpCallsOn(project: Project, decl: Decl): Expr[] {
  const scope = definitionOf(decl).parent;
  return referencesInOwnFile(project, decl).certain.flatMap((use) => {
    const calls: Expr[] = [];
    for (let next = selectionOn(use); next; next = selectionOn(wholeCall(next))) calls.push(wholeCall(next));
    const whole = calls.at(-1);
    const isStatement = whole?.parent === scope && (scope.kind !== "block" || scope.statements.at(-1) !== whole);
    const type = nameOfType(typeOf(project, use));
    return isStatement
      ? calls.filter((call) => nameOfType(typeOf(project, callOf(call).receiver as Expr)) === type)
      : [];
  });
}

function onlyArgumentFor(project: Project, param: Param): Expr | undefined {
  const { args, complete } = argumentsFor(project, param);
  const [only, other] = withoutTestCode(param, args);
  return complete && !other && !param.repeated ? only : undefined;
}

export class LibraryExpressions {
  /** By tag. */
  readonly arguments: Argument[] = [];
  private depth = 0;

  constructor(private readonly project: Project) {}

  /** `undefined` if no library made the value, as far as can be traced. */
  of(expr: Expr, bindings: Bindings): LibraryExpression | undefined {
    if (this.depth >= MAX_DEPTH) return undefined;
    this.depth++;
    const found = this.traced(resultOf(expr), bindings);
    this.depth--;
    return found;
  }

  after(value: LibraryExpression, calls: Expr[], bindings: Bindings): LibraryExpression {
    const made = calls.map(callOf).map(({ name, argLists }) => ({ member: name, args: this.all(argLists, bindings) }));
    return made.length > 0 ? { op: "after", value, calls: made } : value;
  }

  all(argLists: Expr[][], bindings: Bindings): LibraryExpression[] {
    return argLists.flat().map((arg) => this.argument(arg, bindings));
  }

  private argument(expr: Expr, bindings: Bindings): LibraryExpression {
    const value = resultOf(expr);
    if (value.kind === "literal") return literalValue(value);
    const type = typeOf(this.project, value);
    const name = libraryName(type);
    if (isScalar(name)) return { op: "value", type: name, serializes: "yes" };
    const made = isMadeByLibrary(this.project, type) ? this.of(value, bindings) : undefined;
    const declared = type.is === "class" ? libraryAncestors(this.project, type.decl)[0] : name;
    return (
      made ?? {
        op: "value",
        // A function literal may stand for any interface with one method.
        type: declared && declared !== FUNCTION ? declared : undefined,
        serializes: "yes",
        tag: this.arguments.push({ expr, bindings }) - 1,
      }
    );
  }

  private traced(value: Expr, bindings: Bindings): LibraryExpression | undefined {
    const { project } = this;
    if (value.kind === "new") {
      const name = value.of.kind === "parent" ? libraryName(typeOf(project, value)) : "";
      return name && value.of.kind === "parent"
        ? { op: "new", class: name, args: this.all(value.of.argLists, bindings) }
        : undefined;
    }
    const call = callOf(value);
    if (!isReference(call.head)) return undefined;
    const { decl, library, self } = resolveReference(project, call.head);
    if (decl) return call.argLists.flat().length === 0 ? this.declared(decl, value, bindings) : undefined;
    if (library && !self) return this.staticCall(library, call, bindings);
    return call.receiver && this.instanceCall(call, call.receiver, bindings);
  }

  private declared(decl: Decl, use: Expr, bindings: Bindings): LibraryExpression | undefined {
    const { project } = this;
    if (isVar(decl) || decl.kind === "class" || overridesOf(project, decl).length > 0) return undefined;
    const bound = decl.kind === "param" ? bindings.get(decl) : undefined;
    if (bound) return bound.args.length === 1 ? this.of(bound.args[0] as Expr, bound.outer) : undefined;
    const initializer = decl.kind === "param" ? onlyArgumentFor(project, decl) : initializerOf(decl);
    const value = initializer && this.of(initializer, decl.kind === "param" ? UNBOUND : bindings);
    if (!value || decl.kind !== "binding") return value;
    const isEarlier = (call: Expr): boolean => call.end <= use.start || !contains(call.parent, use);
    return this.after(value, setUpCallsOn(project, decl).filter(isEarlier), bindings);
  }

  private staticCall(full: string, { node, argLists }: Call, bindings: Bindings): LibraryExpression | undefined {
    const args = argLists.length > 0 ? this.all(argLists, bindings) : undefined;
    if (externalClass(this.project, full, node))
      return args ? { op: "static", class: full, member: "apply", args } : { op: "object", class: full };
    const [found] = staticMembersNamed(this.project, full, node);
    const owner = externalClass(this.project, qualifierOf(full), node)?.name ?? found?.owner.name;
    return found && owner ? { op: "static", class: owner, member: simpleName(full), args } : undefined;
  }

  private instanceCall({ name, argLists }: Call, target: Expr, bindings: Bindings): LibraryExpression | undefined {
    if (name === "asInstanceOf") return this.of(target, bindings);
    const type = libraryName(typeOf(this.project, target));
    if (containerKind(type) || type === FUNCTION) return undefined;
    const untraced: LibraryExpression | undefined = type ? { op: "value", type, serializes: "unknown" } : undefined;
    const receiver =
      (isMadeByLibrary(this.project, typeOf(this.project, target)) ? this.of(target, bindings) : undefined) ?? untraced;
    return (
      receiver && {
        op: "call",
        receiver,
        member: name,
        args: argLists.length > 0 ? this.all(argLists, bindings) : undefined,
      }
    );
  }
}

/** Collections, functions and Spark's own handles are judged from the Scala source, and not from their class files. */
export function isMadeByLibrary(project: Project, type: Type): boolean {
  if (type.is !== "library") return type.is === "static" || type.is === "unknown";
  return (
    !SPOILED_TYPES.has(type.name) &&
    !containerKind(type.name) &&
    !isScalar(type.name) &&
    type.name !== FUNCTION &&
    !sparkKind(project, type)
  );
}
