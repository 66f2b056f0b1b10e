// Where the closure is written. `build` wraps the job's members, and returns the expression that gives an instance.
import { declared, passed, template } from "./scala.js";

const SERIALIZABLE = { name: "Serializable" };

function classText(job, keyword) {
  const parameters = job.parameters.length > 0 || keyword === "case class" ? `(${declared(job.parameters)})` : "";
  return template(`${keyword} Job${job.typeParameters}${parameters}`, job.parents, job.members);
}

const objectText = (job) => template("object Job", job.parents, job.members);
const construction = (job, prefix = "new ") => `${prefix}Job${job.typeArguments}(${passed(job.parameters)})`;

function topLevelClass(id, keyword, weight) {
  return {
    id,
    weight,
    hasConstructor: true,
    hasCompanion: true,
    build(job) {
      job.definitions.push(classText(job, keyword));
      return construction(job, keyword === "case class" ? "" : "new ");
    },
  };
}

/** The closure is in a parent. What decides its fate is in `job.child`, or in the parent itself. */
function inherited(id, parentKeyword, childKeyword, weight) {
  return {
    id,
    weight,
    hasChild: true,
    isObject: childKeyword === "object",
    build(job) {
      job.definitions.push(template(`${parentKeyword} Job`, job.parents, job.members));
      const parents = [{ name: "Job", isClass: true }, ...job.child.parents];
      job.definitions.push(template(`${childKeyword} NightlyJob`, parents, job.child.members));
      return childKeyword === "object" ? "NightlyJob" : "new NightlyJob()";
    },
  };
}

function wrapInPipeline(job, keyword, inner) {
  const serializable = job.toss("outer", "serializable", "plain", 0.5);
  job.definitions.push(template(`${keyword} Pipeline`, serializable ? [SERIALIZABLE] : [], [...job.outer, inner]));
  if (keyword === "class") job.main.push("val pipeline = new Pipeline");
}

export const SCOPES = [
  topLevelClass("class", "class", 7),
  topLevelClass("final-class", "final class", 1),
  topLevelClass("case-class", "case class", 2),
  inherited("trait-and-subclass", "trait", "class", 2),
  inherited("abstract-parent", "abstract class", "class", 1.5),
  inherited("trait-of-object", "trait", "object", 1),
  {
    id: "top-level-object",
    weight: 2,
    isObject: true,
    build(job) {
      job.definitions.push(objectText(job));
      return "Job";
    },
  },
  {
    id: "companion",
    weight: 0.5,
    isObject: true,
    build(job) {
      job.definitions.push("class Job(val name: String)", objectText(job));
      return "Job";
    },
  },
  {
    id: "object-in-object",
    weight: 0.5,
    isObject: true,
    hasOuter: true,
    build(job) {
      wrapInPipeline(job, "object", objectText(job));
      return "Pipeline.Job";
    },
  },
  {
    id: "object-in-class",
    isObject: true,
    hasOuter: true,
    build(job) {
      wrapInPipeline(job, "class", objectText(job));
      return "pipeline.Job";
    },
  },
  {
    id: "inner-class",
    hasConstructor: true,
    hasOuter: true,
    build(job) {
      wrapInPipeline(job, "class", classText(job, "class"));
      return construction(job, "new pipeline.");
    },
  },
  {
    id: "local-object",
    isObject: true,
    build(job) {
      job.main.push(objectText(job));
      return "Job";
    },
  },
  {
    id: "local-class",
    hasConstructor: true,
    build(job) {
      job.main.push(classText(job, "class"));
      return construction(job);
    },
  },
  {
    id: "anonymous-class",
    build(job) {
      job.support.push(template("trait Stage", [], [`def compute(${declared(job.methodParameters)}): Any`]));
      job.main.push(`val stage: Stage = ${template("new", [{ name: "Stage" }, ...job.parents], job.members)}`);
      return "stage";
    },
  },
  {
    id: "implicit-class",
    wrapsInput: true,
    build(job) {
      job.definitions.push(template("object Syntax", [], [classText(job, "implicit class")]));
      job.main.push("import Syntax._");
      return passed(job.parameters);
    },
  },
];

/** Whether, and how, the instance is declared Serializable. */
export const SERIALIZABILITY = [
  { id: "no", weight: 5 },
  { id: "direct", weight: 4, parent: SERIALIZABLE },
  { id: "java-io", weight: 0.5, parent: { name: "java.io.Serializable" } },
  { id: "through-trait", parent: { name: "Portable" }, support: "trait Portable extends Serializable" },
];
