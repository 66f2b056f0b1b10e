/** A Serializable class that holds a SparkContext can never serialize. Marked `@transient`, the context stays behind. */
import { isField } from "../src/analysis/serialization/instances.js";
import { SPARK_TYPES } from "../src/catalog/handles.js";
import { copyRisk } from "../src/fix/safety/copies.js";
import { type FixContext, fixBy, type Transform } from "../src/fix/transform.js";
import { annotation, whyNeededInCopies } from "../src/fix/transient.js";
import { type Decl, declarationsIn, has, isValue, ownerOf } from "../src/semantic/declarations.js";
import { libraryName } from "../src/semantic/types.js";
import { typeOfDecl } from "../src/semantic/typing.js";

function holds({ project }: FixContext, decl: Decl, type: string): boolean {
  return isValue(decl) && libraryName(typeOfDecl(project, decl)) === type;
}

export const transientField: Transform = {
  id: "transient-field",

  fault({ step }, context, above) {
    const owner = step.kind === "field" ? ownerOf(step.decl) : undefined;
    if (step.kind !== "field" || !owner) return undefined;
    if (!holds(context, step.decl, SPARK_TYPES.SparkContext) && !holds(context, step.decl, SPARK_TYPES.SparkConf))
      return undefined;
    const refusal = whyNeededInCopies(context.analysis, step.decl);
    if (refusal) return refusal;
    const settings = declarationsIn(owner).all.filter(
      (decl) => holds(context, decl, SPARK_TYPES.SparkConf) && !has(decl, "@transient"),
    );
    const marked = [
      ...new Set([
        step.decl,
        ...settings.filter((decl) => isField(context.analysis, decl) && !whyNeededInCopies(context.analysis, decl)),
      ]),
    ];
    // With nothing above it, the mark only goes with another cure, after which the instance stays behind.
    const isShipped = above.length > 0;
    return fixBy(
      "transient-field",
      `mark ${marked.map(({ name }) => `\`${name}\``).join(" and ")} @transient`,
      marked.map(annotation),
      isShipped ? copyRisk(context.analysis, step.instance) : undefined,
    );
  },
};
