/** What the calls of Scala's and other libraries' code may do. */

import { containerKind, ITERATOR, isMutable, isScalar, NUMBER_TYPES } from "../catalog/containers.js";
import { THROWING_FUNCTIONS } from "../catalog/failures.js";
import { DRIVER_ONLY } from "../catalog/handles.js";
import {
  FLOATING_TYPES,
  holdsSettings,
  isPartialStatic,
  isTotalStatic,
  KEEPS_NON_EMPTY,
  LAZY_SEQUENCES,
  PARTIAL_METHODS,
  runsCodeLater,
  SETTING_READERS,
  TOTAL_METHODS,
  TOTAL_ON_ANYTHING,
  TOTAL_ONLY_ON_NUMBERS,
  TOTAL_UNLESS_EMPTY,
  toleratesMissing,
} from "../catalog/purity.js";
import { CONFIGURABLE_TYPES, isLogger, STATELESS_TYPES, VARIANT_METHODS } from "../catalog/rebuildable.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import type { Decl } from "../semantic/declarations.js";
import { sparkKind } from "../semantic/spark-kinds.js";
import { libraryName } from "../semantic/types.js";
import { typeOf } from "../semantic/typing.js";
import type { Expr, Name, Select } from "../syntax/ast.js";
import { resultOf, textOf } from "../syntax/tree.js";
import { constructionEffects, isRecord } from "./effects.js";
import { callReceiving, declOf, typeNameOf } from "./lookups.js";
import { isSafeReceiver } from "./nullness.js";
import { definedAs } from "./reaching-values.js";
import { changesToSetting } from "./settings.js";

export interface Effects {
  /** It may do something, or give a different value each time. */
  hasSideEffects: boolean;
  throws: boolean;
  /** It may fail in a way that a `Try` cannot keep: by never ending, or while an object is started. */
  isFatal: boolean;
  /** It uses a SparkContext, an RDD or the like, so only the driver can run it. */
  needsDriver: boolean;
  /** The vals, vars and parameters from outside it that it reads, also through the defs that it calls. */
  reads: Decl[];
}

export const NONE: Effects = { hasSideEffects: false, throws: false, isFatal: false, needsDriver: false, reads: [] };
export const THROWS: Effects = { ...NONE, throws: true };
export const FATAL: Effects = { ...THROWS, isFatal: true };
export const ANYTHING: Effects = { ...NONE, hasSideEffects: true, throws: true };

/** A group that `groupBy` made, or a collection with one element for each of that group's. It is never empty. */
function isGroup(project: Project, expr: Expr): boolean {
  const value = resultOf(expr);
  const { receiver, name } = callOf(value);
  if (receiver) return KEEPS_NON_EMPTY.has(name) && isGroup(project, receiver);
  const param = value.kind === "name" ? declOf(project, value) : undefined;
  return param !== undefined && isGroupParameter(param);
}

/** What the function of `groupBy(…).mapValues` is given. Even if it is an array, nothing else has it. */
export function isGroupParameter({ parent }: Decl): boolean {
  const mapping = parent.kind === "lambda" ? callReceiving(parent) : undefined;
  return mapping?.name === "mapValues" && mapping.receiver !== undefined && callOf(mapping.receiver).name === "groupBy";
}

function isPositive(project: Project, expr: Expr): boolean {
  const value = definedAs(project, expr, { localOnly: true });
  if (value.kind === "literal") return Number.parseFloat(textOf(value)) > 0;
  const { receiver, name } = callOf(expr);
  return receiver !== undefined && (name === "size" || name === "length") && isGroup(project, receiver);
}

/** As far as JavaScript can tell. What only Java accepts is taken to throw, apart from its inline flags. */
function isValidPattern(pattern: Expr): boolean {
  if (pattern.kind !== "literal") return false;
  const text = textOf(pattern);
  try {
    const source: string = text.startsWith('"""') ? text.slice(3, -3) : JSON.parse(text);
    return new RegExp(source.replace(/\(\?[a-z]+\)/g, "")) !== undefined;
  } catch {
    return false;
  }
}

/** Whether this call of a method that can throw is one of those that cannot. */
function isHarmlessCase(project: Project, node: Select, receiver: string): boolean {
  const [argument] = callOf(wholeCall(node)).argLists[0] ?? [];
  if (TOTAL_UNLESS_EMPTY.has(node.name) && isGroup(project, node.target)) return true;
  switch (node.name) {
    case "/":
    case "%":
      if (argument && isPositive(project, argument)) return true;
      return FLOATING_TYPES.has(typeNameOf(project, wholeCall(node)));
    case "r":
      return isValidPattern(node.target);
    case "split":
      return argument?.kind === "literal" && (argument.type === "Char" || isValidPattern(argument));
    case "get":
    case "updated":
      return containerKind(receiver) === "map";
    default:
      return TOTAL_ONLY_ON_NUMBERS.has(node.name) && NUMBER_TYPES.has(receiver);
  }
}

function settingEffects(project: Project, getter: Expr, holder: string): Effects {
  if (changesToSetting(project, getter).length > 0) return ANYTHING;
  const { name, argLists } = callOf(getter);
  return toleratesMissing(holder, name, argLists.flat().length) ? NONE : THROWS;
}

export function methodEffects(project: Project, node: Select): Effects {
  const type = typeOf(project, node.target);
  const name = libraryName(type);
  if (DRIVER_ONLY.has(sparkKind(project, type))) return { ...ANYTHING, needsDriver: true };
  if (sparkKind(project, type) === "Broadcast" && node.name === "value") return NONE;
  if (STATELESS_TYPES.has(name) && VARIANT_METHODS.test(node.name)) return NONE;
  if (TOTAL_ON_ANYTHING.has(node.name)) return NONE;
  if (type.is === "class" && node.name === "copy" && isRecord(project, type.decl))
    return constructionEffects(project, type.decl);
  if (holdsSettings(name) && SETTING_READERS.has(node.name)) return settingEffects(project, wholeCall(node), name);
  return valueMethodEffects(project, node, name);
}

/** For a method of a number, a string or a collection. */
function valueMethodEffects(project: Project, node: Select, name: string): Effects {
  const isValueLike = isScalar(name) || containerKind(name) !== undefined || name === "java.lang.Class";
  if (!isValueLike || name === ITERATOR || LAZY_SEQUENCES.has(name)) return ANYTHING;
  const isPartial = PARTIAL_METHODS.has(node.name) || TOTAL_ONLY_ON_NUMBERS.has(node.name);
  if (!isPartial && !TOTAL_METHODS.has(node.name)) return ANYTHING;
  const isNullTolerant = node.name === "+" && isScalar(name);
  if (!isNullTolerant && !isSafeReceiver(project, node.target)) return THROWS;
  return isPartial && !isHarmlessCase(project, node, name) ? THROWS : NONE;
}

export function libraryEffects(project: Project, node: Name | Select, name: string): Effects {
  const whole = wholeCall(node);
  const type = typeOf(project, whole);
  const args = callOf(whole).argLists.flat();
  const isComputed = (arg: Expr): boolean => arg.kind !== "literal" && isScalar(typeNameOf(project, arg));
  if (THROWING_FUNCTIONS.test(name)) return THROWS;
  if (isPartialStatic(name)) return args.every(({ kind }) => kind === "literal") ? NONE : THROWS;
  if (isTotalStatic(name) || (type.is === "static" && whole === node && node.parent.kind === "select")) return NONE;
  const made = libraryName(type);
  if (containerKind(made) && name.startsWith("scala.") && !runsCodeLater(made))
    return isMutable(made) ? { ...NONE, hasSideEffects: true } : NONE;
  if (!STATELESS_TYPES.has(made) || CONFIGURABLE_TYPES.test(made)) return ANYTHING;
  return isLogger(made) || !args.some(isComputed) ? NONE : THROWS;
}
