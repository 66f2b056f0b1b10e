// What counts as a sign of Kryo, a checkpoint, a query or local mode, and what only looks like one.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { lineNamed } from "../support/lines.js";
import { examineFiles } from "../support/tool.js";

const KRYO = '"org.apache.spark.serializer.KryoSerializer"';
const CHECKPOINT = '"spark.streaming.checkpoint.directory"';

const inMethod = (closure) => (code) =>
  `import org.apache.spark.SparkConf
import org.apache.spark.sql.SparkSession
import org.apache.spark.streaming._
class Lookup(val base: Int)
object Main {
  def run(spark: SparkSession, conf: SparkConf, lookup: Lookup): Unit = {
    ${code}
    ${closure}
    println("done")
  }
}`;

/** `rows` has, for each piece of code, the level of the job's finding. */
const TOPICS = {
  Kryo: {
    job: inMethod("spark.sparkContext.broadcast(lookup)"),
    rows: [
      ["// KryoSerializer", "error"],
      [`val unused = ${KRYO}`, "error"],
      [`println(${KRYO})`, "error"],
      [`conf.set("spark.serializer", ${KRYO})`, undefined],
      [`val name = ${KRYO}; conf.set("spark.serializer", name)`, undefined],
      [`def use(name: String) = conf.set("spark.serializer", name); use(${KRYO})`, undefined],
      [`conf.setAll(Seq(("spark.serializer", ${KRYO})))`, undefined],
      ['val flags = Seq("--conf", "spark.serializer=org.apache.spark.serializer.KryoSerializer")', undefined],
      ["conf.registerKryoClasses(Array(classOf[Lookup]))", undefined],
    ],
  },
  "a checkpoint": {
    job: inMethod(`val ssc = new StreamingContext(conf, Seconds(1))
    ssc.textFileStream("in").foreachRDD(rdd => println(lookup.base))`),
    rows: [
      [`// conf.set(${CHECKPOINT}, "dir")`, undefined],
      [`val unused = ${CHECKPOINT}`, undefined],
      [`conf.set(${CHECKPOINT}, "dir")`, "error"],
    ],
  },
  "a query": {
    job: inMethod('spark.udf.register("shift", (n: Int) => n + lookup.base)'),
    rows: [
      ['// spark.sql("select shift(n) from numbers")', "warning"],
      ['val unused = "select shift(n) from numbers"', "warning"],
      ['spark.sql("select shift(n) from numbers").show()', "error"],
      ['val query = """|select shift(n)""".stripMargin + " from numbers"; spark.sql(query).show()', "error"],
      ['spark.table("numbers").select(callUDF("shift", col("n"))).show()', "error"],
    ],
  },
  "local mode": {
    job: (code) => `import org.apache.spark.sql.SparkSession
object Main {
  val url = "local[2]"
  val spark = SparkSession.builder()${code}.getOrCreate()
  def run() = spark.sparkContext.parallelize(1 to 3).map(_ + 1)
}`,
    rows: [
      ['.appName("""not .master("local")""")', "warning"],
      ['.master("local")', undefined],
      [".master(url)", undefined],
    ],
  },
};

for (const [topic, { job, rows }] of Object.entries(TOPICS)) {
  for (const [code, level] of rows) {
    test(`${topic}: ${code} gives ${level ?? "no finding"}`, async () => {
      const { diagnostics, unanalysed } = await examineFiles({ "Main.scala": job(code) }, lineNamed("2.12"));
      assert.equal(unanalysed, []);
      assert.is(diagnostics.map((diagnostic) => diagnostic.level).join(), level ?? "");
    });
  }
}

test.run();
