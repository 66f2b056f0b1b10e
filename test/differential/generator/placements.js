// What the call sits in. `wrap` takes the statements that make the call and end with its value.
import { block, indent } from "./scala.js";

/** One statement needs no braces, and a fix then has nowhere to put a second. */
const branch = (statements) => (statements.length === 1 ? statements[0] : block("", statements));

export const PLACEMENTS = [
  { id: "method", weight: 12, wrap: (statements) => statements },
  { id: "class-body", weight: 2, inClassBody: true },
  {
    id: "in-lambda",
    weight: 1.5,
    wrap: (statements) => [`List(1).map { round =>\n${indent(statements.join("\n"))}\n}`],
  },
  {
    id: "in-lambda-that-reads-member",
    members: ['val stageName = "load"'],
    wrap: (statements) => [`List(1).map { round =>\n${indent(["stageName.length", ...statements].join("\n"))}\n}`],
  },
  {
    id: "by-name-block",
    members: ["def timed[A](work: => A): A = work"],
    wrap: (statements) => [block("timed", statements)],
  },
  { id: "for-yield", weight: 0.5, wrap: (statements) => [`for (round <- List(1)) yield ${branch(statements)}`] },
  { id: "if", wrap: (statements) => [`if (numbers.getNumPartitions > 0) ${branch(statements)} else "empty"`] },
  {
    id: "match",
    wrap: (statements) => [
      block("numbers.getNumPartitions match", ['case 0 => "empty"', `case _ =>\n${indent(statements.join("\n"))}`]),
    ],
  },
  {
    id: "try-finally",
    weight: 0.5,
    // Scala 2 cannot read a tuple straight after `try`.
    wrap: (statements) => [`try ${branch(statements).replace(/^\(.*/s, "{ $& }")} finally numbers.unpersist()`],
  },
  {
    id: "local-def",
    wrap: (statements) => [`def work(): Any = ${branch(statements)}`, "work()"],
  },
];

const NUMBERS = "parallelize(1 to 4, 2)";

/** How the job comes by `numbers`, its RDD. `anywhere` gives the same value where nothing can be passed in. */
export const INPUTS = [
  {
    id: "rdd",
    weight: 6,
    when: (job) => !job.operator.needsSession,
    parameter: { text: "numbers: RDD[Int]", argument: `spark.sparkContext.${NUMBERS}` },
    anywhere: `val numbers = SparkContext.getOrCreate().${NUMBERS}`,
    setup: [],
  },
  {
    id: "context",
    when: (job) => !job.operator.needsSession,
    parameter: { text: "context: SparkContext", argument: "spark.sparkContext" },
    anywhere: "@transient val context = SparkContext.getOrCreate()",
    setup: [`val numbers = context.${NUMBERS}`],
  },
  {
    id: "session",
    parameter: { text: "spark: SparkSession", argument: "spark" },
    anywhere: "val spark: SparkSession = SparkSession.builder().getOrCreate()",
    setup: [`val numbers = spark.sparkContext.${NUMBERS}`],
  },
];
