/** Reading a library's settings on the driver, or shipping them whole. */

import { analysesOf } from "../../analysis/analysis.js";
import {
  APPLIED_OPTIONS,
  HADOOP_SETTINGS,
  holdsSettings,
  settingsFamily,
  toleratesMissing,
} from "../../catalog/purity.js";
import { isConditional } from "../../flow/execution.js";
import { isRunBySite } from "../../flow/in-task.js";
import { declOf, isDriverOnly, typeNameOf } from "../../flow/lookups.js";
import { literalOf, sourcesOf } from "../../flow/reaching-values.js";
import { changesToSetting, configuringCalls, isSetBefore } from "../../flow/settings.js";
import { mayChangeBeforeLastRun } from "../../flow/stability.js";
import type { Project } from "../../project/project.js";
import { callOf } from "../../semantic/calls.js";
import { initializerOf } from "../../semantic/declarations.js";
import { typeOf } from "../../semantic/typing.js";
import type { Expr, Node } from "../../syntax/ast.js";
import { fileOf } from "../../syntax/tree.js";
import { sourceOf } from "../edit/spelling.js";
import type { FixContext } from "../transform.js";

/** Such as Scallop's `conf.limit()`. */
export function isOptionRead(project: Project, call: Node): boolean {
  return call.kind === "apply" && APPLIED_OPTIONS.has(typeNameOf(project, call.callee));
}

/** What could change if a library's getter is called on the driver. */
export function getterRisk({ project, finding }: FixContext, getter: Expr, place: Node): string | undefined {
  const { receiver } = callOf(getter);
  if (!receiver || isDriverOnly(project, receiver)) return undefined;
  if (!holdsSettings(typeNameOf(project, receiver)))
    return `\`${sourceOf(getter)}\` would be read only once, and may not give the same result each time`;
  return mayChangeBeforeLastRun(project, finding.site, place, changesToSetting(project, getter))
    ? `\`${sourceOf(receiver)}\` may be changed before the job runs, and the copy would keep the earlier value`
    : undefined;
}

/** An option that is required, or has a default. */
function isAlwaysSupplied(project: Project, option: Expr): boolean {
  const guarantees = APPLIED_OPTIONS.get(typeNameOf(project, option));
  const decl = declOf(project, option);
  const args = callOf((decl && initializerOf(decl)) ?? option).argLists.flat();
  const spelling = (value: Expr): string => literalOf(project, value) ?? callOf(value).name;
  return args.some((arg) => arg.kind === "named-arg" && guarantees?.get(arg.name)?.includes(spelling(arg.value)));
}

export function missingSetting({ project, finding }: FixContext, getter: Expr, anchor: Node): string | undefined {
  const { head, name, argLists, receiver } = callOf(getter);
  const holder = isOptionRead(project, getter) ? head : (receiver ?? head);
  const [type, count] = [typeNameOf(project, holder), argLists.flat().length];
  if (!holdsSettings(type) || toleratesMissing(type, name, count) || isAlwaysSupplied(project, holder))
    return undefined;
  // A value that is there may still be malformed, which matters only if some records do without it.
  const isThere = count === 2 || isSetBefore(project, getter, finding.site);
  return isThere && !isConditional(project, getter, anchor)
    ? undefined
    : `\`${sourceOf(getter)}\` would be read even if no record needs it, and that may throw`;
}

export function isHadoopSettings(project: Project, value: Expr): boolean {
  return settingsFamily(typeNameOf(project, value)) === HADOOP_SETTINGS;
}

/** Spark's class that writes Hadoop's settings as they are when the job runs. The better known is public from Spark 3. */
export function wrapperFor(project: Project, settings: Expr): string {
  const isRecent = analysesOf(project, fileOf(settings)).every(({ dialect }) => dialect.spark >= 300);
  return isRecent && typeNameOf(project, settings) === HADOOP_SETTINGS
    ? "org.apache.spark.util.SerializableConfiguration"
    : "org.apache.spark.SerializableWritable";
}

export function wrappingRisk({ project, finding }: FixContext, settings: Expr): string | undefined {
  if (sourcesOf(project, settings).some((source) => typeOf(project, source).is === "class"))
    return `in a task, \`${sourceOf(settings)}\` would be a plain Configuration, not your subclass`;
  return isRunBySite(project, configuringCalls(project, HADOOP_SETTINGS), finding.site)
    ? `each task would change its own copy of \`${sourceOf(settings)}\``
    : undefined;
}
