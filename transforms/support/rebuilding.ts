/** Loggers, formatters, parsers and mappers: values that a task can build for itself. */
import { isInShippedFunction } from "../../src/analysis/shipping/operator-calls.js";
import type { Refusal } from "../../src/engine/types.js";
import { callOf, callTaking, wholeCall } from "../../src/model/calls.js";
import { type Decl, initializerOf, isValue, isVar } from "../../src/model/declarations.js";
import { overridesOf } from "../../src/model/hierarchy.js";
import type { Project } from "../../src/model/project.js";
import { referencesTo } from "../../src/model/references.js";
import { contains, isReference, nodesIn, selectionOn, textOf, withWrappers } from "../../src/model/tree.js";
import { libraryName, type Type } from "../../src/model/types.js";
import { resolveReference, typeOf, typeOfDecl } from "../../src/model/typing.js";
import { CONFIGURING_METHODS, STATEFUL_TOOLS, STATELESS_TOOLS } from "../../src/spark/purity.js";
import type { Expr, Name, Select } from "../../src/syntax/ast.js";
import { readEffects } from "./effects.js";
import { refuse } from "./transform.js";

export interface Recipe {
  value: Expr;
  /** One built for each record behaves like one that is kept. */
  isStateless: boolean;
  /** The project's vals and defs that it is made from. */
  ingredients: (Name | Select)[];
  uses: (Name | Select)[];
}

function nameOf(type: Type): string {
  return type.is === "static" ? type.name : libraryName(type);
}

export function isTool(project: Project, decl: Decl): boolean {
  const name = nameOf(typeOfDecl(project, decl));
  return STATELESS_TOOLS.has(name) || STATEFUL_TOOLS.has(name);
}

/** Library calls whose result depends on the machine or the moment. */
const AMBIENT =
  /^(now|random\w*|next[A-Z]\w*|currentTimeMillis|nanoTime|getenv|getProperty|env|props|systemDefault|getDefault|defaultCharset|createTemp\w+|println|print|fromFile|getResource\w*|load)$/;

function isReproducible(project: Project, node: Name | Select, value: Expr): boolean {
  const { decl } = resolveReference(project, node);
  if (!decl)
    return (
      !AMBIENT.test(node.name) &&
      (node.kind === "select" || node.name === "getClass" || !resolveReference(project, node).self)
    );
  if (contains(value, decl) || decl.kind === "class") return true;
  const { acts, reads } = readEffects(project, decl);
  return !acts && !reads.some(isVar);
}

/** Whether the driver may change the value after it is built. */
function isConfigured(project: Project, use: Name | Select): boolean {
  if (isInShippedFunction(project, use)) return false;
  const selected = selectionOn(use);
  if (selected) return CONFIGURING_METHODS.test(selected.name);
  const isImmutable = /Formatter$|Charset$|Path$|Formats|Logger$|Gson$|Splitter$|Joiner$|coder$|Schema$|Codec$/.test(
    nameOf(typeOf(project, use)),
  );
  return !isImmutable && (callTaking(withWrappers(use)) !== undefined || withWrappers(use).parent.kind === "val");
}

export function recipeFor(project: Project, decl: Decl): Recipe | Refusal | undefined {
  if (!isValue(decl) || !isTool(project, decl)) return undefined;
  const advice = `Build \`${decl.name}\` inside the task, for instance at the start of \`mapPartitions\`.`;
  const value =
    decl.kind === "binding" && decl.parent.kind === "val" && decl.parent.patterns.length === 1
      ? initializerOf(decl)
      : undefined;
  if (!value || isVar(decl) || overridesOf(project, decl).length > 0)
    return refuse(
      `a task could not build the same \`${decl.name}\`, since it is not a plain val with an initializer`,
      advice,
    );
  const references = nodesIn(value).filter(isReference);
  const varying =
    references.find((node) => !isReproducible(project, node, value)) ??
    nodesIn(value).find((node) => node.kind === "assign");
  if (varying)
    return refuse(`\`${decl.name}\` is built with \`${textOf(varying)}\`, which may not be the same in a task`, advice);
  const uses = referencesTo(project, decl).certain;
  const setting = uses.find((use) => isConfigured(project, use));
  if (setting)
    return refuse(
      `\`${decl.name}\` may be changed after it is built, and a new one would lack that`,
      `Move that set-up into its initializer, then run the tool again.`,
    );
  const isOneShot = (use: Name | Select): boolean =>
    selectionOn(use)?.name === "digest" && callOf(wholeCall(selectionOn(use) as Select)).argLists.flat().length === 1;
  const isStateless = STATELESS_TOOLS.has(nameOf(typeOfDecl(project, decl)))
    ? !uses.some((use) => CONFIGURING_METHODS.test(selectionOn(use)?.name ?? ""))
    : uses.every(isOneShot);
  const ingredients = references.filter((node) => {
    const { decl: source, self, local } = resolveReference(project, node);
    return (self || local) && !(source && contains(value, source));
  });
  return { value, isStateless, ingredients, uses };
}

/** A tool with state is safe to give to each task only if every record starts it afresh. */
export function stateRisk({ isStateless, uses }: Recipe, name: string): string | undefined {
  const resets = uses.some((use) => /^(reset|digest|init|setText|doFinal)$/.test(selectionOn(use)?.name ?? ""));
  return isStateless || resets
    ? undefined
    : `\`${name}\` keeps state between calls, and each task would start with a new one`;
}
