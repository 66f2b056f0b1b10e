/** A var that tasks only add to was meant to be an accumulator. The job's result changes, so this is never safe. */
import { refuse } from "../src/core/diagnostic.js";
import { insert, replace } from "../src/fix/layout.js";
import { hasFreePlaceholder } from "../src/fix/placement.js";
import { allOf, type Edit, type FixContext, type FixResult, fixBy, type Transform } from "../src/fix/transform.js";
import { isInShippedFunction } from "../src/flow/operator-calls.js";
import type { Project } from "../src/project/project.js";
import { taskWrites } from "../src/rules/lost-update.js";
import { callOf } from "../src/semantic/calls.js";
import {
  type Decl,
  declarationsIn,
  initializerOf,
  isValue,
  ownerOf,
  paramsOf,
  valOf,
} from "../src/semantic/declarations.js";
import { sparkKind } from "../src/semantic/library-calls.js";
import { assignmentAt, referencesInOwnFile } from "../src/semantic/references.js";
import { lookUp } from "../src/semantic/scope.js";
import { libraryName } from "../src/semantic/types.js";
import { resolveReference, typeOfDecl } from "../src/semantic/typing.js";
import type { Expr, Node } from "../src/syntax/ast.js";
import { ancestors, fileOf, nodesIn, resultOf, textOf } from "../src/syntax/tree.js";

const KINDS = new Map([
  ["scala.Int", { factory: "longAccumulator", reader: ".sum.toInt" }],
  ["scala.Long", { factory: "longAccumulator", reader: ".sum" }],
  ["scala.Double", { factory: "doubleAccumulator", reader: ".sum" }],
]);

/** How the code at a place can say "the SparkContext". */
function contextAt(project: Project, at: Node): string {
  const visible = ancestors(at)
    .flatMap((scope): Decl[] =>
      scope.kind === "def"
        ? paramsOf(scope)
        : scope.kind === "class" || scope.kind === "block"
          ? declarationsIn(scope).all
          : [],
    )
    .filter((decl) => isValue(decl) && decl.end < at.start && lookUp(project, at, decl.name, "term").decl === decl);
  const ofKind = (kind: string): Decl | undefined =>
    visible.find((decl) => sparkKind(project, typeOfDecl(project, decl)) === kind);
  const holder = ofKind("SparkSession") ?? ofKind("RDD");
  return (
    ofKind("SparkContext")?.name ??
    (holder ? `${holder.name}.sparkContext` : "org.apache.spark.SparkContext.getOrCreate()")
  );
}

/** What `total += x` or `total = total + x` adds. */
function addend(project: Project, assignment: Expr, decl: Decl): Expr | undefined {
  const { name, receiver, argLists } = callOf(assignment.kind === "assign" ? resultOf(assignment.value) : assignment);
  const isOfCounter = receiver?.kind === "name" && resolveReference(project, receiver).decl === decl;
  return isOfCounter && name === (assignment.kind === "assign" ? "+" : "+=") && argLists.flat().length === 1
    ? argLists[0]?.[0]
    : undefined;
}

const ADVICE = "Compute the value with `count`, `sum` or `reduce`, or use an accumulator.";

/** In `total += _.size`, the `_` would belong to the argument of `add` instead of to the task's function. */
function addition(assignment: Expr, added: Expr, name: string): Edit[] | undefined {
  if (added.kind !== "name" && hasFreePlaceholder(added)) return undefined;
  return [
    replace(assignment, `${name}.add(`, { start: assignment.start, end: added.start }),
    replace(assignment, ")", { start: added.end, end: assignment.end }),
  ];
}

function accumulate({ project, finding: { site } }: FixContext, decl: Decl): FixResult {
  const { name } = decl;
  const definition = valOf(decl);
  const kind = KINDS.get(libraryName(typeOfDecl(project, decl)));
  if (!definition?.mutable || !kind) return undefined;
  const start = initializerOf(decl);
  const startsAtZero = start?.kind === "literal" && Number.parseFloat(textOf(start)) === 0;
  if (ownerOf(decl) || definition.patterns.length > 1 || !startsAtZero)
    return refuse(`\`${name}\` is not a local var that starts at zero`, ADVICE);

  const uses = referencesInOwnFile(project, decl).certain;
  const edits: Edit[] = [];
  const reads = new Set<Expr>(uses);
  for (const assignment of uses.flatMap((use) => assignmentAt(use) ?? [])) {
    const added = addend(project, assignment, decl);
    if (!added) return refuse(`\`${name}\` is assigned in other ways than by adding to it`, ADVICE);
    const rewritten = addition(assignment, added, name);
    if (!rewritten)
      return refuse(
        `what is added to \`${name}\` is written with \`_\``,
        "Name that parameter, and run the tool again.",
      );
    edits.push(...rewritten);
    for (const node of nodesIn(assignment, (inner) => inner !== added)) if (node !== added) reads.delete(node as Expr);
  }
  if ([...reads].some((use) => isInShippedFunction(project, use)))
    return refuse(`tasks read \`${name}\`, and an accumulator can be read only on the driver`, ADVICE);

  const value = `${contextAt(project, definition)}.${kind.factory}("${name}")`;
  edits.push(replace(definition, `val ${name} = ${value}`, { start: definition.keyword.start, end: definition.end }));
  for (const use of reads) {
    const isBareInString = use.parent.kind === "interpolation";
    edits.push(isBareInString ? replace(use, `{${name}${kind.reader}}`) : insert(fileOf(use), use.end, kind.reader));
  }
  const recount = site.operator.action ? "" : ", and counts again whenever the RDD is computed again";
  const risk = `\`${name}\` starts to count on the driver, which changes the result${recount}`;
  return fixBy("use-accumulator", `make \`${name}\` an accumulator`, edits, risk);
}

export const useAccumulator: Transform = {
  id: "use-accumulator",

  finding(context) {
    const { rule, site } = context.finding;
    if (rule !== "lost-update") return undefined;
    const counters = new Set(taskWrites(context.project, site).flatMap(({ ref }) => ref.decl ?? []));
    return counters.size > 0 ? allOf([...counters].map((decl) => accumulate(context, decl))) : undefined;
  },
};
