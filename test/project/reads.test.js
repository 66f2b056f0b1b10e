import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "#src/project/project.js";
import { recordingReads, stillHold } from "#src/project/reads.js";
import { findingsIn } from "#src/rules/findings.js";

const FILES = {
  "Job.scala": `package jobs
    import org.apache.spark.rdd.RDD
    class Job(val step: Step) extends Serializable { def run(xs: RDD[Int]) = xs.map(_ + step.size) }`,
  "Twin.scala": `package jobs
    import org.apache.spark.rdd.RDD
    class Twin { def run(xs: RDD[Int], step: Step) = xs.map(_ + step.size) }`,
  "Step.scala": "package jobs\nclass Step extends Serializable { val size = 1 }",
  "Other.scala": "package other\nobject Other { val n = 1 }",
};

function projectOf(files, scala = "2.12") {
  const module = { root: ".", scalaVersions: [scala], sparkVersion: "3.5" };
  return Project.of(
    Object.entries(files).map(([path, text]) => ({ path, text, module })),
    {},
  );
}

function readsOf(project, path) {
  return recordingReads(project, () => findingsIn(project, path)).reads;
}

const holdAfter = (reads, changes, scala) => stillHold(reads, projectOf({ ...FILES, ...changes }, scala));

test("an answer outlives a change to a file that it did not read", () => {
  const reads = readsOf(projectOf(FILES), "Job.scala");
  assert.ok(holdAfter(reads, { "Other.scala": "package other\nobject Other { val n = 2 }" }));
  assert.ok(holdAfter(reads, { "New.scala": "package other\nclass New" }));
});

test("it does not outlive a change to a file that it read, or the loss of one", () => {
  const reads = readsOf(projectOf(FILES), "Job.scala");
  assert.not(holdAfter(reads, { "Step.scala": "package jobs\nclass Step { val size = 1 }" }));
  const { "Step.scala": _, ...others } = FILES;
  assert.not(stillHold(reads, projectOf(others)));
});

test("a look-up that found nothing counts: a new subclass undoes the answer", () => {
  const reads = readsOf(projectOf(FILES), "Job.scala");
  assert.not(holdAfter(reads, { "Bad.scala": "package jobs\nclass Bad extends Step { val t = new Thread }" }));
});

test("the module's versions count", () => {
  assert.not(holdAfter(readsOf(projectOf(FILES), "Job.scala"), {}, "2.13"));
});

test("remembered answers bring their reads with them", () => {
  const shared = projectOf(FILES);
  readsOf(shared, "Job.scala");
  assert.equal([...readsOf(shared, "Twin.scala")].sort(), [...readsOf(projectOf(FILES), "Twin.scala")].sort());
});

test("there are no reads for an answer that was given before recording", () => {
  const project = projectOf(FILES);
  findingsIn(project, "Job.scala");
  assert.is(readsOf(project, "Job.scala"), undefined);
});

test.run();
