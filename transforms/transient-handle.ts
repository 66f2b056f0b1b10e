/** Any other field that only the driver uses, such as a StreamingContext or a connection, can stay behind too. */

import { SPARK_TYPES } from "../src/catalog/handles.js";
import { copyRisk } from "../src/fix/safety/copies.js";
import { fixBy, type Transform } from "../src/fix/transform.js";
import { annotation, whyNeededInCopies } from "../src/fix/transient.js";
import { libraryName } from "../src/semantic/types.js";
import { typeOfDecl } from "../src/semantic/typing.js";

export const transientHandle: Transform = {
  id: "transient-handle",

  fault({ step }, { project, analysis }) {
    if (step.kind !== "field" || libraryName(typeOfDecl(project, step.decl)) === SPARK_TYPES.SparkContext)
      return undefined;
    return (
      whyNeededInCopies(analysis, step.decl) ??
      fixBy(
        "transient-handle",
        `mark \`${step.decl.name}\` @transient`,
        [annotation(step.decl)],
        copyRisk(analysis, step.instance),
      )
    );
  },
};
