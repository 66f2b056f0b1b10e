import type { Analysis } from "../../analysis/analysis.js";
import { allFaults } from "../../analysis/serialization/faults.js";
import { rawFaults, sitesIn } from "../../analysis/shipping/sites.js";
import { memoized } from "../../core/memo.js";
import type { Site } from "../../flow/site.js";
import { subclassesOf } from "../../semantic/hierarchy.js";
import { filesAround } from "../../semantic/references.js";
import type { ClassDef } from "../../syntax/ast.js";

/** Every site that ships an instance of the class, or of one related to it. An edit to the class affects them all. */
export const sitesShipping = memoized((analysis: Analysis, cls: ClassDef): Site[] => {
  const { project } = analysis;
  const kinds = [cls, ...subclassesOf(project, cls)];
  const ships = (site: Site): boolean =>
    allFaults(rawFaults(analysis, site)).some(
      ({ step }) =>
        (step.kind === "field" && kinds.includes(step.instance)) ||
        (step.kind === "plain-class" && kinds.includes(step.cls)),
    );
  return filesAround(project, cls)
    .flatMap((file) => sitesIn(analysis, file))
    .filter(ships);
}, []);
