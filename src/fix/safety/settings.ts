/** Reading a library's settings on the driver, or shipping them whole. */

import { analysesOf } from "../../analysis/analysis.js";
import { DRIVER_ONLY } from "../../catalog/handles.js";
import { holdsSettings, settingsFamily, toleratesMissing } from "../../catalog/purity.js";
import { isConditional } from "../../flow/execution.js";
import { isRunBySite } from "../../flow/in-task.js";
import { sourcesOf } from "../../flow/reaching-values.js";
import { changesToSetting, configuringCalls, isSetBefore } from "../../flow/settings.js";
import { mayChangeBeforeLastRun } from "../../flow/stability.js";
import type { Project } from "../../project/project.js";
import { callOf } from "../../semantic/calls.js";
import { initializerOf } from "../../semantic/declarations.js";
import { sparkKind } from "../../semantic/library-calls.js";
import { libraryName } from "../../semantic/types.js";
import { resolveReference, typeOf } from "../../semantic/typing.js";
import type { Expr, Node } from "../../syntax/ast.js";
import { fileOf, isReference, textOf } from "../../syntax/tree.js";
import { sourceOf } from "../hoisting.js";
import type { FixContext } from "../transform.js";

/** Scallop's `conf.limit()`. */
export function isOptionRead(project: Project, call: Node): boolean {
  return call.kind === "apply" && libraryName(typeOf(project, call.callee)).endsWith("ScallopOption");
}

/** What could change if a library's getter is called on the driver. */
export function getterRisk({ project, finding }: FixContext, getter: Expr, place: Node): string | undefined {
  const { receiver } = callOf(getter);
  const type = receiver && typeOf(project, receiver);
  if (!receiver || !type || DRIVER_ONLY.has(sparkKind(project, type))) return undefined;
  if (!holdsSettings(libraryName(type)))
    return `\`${sourceOf(getter)}\` would be read only once, and may not give the same result each time`;
  return mayChangeBeforeLastRun(project, finding.site, place, changesToSetting(project, getter))
    ? `\`${sourceOf(receiver)}\` may be changed before the job runs, and the copy would keep the earlier value`
    : undefined;
}

/** A Scallop option that is required, or has a default. */
function isAlwaysSupplied(project: Project, option: Expr): boolean {
  const decl = isReference(option) ? resolveReference(project, option).decl : undefined;
  const value = decl && initializerOf(decl);
  const args = value ? callOf(value).argLists.flat() : [];
  return args.some((arg) => /^(required\s*=\s*true|default\s*=\s*(Some|Option)\b)/.test(textOf(arg)));
}

export function missingSetting({ project, finding }: FixContext, getter: Expr, anchor: Node): string | undefined {
  const { head, name, argLists, receiver } = callOf(getter);
  const holder = isOptionRead(project, getter) ? head : (receiver ?? head);
  const [type, count] = [libraryName(typeOf(project, holder)), argLists.flat().length];
  if (!holdsSettings(type) || toleratesMissing(type, name, count) || isAlwaysSupplied(project, holder))
    return undefined;
  // A value that is there may still be malformed, which matters only if some records do without it.
  const isThere = count === 2 || isSetBefore(project, getter, finding.site);
  return isThere && !isConditional(project, getter, anchor)
    ? undefined
    : `\`${sourceOf(getter)}\` would be read even if no record needs it, and that may throw`;
}

const HADOOP_SETTINGS = "org.apache.hadoop.conf.Configuration";

export function isHadoopSettings(project: Project, value: Expr): boolean {
  return settingsFamily(libraryName(typeOf(project, value))) === HADOOP_SETTINGS;
}

/** Spark's class that writes Hadoop's settings as they are when the job runs. The better known is public from Spark 3. */
export function wrapperFor(project: Project, settings: Expr): string {
  const isRecent = analysesOf(project, fileOf(settings)).every(({ dialect }) => dialect.spark >= 300);
  return isRecent && libraryName(typeOf(project, settings)) === HADOOP_SETTINGS
    ? "org.apache.spark.util.SerializableConfiguration"
    : "org.apache.spark.SerializableWritable";
}

export function wrappingRisk({ project, finding }: FixContext, settings: Expr): string | undefined {
  if (sourcesOf(project, settings).some((source) => typeOf(project, source).is === "class"))
    return `a task's \`${sourceOf(settings)}\` would have the settings, but not the class, of the driver's`;
  return isRunBySite(project, configuringCalls(project, HADOOP_SETTINGS), finding.site)
    ? `each task would change its own copy of \`${sourceOf(settings)}\``
    : undefined;
}
