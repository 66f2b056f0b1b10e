import { type Dialect, dialectsOf } from "../catalog/dialects.js";
import { type Memory, memoized } from "../core/memo.js";
import type { Project } from "../project/project.js";
import type { SourceFile } from "../syntax/ast.js";

/** A project, as one Scala and Spark version would run it. */
export interface Analysis extends Memory {
  project: Project;
  dialect: Dialect;
}

const analysisUnder = memoized((project: Project, key: string): Analysis | undefined => {
  const [scala, spark] = key.split(" ");
  return { project, dialect: { scala: scala as Dialect["scala"], spark: Number(spark) }, memos: [] };
}, undefined);

/** One for each version that the file may be built with, oldest first. */
export function analysesOf(project: Project, file: SourceFile): Analysis[] {
  return dialectsOf(project.moduleOf(file)).flatMap(
    ({ scala, spark }) => analysisUnder(project, `${scala} ${spark}`) ?? [],
  );
}
