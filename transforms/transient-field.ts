/** A Serializable class that holds a SparkContext can never serialize. Marked `@transient`, the context stays behind. */
import { isField } from "../src/analysis/serialization/instances.js";
import { type Decl, declarationsIn, has, isValue, ownerOf } from "../src/model/declarations.js";
import { libraryName } from "../src/model/types.js";
import { typeOfDecl } from "../src/model/typing.js";
import { SPARK_TYPES } from "../src/spark/handles.js";
import { copyRisk } from "./support/copies.js";
import { cure, type Job, type Transform } from "./support/transform.js";
import { annotation, whyNeededInCopies } from "./support/transient.js";

function holds({ project }: Job, decl: Decl, type: string): boolean {
  return isValue(decl) && libraryName(typeOfDecl(project, decl)) === type;
}

export const transientField: Transform = {
  id: "transient-field",

  fault({ step }, job, above) {
    const owner = step.kind === "field" ? ownerOf(step.decl) : undefined;
    if (step.kind !== "field" || !owner) return undefined;
    if (!holds(job, step.decl, SPARK_TYPES.SparkContext) && !holds(job, step.decl, SPARK_TYPES.SparkConf))
      return undefined;
    const refusal = whyNeededInCopies(job.analysis, step.decl);
    if (refusal) return refusal;
    const settings = declarationsIn(owner).all.filter(
      (decl) => holds(job, decl, SPARK_TYPES.SparkConf) && !has(decl, "@transient"),
    );
    const marked = [
      ...new Set([
        step.decl,
        ...settings.filter((decl) => isField(job.analysis, decl) && !whyNeededInCopies(job.analysis, decl)),
      ]),
    ];
    // With nothing above it, the mark only goes with another cure, after which the instance stays behind.
    const isShipped = above.length > 0;
    return cure(
      "transient-field",
      `mark ${marked.map(({ name }) => `\`${name}\``).join(" and ")} @transient`,
      marked.map(annotation),
      isShipped ? copyRisk(job.analysis, step.instance) : undefined,
    );
  },
};
