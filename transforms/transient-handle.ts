/** Any other field that only the driver uses, such as a StreamingContext or a connection, can stay behind too. */
import { libraryName } from "../src/model/types.js";
import { typeOfDecl } from "../src/model/typing.js";
import { SPARK_TYPES } from "../src/spark/handles.js";
import { copyRisk } from "./support/copies.js";
import { cure, type Transform } from "./support/transform.js";
import { annotation, whyNeededInCopies } from "./support/transient.js";

export const transientHandle: Transform = {
  id: "transient-handle",

  fault({ step }, { project, analysis }) {
    if (step.kind !== "field" || libraryName(typeOfDecl(project, step.decl)) === SPARK_TYPES.SparkContext)
      return undefined;
    return (
      whyNeededInCopies(analysis, step.decl) ??
      cure(
        "transient-handle",
        `mark \`${step.decl.name}\` @transient`,
        [annotation(step.decl)],
        copyRisk(analysis, step.instance),
      )
    );
  },
};
