/** In local mode, tasks share the driver's top-level objects. On a cluster, each executor builds its own. */

import type { Analysis } from "../analysis/analysis.js";
import { isConstant } from "../analysis/capture/uses.js";
import type { Verdict } from "../analysis/finding.js";
import { handleUses } from "../analysis/task/handles.js";
import { isApp, isFixedToLocalMode, sessionBuiltBy } from "../analysis/task/static-objects.js";
import { enclosingCallable, isLazy, runsInConstructor } from "../flow/execution.js";
import { isInShippedFunction } from "../flow/operator-calls.js";
import type { Site } from "../flow/site.js";
import { type Access, isInTask, taskCodeOf, trailTo } from "../flow/task-code.js";
import type { Project } from "../project/project.js";
import { type Decl, isStaticObject, isValue, isVar, ownerOf } from "../semantic/declarations.js";
import { assignmentAt, assignmentsTo } from "../semantic/references.js";
import { isTestCode } from "../semantic/test-code.js";
import type { ClassDef } from "../syntax/ast.js";
import { enclosingClass } from "../syntax/tree.js";
import { snippet, trailSteps, withArticle } from "./describe.js";
import type { Rule } from "./finding.js";

/** The top-level object that a task reaches a member through. */
function staticOwner({ ref: { decl, self } }: Access): ClassDef | undefined {
  const owner = decl && isValue(decl) ? (self ?? ownerOf(decl)) : undefined;
  return owner && isStaticObject(owner) ? owner : undefined;
}

function isSetByDriver(project: Project, site: Site, decl: Decl, owner: ClassDef): boolean {
  const assignments = assignmentsTo(project, decl);
  if (assignments.some((node) => isInTask(taskCodeOf(project, site), node))) return false;
  return assignments.some(
    (node) =>
      !isInShippedFunction(project, node) &&
      (enclosingCallable(node) !== owner || !runsInConstructor(project, node, owner)),
  );
}

function about(access: Access, message: string, because: string): Verdict {
  const steps = [
    ...trailSteps(access.callable, `reads ${snippet(access.node)}`, access.node),
    { text: because, node: access.ref.decl },
  ];
  return {
    rule: "differs-on-cluster",
    level: "warning",
    message,
    steps,
    focus: trailTo(access.callable)[0] ?? access.node,
    access,
  };
}

function staleRead({ project, dialect }: Analysis, site: Site, access: Access): Verdict | undefined {
  const owner = staticOwner(access);
  const { decl } = access.ref;
  if (!owner || !decl || assignmentAt(access.node)) return undefined;
  if (
    dialect.scala !== "3" &&
    ownerOf(decl) === owner &&
    isApp(project, owner) &&
    !isLazy(decl) &&
    !isConstant(project, decl)
  ) {
    return about(
      access,
      `On a cluster, a task finds null or zero in \`${decl.name}\``,
      `which only the driver initializes, since ${owner.name} extends App`,
    );
  }
  if (!isVar(decl) || !isSetByDriver(project, site, decl, owner)) return undefined;
  return about(
    access,
    `On a cluster, a task sees the initial value of \`${decl.name}\`, not the one that the driver assigned`,
    `a var of ${owner.name}, of which each executor has its own`,
  );
}

function sessionInInitializer({ project, dialect }: Analysis, site: Site): Verdict | undefined {
  const home = site.closure && enclosingClass(site.closure.node);
  // From Scala 2.12, a lambda's code is a method of the enclosing class, so running it loads that class.
  const hosts = home && isStaticObject(home) && dialect.scala !== "2.11" && !site.operator.checkpoint ? [home] : [];
  const entered = taskCodeOf(project, site).accesses.flatMap(({ ref: { decl, self } }) => {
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
      handle.access,
      `On a cluster, a task cannot use ${withArticle(handle.kind)}, even one in a top-level object`,
      "which exists only on the driver",
    );
  for (const access of taskCodeOf(project, site).accesses) {
    const verdict = staleRead(analysis, site, access);
    if (verdict && !isFixedToLocalMode(staticOwner(access) as ClassDef)) return verdict;
  }
  return sessionInInitializer(analysis, site);
};
