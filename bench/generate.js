// Scala projects for the benchmark, as objects that map a path to its text. The same size gives the same project.

const BUILD = `scalaVersion := "2.12.18"
libraryDependencies += "org.apache.spark" %% "spark-sql" % "3.5.1"
`;

const COMMON = `package com.example.common

import org.apache.spark.SparkContext
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.SparkSession

case class Settings(input: String, output: String, limit: Int = 100, tags: Seq[String] = Nil)

trait Logging {
  @transient lazy val log: org.slf4j.Logger = org.slf4j.LoggerFactory.getLogger(getClass)
}

abstract class Job(settings: Settings) extends Logging {
  def run(spark: SparkSession): Unit

  protected def lines(sc: SparkContext): RDD[String] = sc.textFile(settings.input)
}

object Text {
  def clean(text: String): String = text.trim.toLowerCase

  def eachLine(lines: RDD[String])(convert: String => String): RDD[String] = lines.map(line => convert(clean(line)))
}
`;

const times = (count, part) => Array.from({ length: count }, (_, index) => part(index)).join("\n");
const header = (id) => `/*
 * Example Data Platform. Distributed under the terms of the licence at the root of this repository,
 * without warranties or conditions of any kind.
 */
package com.example.jobs.report${id}
`;

const model = (id) => `${header(id)}
/** One line of the input. */
case class Record${id}(key: String, amount: Double, count: Long, tags: List[String])

object Record${id} {
  def parse(line: String): Option[Record${id}] = line.split(",").toList match {
    case key :: amount :: count :: tags => Some(Record${id}(key, amount.toDouble, count.toLong, tags))
    case _ => None
  }
${times(
  8,
  (step) => `
  /**
   * The share of the records that pass threshold ${step}.
   *
   * @param records in any order
   */
  def share${step}(records: Seq[Record${id}], threshold: Double = ${step}.5): Double = {
    val passing = records.filter(_.amount > threshold).map(_.count).sum
    val total = records.foldLeft(0L)((sum, record) => sum + record.count)
    if (total == 0) 0.0 else passing.toDouble / total
  }`,
)}
}
`;

/** One job in ten reads a member in a closure. */
const job = (id) => `${header(id)}
import com.example.common.{Job, Settings, Text}
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.functions._
import org.apache.spark.sql.{DataFrame, SparkSession}

class Report${id}(settings: Settings) extends Job(settings) {
  private val rate = 1.${id % 97}

  override def run(spark: SparkSession): Unit = {
    import spark.implicits._
    log.info(s"Reading \${settings.input}")
    val records = Text.eachLine(lines(spark.sparkContext))(_.replace(";", ",")).flatMap(Record${id}.parse)
    summary0(totals(records).toDF("key", "total")).write.parquet(settings.output)
  }

  def totals(records: RDD[Record${id}]): RDD[(String, Double)] = {
    val factor = rate
    records
      .filter(_.count > 0)
      .map(record => (record.key, record.amount * ${id % 10 === 0 ? "rate" : "factor"}))
      .reduceByKey(_ + _)
  }
${times(
  6,
  (step) => `
  // Only the largest keys are of interest downstream.
  def summary${step}(totals: DataFrame): DataFrame = {
    val rounded = totals.withColumn("total", round(col("total"), ${step}))
    rounded
      .filter(col("total") > ${step})
      .groupBy("key")
      .agg(sum("total").as("total"), count("*").as("rows"))
      .orderBy(desc("total"))
      .limit(settings.limit)
  }`,
)}
}
`;

const suite = (id) => `${header(id)}
import org.scalatest.funsuite.AnyFunSuite

class Record${id}Suite extends AnyFunSuite {${times(
  8,
  (step) => `
  test("share ${step} counts each record once") {
    val records = Seq("a,1.5,2", "b,${step}.75,3,new", "broken").flatMap(Record${id}.parse)

    assert(records.map(_.key) == Seq("a", "b"))
    assert(Record${id}.share${step}(records) > 0.0)
    assert(Record${id}.share${step}(Nil) == 0.0)
  }`,
)}
}
`;

export const LINES_PER_JOB = `${model(0)}${job(0)}${suite(0)}`.split("\n").length - 1;

/** A shared library and many jobs, each with a model and a test. */
export function manyJobs(count) {
  const files = { "build.sbt": BUILD, "src/main/scala/com/example/common/Common.scala": COMMON };
  for (let id = 0; id < count; id++) {
    const folder = `scala/com/example/jobs/report${id}`;
    files[`src/main/${folder}/Record${id}.scala`] = model(id);
    files[`src/main/${folder}/Report${id}.scala`] = job(id);
    files[`src/test/${folder}/Record${id}Suite.scala`] = suite(id);
  }
  return files;
}

const single = (code) => ({ "build.sbt": BUILD, "Job.scala": `import org.apache.spark.rdd.RDD\n\n${code}\n` });

/** Each closure fails, and has a method of its own. */
export function manyClosures(count) {
  const method = (id) => `  val offset${id} = ${id}

  // Shifts by ${id}.
  def shift${id}(numbers: RDD[Int]): RDD[Int] = numbers.map(_ + offset${id})
`;
  return single(`class Job {\n${times(count, method)}}`);
}

export function longMethod(count) {
  const step = (id) => `    // Step ${id}.\n    val step${id} = numbers.map(_ + offset${id}).count()`;
  const members = times(count, (id) => `  val offset${id} = ${id}`);
  return single(`class Job {\n${members}\n\n  def run(numbers: RDD[Int]): Unit = {\n${times(count, step)}\n  }\n}`);
}

/** Each class extends the last, and has a closure that fails. */
export function deepHierarchy(depth) {
  const level = (id) => `class Level${id} ${id > 0 ? `extends Level${id - 1} ` : ""}{
  val offset${id} = ${id}
  def shift${id}(numbers: RDD[Int]): RDD[Int] = numbers.map(_ + offset${id})
}
`;
  return single(times(depth, level));
}
