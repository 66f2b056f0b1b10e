/** A var that tasks only add to was meant to be an accumulator. The job's result changes, so this is never safe. */
import { isInShippedFunction } from "../src/analysis/shipping/operator-calls.js";
import { callOf } from "../src/model/calls.js";
import {
  type Decl,
  declarationsIn,
  initializerOf,
  isValue,
  ownerOf,
  paramsOf,
  valOf,
} from "../src/model/declarations.js";
import { sparkKind } from "../src/model/library-calls.js";
import type { Project } from "../src/model/project.js";
import { assignmentAt, referencesInOwnFile } from "../src/model/references.js";
import { lookUp } from "../src/model/scope.js";
import { ancestors, fileOf, resultOf, textOf } from "../src/model/tree.js";
import { libraryName } from "../src/model/types.js";
import { resolveReference, typeOfDecl } from "../src/model/typing.js";
import type { Expr, Node } from "../src/syntax/ast.js";
import { insert, replace } from "./support/layout.js";
import { cure, type Edit, refuse, type Transform } from "./support/transform.js";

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

export const useAccumulator: Transform = {
  id: "use-accumulator",

  finding({ project, finding: { rule, touch, site } }) {
    const decl = rule === "lost-update" ? touch?.ref.decl : undefined;
    const definition = decl && valOf(decl);
    const kind = decl && KINDS.get(libraryName(typeOfDecl(project, decl)));
    if (!decl || !definition?.mutable || !kind) return undefined;
    const advice = "Compute the value with `count`, `sum` or `reduce`, or use an accumulator.";
    const start = initializerOf(decl);
    if (ownerOf(decl) || definition.patterns.length > 1 || !start || !/^0(\.0*)?[lLdD]?$/.test(textOf(start)))
      return refuse(`\`${decl.name}\` is not a local var that starts at zero`, advice);

    const uses = referencesInOwnFile(project, decl).certain;
    const additions = uses
      .flatMap((use) => assignmentAt(use) ?? [])
      .map((assignment) => ({ assignment, added: addend(project, assignment, decl) }));
    const reads = uses.filter(
      (use) =>
        !additions.some(
          ({ assignment, added }) => assignment.start <= use.start && use.start < (added?.start ?? assignment.end),
        ),
    );
    if (additions.some(({ added }) => !added) || reads.some((use) => isInShippedFunction(project, use)))
      return refuse(`tasks do more with \`${decl.name}\` than add to it`, advice);

    const file = fileOf(decl);
    const edits: Edit[] = [
      replace(definition, `val ${decl.name} = ${contextAt(project, definition)}.${kind.factory}("${decl.name}")`, {
        start: definition.keyword.start,
        end: definition.end,
      }),
      ...additions.flatMap(({ assignment, added }) => [
        replace(assignment, `${decl.name}.add(`, { start: assignment.start, end: (added as Expr).start }),
        replace(assignment, ")", { start: (added as Expr).end, end: assignment.end }),
      ]),
      ...reads.map((use) =>
        use.parent.kind === "interpolation"
          ? replace(use, `{${decl.name}${kind.reader}}`)
          : insert(file, use.end, kind.reader),
      ),
    ];
    const recount = site.operator.action ? "" : ", and counts again whenever the RDD is computed again";
    return cure(
      "use-accumulator",
      `make \`${decl.name}\` an accumulator`,
      edits,
      `\`${decl.name}\` starts to count on the driver, which changes the result${recount}`,
    );
  },
};
