/** Where the project changes a library's settings, such as a SparkConf. Which object is changed cannot be told. */

import { CONFIGURING_METHODS, namesOfSettings, settingsFamily } from "../catalog/purity.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { callOf, wholeCall } from "../semantic/calls.js";
import type { Decl } from "../semantic/declarations.js";
import { referencesNamed } from "../semantic/references.js";
import type { Expr, Select, SourceFile } from "../syntax/ast.js";
import { hasIdentifier } from "../syntax/identifiers.js";
import { fileOf, resultOf, textOf } from "../syntax/tree.js";
import { declOf, typeNameOf } from "./lookups.js";
import type { Site } from "./site.js";
import { earliest, Timing } from "./timing.js";

function configuringCallsIn(project: Project, file: SourceFile, family: string): Select[] {
  // The words of the text only say which names to look up, so that blocks without them need not be parsed.
  return [...new Set(file.text.match(/\w+/g))]
    .flatMap((word) => (CONFIGURING_METHODS.test(word) ? referencesNamed(project, word, [file]) : []))
    .filter((node) => node.kind === "select")
    .filter((node) => settingsFamily(typeNameOf(project, node.target)) === family);
}

/** Every call that changes an object of this family. */
export const configuringCalls = memoized((project: Project, family: string): Select[] => {
  const names = namesOfSettings(family);
  return [...new Set(names.flatMap((name) => project.filesThat("mentions", name)))]
    .flatMap((file) => configuringCallsIn(project, file, family))
    .filter((call) => names.some((name) => hasIdentifier(fileOf(call), name)));
}, []);

/** The text of a literal key, or the declaration that a named one refers to. */
function keyOf(project: Project, call: Expr): string | Decl | undefined {
  const [key] = callOf(wholeCall(call)).argLists.flat().map(resultOf);
  if (key?.kind === "literal") return textOf(key);
  return key && declOf(project, key);
}

/** The calls that may change what a library's getter, such as `conf.get("key")`, gives. */
export function changesToSetting(project: Project, getter: Expr): Select[] {
  const { receiver } = callOf(getter);
  const family = receiver && settingsFamily(typeNameOf(project, receiver));
  if (!family) return [];
  const key = keyOf(project, getter);
  const isOfOtherKey = (setter: Select): boolean => {
    const other = callOf(wholeCall(setter)).argLists.flat().length > 1 ? keyOf(project, setter) : undefined;
    return typeof key === "string" && typeof other === "string" && other !== key;
  };
  const calls = new Set([...configuringCallsIn(project, fileOf(getter), family), ...configuringCalls(project, family)]);
  return [...calls].filter((setter) => !isOfOtherKey(setter));
}

/** Whether the project gives the getter's key a value on the way to the site, and takes none away. */
export function isSetBefore(project: Project, getter: Expr, site: Site): boolean {
  const key = keyOf(project, getter);
  const changes = changesToSetting(project, getter);
  if (key === undefined || !changes.every(({ name }) => name.startsWith("set"))) return false;
  const own = changes.filter((setter) => keyOf(project, setter) === key);
  return earliest(project, own, site) === Timing.Before;
}
