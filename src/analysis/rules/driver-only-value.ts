/** A task uses an RDD, Dataset, SparkSession or SparkContext. They work only on the driver, even the ones that serialize. */
import { callOf, wholeCall } from "../../model/calls.js";
import { sparkKind } from "../../model/library-calls.js";
import type { Project } from "../../model/project.js";
import { selectionOn, withWrappers } from "../../model/tree.js";
import { typeOf } from "../../model/typing.js";
import { DRIVER_ONLY, HARMLESS_IN_TASK, SPARK_TYPES, type SparkKind } from "../../spark/handles.js";
import { snippet, trailSteps, withArticle } from "../describe.js";
import type { Rule } from "../finding.js";
import type { Site } from "../shipping/sites.js";
import { isCertain, type Origin, originOf, type Touch, taskCodeOf, trailTo } from "../task-code.js";

export interface HandleUse {
  touch: Touch;
  kind: SparkKind;
  origin: Origin;
}

function isPutToWork({ node }: Touch, kind: SparkKind): boolean {
  const selected = selectionOn(node);
  if (selected) return !HARMLESS_IN_TASK.has(selected.name);
  const { parent } = withWrappers(node);
  return (kind === "Dataset" && parent.kind === "apply" && parent.callee === node) || parent.kind === "enumerator";
}

/** Each place where a task puts one of the driver's handles to work. */
export function handleUses(project: Project, site: Site): HandleUse[] {
  return taskCodeOf(project, site).touches.flatMap((touch): HandleUse[] => {
    const { node, ref, reach } = touch;
    if (ref.decl?.kind === "def" || (node.kind === "select" && !ref.decl) || ref.library) return [];
    const type = typeOf(project, node);
    const kind = sparkKind(project, type);
    const isWildGuess = type.is === "library" && type.guessed && (ref.decl !== undefined || ref.self !== undefined);
    if (!kind || !DRIVER_ONLY.has(kind) || type.is === "class" || isWildGuess || !isPutToWork(touch, kind)) return [];
    return [{ touch, kind, origin: originOf(project, node, reach) }];
  });
}

/** A task that starts a session of its own. */
export function sessionStarts(project: Project, site: Site): Touch[] {
  return taskCodeOf(project, site).touches.filter(({ node }) => {
    const { receiver, name } = callOf(wholeCall(node));
    return (
      name === "getOrCreate" && receiver !== undefined && sparkKind(project, typeOf(project, receiver)) === "Builder"
    );
  });
}

export const driverOnlyValue: Rule = ({ project, dialect }, site) => {
  const starts =
    dialect.spark < 300
      ? []
      : sessionStarts(project, site).filter(({ reach }) => reach.self !== "static" || reach.decl?.kind === "def");
  const uses = [
    ...handleUses(project, site).filter(({ origin }) => origin === "shipped"),
    ...starts.map((touch): HandleUse => ({ touch, kind: "SparkSession", origin: "task" })),
  ];
  const sure = uses.find(({ touch }) => isCertain(project, touch.node, touch.reach));
  const use = sure ?? uses[0];
  if (!use) return undefined;
  const { touch, kind, origin } = use;
  const what = withArticle(kind === "Grouped" ? "grouped Dataset" : kind);
  return {
    rule: "driver-only-value",
    level: sure ? "error" : "warning",
    message: `A task ${origin === "task" ? "starts" : "uses"} ${what}, which works only on the driver${sure ? "" : " (it throws if the task gets there)"}`,
    steps: trailSteps(
      touch.reach,
      origin === "task" ? `starts ${what}` : `uses ${snippet(touch.node)}, which is ${what}`,
      touch.node,
    ),
    focus: trailTo(touch.reach)[0] ?? touch.node,
    culprit: SPARK_TYPES[kind],
    holders: [SPARK_TYPES[kind]],
    touch,
  };
};
