/** A task uses an RDD, Dataset, SparkSession or SparkContext. They work only on the driver, even the ones that serialize. */

import type { Analysis } from "../analysis/analysis.js";
import type { Verdict } from "../analysis/finding.js";
import type { HandleUse } from "../analysis/task/handles.js";
import { handleUses, sessionStarts } from "../analysis/task/handles.js";
import { containerKind } from "../catalog/containers.js";
import { SPARK_TYPES } from "../catalog/handles.js";
import { isCaught } from "../flow/execution.js";
import type { Site } from "../flow/site.js";
import { type Access, isCertain, localOrigin, taskCodeOf, trailTo } from "../flow/task-code.js";
import type { Project } from "../project/project.js";
import { isStaticObject, isVar } from "../semantic/declarations.js";
import { sparkKind } from "../semantic/library-calls.js";
import { importPrefix, type Ref, wildcardImports } from "../semantic/scope.js";
import { libraryName } from "../semantic/types.js";
import { typeOf } from "../semantic/typing.js";
import type { Expr, Node } from "../syntax/ast.js";
import { contains, nodesIn } from "../syntax/tree.js";
import { snippet, trailSteps, withArticle } from "./describe.js";
import type { Rule } from "./finding.js";

/** `Seq(…).toDF`, which uses the session whose implicits are imported. */
function localConversions(project: Project, site: Site): Access[] {
  return taskCodeOf(project, site).accesses.filter(({ node, ref, callable }) => {
    if (node.kind !== "select" || ref.decl || !/^toD[FS]$/.test(node.name)) return false;
    const clause = wildcardImports(node).find(({ from }) => from.at(-1) === "implicits");
    const { self, local } = clause ? importPrefix(project, clause).root : ({} as Ref);
    const isTheDrivers = local
      ? localOrigin(project, local, callable) === "shipped"
      : self !== undefined && !isStaticObject(self) && callable.self === "shipped";
    return isTheDrivers && containerKind(libraryName(typeOf(project, node.target)));
  });
}

/** A branch of the closure itself is there to be taken. Further off, only a use that every task makes is sure. */
function isSureToThrow(project: Project, { node, ref, callable }: Access): boolean {
  if (isCertain(project, node, callable)) return true;
  const isSettled = !ref.decl || !isVar(ref.decl);
  return (
    isSettled &&
    callable.certain &&
    !callable.from &&
    !callable.roots.some((root) => contains(root, node) && isCaught(node, root))
  );
}

/** Spark 3 and later refuse `new SparkContext` in a task. */
function newContext({ project, dialect }: Analysis, { closure, operator }: Site): Verdict | undefined {
  const code = closure && !operator.checkpoint && dialect.spark >= 300 ? closure.parts : [];
  const isContext = (node: Node): boolean =>
    node.kind === "new" && libraryName(typeOf(project, node)) === SPARK_TYPES.SparkContext;
  const node = code.flatMap((part) => nodesIn(part)).find(isContext);
  const message = "A task starts a SparkContext, which works only on the driver";
  return (
    node && {
      rule: "driver-only-value",
      level: "error",
      message,
      steps: [{ text: "starts a SparkContext", node }],
      focus: node,
    }
  );
}

function broadcastRdd(project: Project, { method, value, kind }: Site): Verdict | undefined {
  const type = kind === "SparkContext" && method === "broadcast" ? typeOf(project, value as Expr) : undefined;
  if (type?.is !== "library" || type.guessed || sparkKind(project, type) !== "RDD") return undefined;
  const message = "Spark refuses to broadcast an RDD: collect it, and broadcast the result";
  return {
    rule: "driver-only-value",
    level: "error",
    message,
    steps: [{ text: "is an RDD" }],
    culprit: SPARK_TYPES.RDD,
  };
}

export const driverOnlyValue: Rule = (analysis, site) => {
  const { project, dialect } = analysis;
  const starts =
    dialect.spark < 300
      ? []
      : sessionStarts(project, site).filter(
          ({ callable }) => callable.self !== "static" || callable.decl?.kind === "def",
        );
  const uses = [
    ...handleUses(project, site).filter(({ origin }) => origin === "shipped"),
    ...localConversions(project, site).map(
      (access): HandleUse => ({ access, kind: "SparkSession", origin: "shipped" }),
    ),
    ...starts.map((access): HandleUse => ({ access, kind: "SparkSession", origin: "task" })),
  ];
  const sure = uses.find(({ access }) => isSureToThrow(project, access));
  const use = sure ?? uses[0];
  if (!use) return newContext(analysis, site) ?? broadcastRdd(project, site);
  const { access, kind, origin } = use;
  const what = withArticle(kind === "Grouped" ? "grouped Dataset" : kind);
  const link = /^toD[FS]$/.test(access.node.name) ? "needs" : "is";
  return {
    rule: "driver-only-value",
    level: sure ? "error" : "warning",
    message: `A task ${origin === "task" ? "starts" : "uses"} ${what}, which works only on the driver${sure ? "" : " (it throws if the task gets there)"}`,
    steps: trailSteps(
      access.callable,
      origin === "task" ? `starts ${what}` : `uses ${snippet(access.node)}, which ${link} ${what}`,
      access.node,
    ),
    focus: trailTo(access.callable)[0] ?? access.node,
    culprit: SPARK_TYPES[kind],
    holders: [SPARK_TYPES[kind]],
    access,
  };
};
export { handleUses } from "../analysis/task/handles.js"; // FORWARDER to src/analysis/task/handles.ts
