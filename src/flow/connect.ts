/** Whether code runs as a client of Spark Connect. */

import { CLASSIC_SQL, CONNECT_CLIENTS } from "../catalog/operators.js";
import { memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import { sparkKind } from "../semantic/spark-kinds.js";
import { typeOf } from "../semantic/typing.js";
import type { Node, SourceFile } from "../syntax/ast.js";
import { identifiersIn } from "../syntax/identifiers.js";
import { ancestors, fileOf, indexOf } from "../syntax/tree.js";
import { NEVER, type Precondition, possibly } from "./site.js";

/** The `remote` of `SparkSession.builder().remote(url)`. */
const remoteCalls = memoized((project: Project, file: SourceFile): Node[] => {
  const isBuilder = (node: Node): boolean =>
    node.kind === "select" &&
    (sparkKind(project, typeOf(project, node.target)) === "Builder" ||
      [...identifiersIn(node.target)].includes("SparkSession"));
  return (indexOf(file).references.get("remote") ?? []).filter(isBuilder);
}, []);

/** It does if the build has a client and nothing else to make a session with, or if its file asks for a remote session. */
export function connectUse(project: Project, node: Node): Precondition | undefined {
  const module = project.moduleOf(node);
  const versions = module.dependencies?.().versions;
  if (CONNECT_CLIENTS.some((name) => versions?.has(name)) && !versions?.has(CLASSIC_SQL)) return undefined;
  const isOptional = (call: Node): boolean => ancestors(call).some(({ kind }) => kind === "if" || kind === "case");
  if (remoteCalls(project, fileOf(node)).some((call) => !isOptional(call))) return undefined;
  const mayBeRemote = project
    .filesThat("mentions", "remote")
    .some((file) => project.moduleOf(file) === module && remoteCalls(project, file).length > 0);
  return mayBeRemote ? possibly("it is serialized only if the session is one of Spark Connect") : NEVER;
}
