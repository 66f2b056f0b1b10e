/** In local mode, tasks share the driver's top-level objects. On a cluster, each executor builds its own. */

import {
  type Decl,
  declarationsIn,
  initializerOf,
  isStaticObject,
  isValue,
  isVar,
  ownerOf,
} from "../../model/declarations.js";
import { libraryAncestors, linearization } from "../../model/hierarchy.js";
import { sparkKind } from "../../model/library-calls.js";
import { memoized } from "../../model/memo.js";
import type { Project } from "../../model/project.js";
import { assignmentAt, assignmentsTo } from "../../model/references.js";
import { isTestCode } from "../../model/test-code.js";
import { enclosingClass, nodesIn, textOf } from "../../model/tree.js";
import { typeOf } from "../../model/typing.js";
import type { ClassDef } from "../../syntax/ast.js";
import type { Analysis } from "../analysis.js";
import { isConstant } from "../capture/uses.js";
import { snippet, trailSteps, withArticle } from "../describe.js";
import { isLazy, routineOf, runsInConstructor } from "../execution.js";
import type { Rule, Verdict } from "../finding.js";
import { isInShippedFunction } from "../shipping/operator-calls.js";
import type { Site } from "../shipping/sites.js";
import { isInTask, type Touch, taskCodeOf, trailTo } from "../task-code.js";
import { handleUses } from "./driver-only-value.js";

export function isApp(project: Project, cls: ClassDef): boolean {
  return libraryAncestors(project, cls).includes("scala.App");
}

/** The top-level object that a task reaches a member through. */
function staticOwner({ ref: { decl, self } }: Touch): ClassDef | undefined {
  const owner = decl && isValue(decl) ? (self ?? ownerOf(decl)) : undefined;
  return owner && isStaticObject(owner) ? owner : undefined;
}

function isFixedToLocalMode(cls: ClassDef): boolean {
  return /^[^/\n]*([mM]aster|SparkContext)\(\s*"local/m.test(textOf(cls));
}

/** The val with which an object starts Spark as soon as it is loaded. One fixed to local mode never meets a cluster. */
export const sessionBuiltBy = memoized((project: Project, object: ClassDef): Decl | undefined => {
  if (isApp(project, object)) return undefined;
  const classes = linearization(project, object);
  const builder = classes
    .flatMap((cls) => declarationsIn(cls).all)
    .find((decl) => {
      const value = decl.kind === "binding" && !isLazy(decl) ? initializerOf(decl) : undefined;
      const isBuilt =
        value &&
        nodesIn(value).some((node) => node.kind === "new" || (node.kind === "select" && node.name === "getOrCreate"));
      return (
        isBuilt &&
        /SparkSession|SparkContext|StreamingContext/.test(textOf(value)) &&
        /Context|Session/.test(sparkKind(project, typeOf(project, value)) ?? "")
      );
    });
  return classes.some(isFixedToLocalMode) ? undefined : builder;
}, undefined);

function isSetByDriver(project: Project, site: Site, decl: Decl, owner: ClassDef): boolean {
  const assignments = assignmentsTo(project, decl);
  if (assignments.some((node) => isInTask(taskCodeOf(project, site), node))) return false;
  return assignments.some(
    (node) =>
      !isInShippedFunction(project, node) && (routineOf(node) !== owner || !runsInConstructor(project, node, owner)),
  );
}

function about(touch: Touch, message: string, because: string): Verdict {
  const steps = [
    ...trailSteps(touch.reach, `reads ${snippet(touch.node)}`, touch.node),
    { text: because, node: touch.ref.decl },
  ];
  return {
    rule: "differs-on-cluster",
    level: "warning",
    message,
    steps,
    focus: trailTo(touch.reach)[0] ?? touch.node,
    touch,
  };
}

function staleRead({ project, dialect }: Analysis, site: Site, touch: Touch): Verdict | undefined {
  const owner = staticOwner(touch);
  const { decl } = touch.ref;
  if (!owner || !decl || assignmentAt(touch.node)) return undefined;
  if (
    dialect.scala !== "3" &&
    ownerOf(decl) === owner &&
    isApp(project, owner) &&
    !isLazy(decl) &&
    !isConstant(project, decl)
  ) {
    return about(
      touch,
      `On a cluster, a task finds null or zero in \`${decl.name}\``,
      `which only the driver initializes, since ${owner.name} extends App`,
    );
  }
  if (!isVar(decl) || !isSetByDriver(project, site, decl, owner)) return undefined;
  return about(
    touch,
    `On a cluster, a task sees the initial value of \`${decl.name}\`, not the one that the driver assigned`,
    `a var of ${owner.name}, of which each executor has its own`,
  );
}

function sessionInInitializer({ project, dialect }: Analysis, site: Site): Verdict | undefined {
  const home = site.closure && enclosingClass(site.closure.node);
  // From Scala 2.12, a lambda's code is a method of the enclosing class, so running it loads that class.
  const hosts = home && isStaticObject(home) && dialect.scala !== "2.11" && !site.operator.checkpoint ? [home] : [];
  const entered = taskCodeOf(project, site).touches.flatMap(({ ref: { decl, self } }) => {
    const owner = decl && decl.kind !== "class" && !isConstant(project, decl) ? (self ?? ownerOf(decl)) : undefined;
    return owner && isStaticObject(owner) ? [owner] : [];
  });
  for (const object of new Set([...hosts, ...entered])) {
    const builder = sessionBuiltBy(project, object);
    if (!builder) continue;
    return {
      rule: "differs-on-cluster",
      level: "warning",
      message: `On a cluster, the task loads ${object.name}, which starts Spark again and throws ExceptionInInitializerError`,
      steps: [
        { text: `${object === home ? "is written in" : "uses"} the object ${object.name}`, node: object },
        { text: `whose body builds \`${builder.name}\``, node: builder },
      ],
    };
  }
  return undefined;
}

export const differsOnCluster: Rule = (analysis, site) => {
  const { project } = analysis;
  // Tests run in local mode.
  if (isTestCode(site.call)) return undefined;
  const handle = handleUses(project, site).find(({ origin }) => origin === "static");
  if (handle)
    return about(
      handle.touch,
      `On a cluster, a task cannot use ${withArticle(handle.kind)}, even one in a top-level object`,
      "which exists only on the driver",
    );
  for (const touch of taskCodeOf(project, site).touches) {
    const verdict = staleRead(analysis, site, touch);
    if (verdict && !isFixedToLocalMode(staticOwner(touch) as ClassDef)) return verdict;
  }
  return sessionInInitializer(analysis, site);
};
