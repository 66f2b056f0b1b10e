/** What evaluating an expression may do, which decides whether it may run earlier, later, or more or less often. */
import { callOf, invocationOf, wholeCall } from "../../src/model/calls.js";
import {
  type Decl,
  declarationsIn,
  has,
  initializerOf,
  isAbstract,
  isObject,
  isValue,
  isVar,
  ownerOf,
} from "../../src/model/declarations.js";
import { libraryAncestors, linearization, overridesOf } from "../../src/model/hierarchy.js";
import { sparkKind } from "../../src/model/library-calls.js";
import { memoized } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { contains, isReference, nodesIn, textOf } from "../../src/model/tree.js";
import { FUNCTION, libraryName } from "../../src/model/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../../src/model/typing.js";
import { resolveType } from "../../src/model/written-types.js";
import { containerKind, isMutable, isScalar, NUMBER_TYPES } from "../../src/spark/containers.js";
import { DRIVER_ONLY } from "../../src/spark/handles.js";
import {
  isTotalStatic,
  PARTIAL_METHODS,
  STATELESS_TOOLS,
  TOTAL_METHODS,
  TOTAL_ONLY_ON_NUMBERS,
} from "../../src/spark/purity.js";
import type { ClassDef, Expr, Name, Node, Select } from "../../src/syntax/ast.js";

export interface Effects {
  /** It may do something, or give a different value each time. */
  acts: boolean;
  throws: boolean;
  /** It uses a SparkContext, an RDD or the like, so only the driver can run it. */
  needsDriver: boolean;
  /** The vals, vars and parameters from outside it that it reads, also through the defs that it calls. */
  reads: Decl[];
}

const NONE: Effects = { acts: false, throws: false, needsDriver: false, reads: [] };
const THROWS: Effects = { ...NONE, throws: true };
const ANYTHING: Effects = { ...NONE, acts: true, throws: true };

function joined(all: Effects[]): Effects {
  return {
    acts: all.some(({ acts }) => acts),
    throws: all.some(({ throws }) => throws),
    needsDriver: all.some(({ needsDriver }) => needsDriver),
    reads: [...new Set(all.flatMap(({ reads }) => reads))],
  };
}

export function isInert({ acts, throws }: Effects): boolean {
  return !acts && !throws;
}

/** What running the body of a class or an object does. */
export const constructionEffects = memoized((project: Project, cls: ClassDef): Effects => {
  const isKnown = libraryAncestors(project, cls).every((name) =>
    /^(java\.io\.Serializable|scala\.(Product|AnyRef|AnyVal|Function|Ordering|Enumeration))$|Logging$/.test(name),
  );
  const code = linearization(project, cls).flatMap((one) => [
    ...one.parents.flatMap(({ argLists }) => argLists.flat()),
    ...one.statements,
  ]);
  const eager = code.filter(
    (node) =>
      !["def", "class", "import", "type-def"].includes(node.kind) &&
      !(node.kind === "val" && node.modifiers.some(({ name }) => name === "lazy")),
  );
  return isKnown ? { ...joined(eager.map((node) => effectsOf(project, node))), reads: [] } : ANYTHING;
}, NONE);

/** What reading a declaration does, whichever override supplies it. */
export function readEffects(project: Project, decl: Decl): Effects {
  if (decl.kind === "class") return NONE;
  const suppliers = [decl, ...overridesOf(project, decl)].filter((one) => !isAbstract(one));
  if (suppliers.length === 0) return decl.kind === "def" ? ANYTHING : { ...NONE, reads: [decl] };
  return joined(
    suppliers.map((one) => {
      if (one.kind === "param" && one.byName) return ANYTHING;
      const code = one.kind === "def" || has(one, "lazy") ? initializerOf(one) : undefined;
      const own = code ? effectsOf(project, code) : NONE;
      const outside = own.reads.filter((read) => !contains(one, read));
      const isChanging =
        isValue(one) &&
        isMutable(libraryName(typeOfDecl(project, one))) &&
        libraryName(typeOfDecl(project, one)) !== "scala.Array";
      return { ...own, acts: own.acts || isChanging, reads: code ? outside : [one] };
    }),
  );
}

function methodEffects(project: Project, node: Select): Effects {
  const type = typeOf(project, node.target);
  const name = libraryName(type);
  if (DRIVER_ONLY.has(sparkKind(project, type))) return { ...ANYTHING, needsDriver: true };
  if (sparkKind(project, type) === "Broadcast" && node.name === "value") return NONE;
  if (STATELESS_TOOLS.has(name) && /^(with\w+|trimResults|omitEmptyStrings)$/.test(node.name)) return NONE;
  const isValueLike =
    isScalar(name) || containerKind(name) !== undefined || name === "java.lang.Class" || /^(==|!=|->)$/.test(node.name);
  const isRecord = type.is === "class" && has(type.decl, "case") && node.name === "copy";
  if (isRecord) return NONE;
  if (!isValueLike || name === "scala.Iterator") return ANYTHING;
  const [argument] = callOf(wholeCall(node)).argLists[0] ?? [];
  const isSafeDivision =
    /^[/%]$/.test(node.name) &&
    ((argument?.kind === "literal" && Number.parseFloat(textOf(argument)) > 0) ||
      /Double|Float/.test(libraryName(typeOf(project, wholeCall(node)))));
  const isOnLiteral = node.target.kind === "literal" && node.name === "r";
  if (
    isSafeDivision ||
    isOnLiteral ||
    (node.name === "get" && containerKind(name) === "map") ||
    (node.name === "split" && argument?.kind === "literal")
  )
    return NONE;
  if (TOTAL_ONLY_ON_NUMBERS.has(node.name) && !NUMBER_TYPES.has(name)) return THROWS;
  return TOTAL_METHODS.has(node.name) ? NONE : PARTIAL_METHODS.has(node.name) ? THROWS : ANYTHING;
}

function libraryEffects(project: Project, node: Name | Select, name: string): Effects {
  const whole = wholeCall(node);
  const type = typeOf(project, whole);
  if (isTotalStatic(name) || (type.is === "static" && whole === node && node.parent.kind === "select")) return NONE;
  const made = libraryName(type);
  if (containerKind(made) && name.startsWith("scala.") && !/Try|Iterator|Stream/.test(made))
    return isMutable(made) ? { ...NONE, acts: true } : NONE;
  const isFromLiterals = callOf(whole)
    .argLists.flat()
    .every((arg) => !isScalar(libraryName(typeOf(project, arg))) || arg.kind === "literal" || made.includes("Log"));
  return STATELESS_TOOLS.has(made) && !/Format$|Mapper/.test(made) ? (isFromLiterals ? NONE : THROWS) : ANYTHING;
}

function referenceEffects(project: Project, node: Name | Select): Effects {
  const ref = resolveReference(project, node);
  const whole = wholeCall(node);
  const invocation = invocationOf(project, whole);
  const decl = invocation?.target ?? ref.decl;
  if (!decl) {
    if (ref.self) return node.name === "getClass" || node.name === ref.self.selfName ? NONE : ANYTHING;
    if (ref.library) return libraryEffects(project, node, ref.library);
    return node.kind === "select"
      ? methodEffects(project, node)
      : typeOf(project, node).is === "static" && node.parent.kind === "select"
        ? NONE
        : ANYTHING;
  }
  if (decl.kind === "class") {
    const isFresh = !isObject(decl) && whole !== node && declarationsIn(decl).all.some(isVar);
    return isFresh ? ANYTHING : whole !== node || isObject(decl) ? constructionEffects(project, decl) : NONE;
  }
  const isApplied = isValue(decl) && callOf(whole).argLists.length > 0;
  const application = !isApplied
    ? NONE
    : libraryName(typeOfDecl(project, decl)) === FUNCTION
      ? ANYTHING
      : containerKind(libraryName(typeOfDecl(project, decl)))
        ? THROWS
        : ANYTHING;
  const isOnOtherInstance =
    node.kind === "select" && !ref.self && ownerOf(decl) !== undefined && !isObject(ownerOf(decl) as Decl);
  return joined([
    readEffects(project, decl),
    application,
    isOnOtherInstance && !isNeverNull(project, (node as Select).target) ? THROWS : NONE,
  ]);
}

function isNeverNull(project: Project, expr: Expr, depth = 0): boolean {
  if (expr.kind === "new" || expr.kind === "this" || invocationOf(project, expr)?.target.kind === "class") return true;
  const decl = isReference(expr) ? resolveReference(project, expr).decl : undefined;
  const value = decl && decl.kind === "binding" && !isVar(decl) ? initializerOf(decl) : undefined;
  return decl?.kind === "class" || (value !== undefined && depth < 10 && isNeverNull(project, value, depth + 1));
}

function ownEffects(project: Project, node: Node, root: Node): Effects {
  switch (node.kind) {
    case "name":
    case "select":
      return referenceEffects(project, node);
    case "assign": {
      const decl = isReference(node.target) ? resolveReference(project, node.target).local : undefined;
      return decl && contains(root, decl) ? NONE : ANYTHING;
    }
    case "parent": {
      const type = resolveType(project, node.type);
      if (type.is !== "class")
        return STATELESS_TOOLS.has(libraryName(type)) && /Gson$|Parser$/.test(libraryName(type)) ? NONE : ANYTHING;
      return has(type.decl, "case") && !declarationsIn(type.decl).all.some(isVar)
        ? constructionEffects(project, type.decl)
        : ANYTHING;
    }
    case "match":
      return node.cases.some(
        ({ pattern, guard }) =>
          !guard && (pattern.kind === "binding" || (pattern.kind === "group-pattern" && pattern.form === "wildcard")),
      )
        ? NONE
        : THROWS;
    case "throw":
    case "while":
    case "cases":
    case "extractor":
      return THROWS;
    case "interpolation":
      return node.prefix === "s" || node.prefix === "raw" || node.prefix === "f" ? NONE : ANYTHING;
    case "opaque":
    case "return":
      return ANYTHING;
    default:
      return NONE;
  }
}

/** A def that calls itself may never return, which counts as throwing. */
export const effectsOf = memoized((project: Project, root: Node): Effects => {
  // Making a function does nothing. What it does when called counts only where it is passed to something.
  const isStored = (node: Node): boolean =>
    (node.kind === "lambda" || node.kind === "cases") && (node === root || node.parent.kind === "val");
  const nodes = nodesIn(root, (node) => !isStored(node) && node.kind !== "type").filter((node) => !isStored(node));
  const all = joined(nodes.map((node) => ownEffects(project, node, root)));
  return { ...all, reads: all.reads.filter((decl) => !contains(root, decl)) };
}, THROWS);
