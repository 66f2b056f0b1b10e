/** The rules about what a closure holds. */
import type { RulePage } from "./page.js";

export const capturesThis: RulePage = {
  title: "A closure holds `this`, which does not serialize",
  level: "error",
  why: [
    "Spark sends each closure to the executors with Java serialization. A closure that mentions a field or a method holds the whole instance, because `suffix` is short for `this.suffix`. If the class is not Serializable, or any field of it is not, Spark throws before a task starts.",
    "The mention is not always visible. An inherited member, an implicit member, a context bound, an inner class, and a local `def` or `lazy val` that reads a member all hold `this`.",
    "The finding is a warning when the tool cannot see a parent or the type of a field. It is a note when the job works but is fragile: it ships a whole Serializable instance, or it reads a member of the top-level object that it is written in, which throws once the code is pasted into a shell or the object is nested in a class.",
  ],
  failing: `import org.apache.spark.SparkContext
import org.apache.spark.sql.SparkSession

class HostFilter(context: SparkContext, suffix: String) {
  def matching(names: Seq[String]): Long = {
    val hosts = context.parallelize(names)
    hosts.filter(host => host.endsWith(suffix)).count()
  }
}

object Main {
  def run(spark: SparkSession): Any =
    new HostFilter(spark.sparkContext, ".org").matching(Seq("a.org", "b.com"))
}
`,
  fixed: `import org.apache.spark.SparkContext
import org.apache.spark.sql.SparkSession

class HostFilter(context: SparkContext, suffix: String) {
  def matching(names: Seq[String]): Long = {
    val hosts = context.parallelize(names)
    val localSuffix = suffix
    hosts.filter(host => host.endsWith(localSuffix)).count()
  }
}

object Main {
  def run(spark: SparkSession): Any =
    new HostFilter(spark.sparkContext, ".org").matching(Seq("a.org", "b.com"))
}
`,
  symptom: "`filter` throws `Task not serializable`, caused by `NotSerializableException: HostFilter`.",
  fix: "Ship less. Copy the values that the closure reads into local vals, and move the functions that it calls to an object.",
  falseCure:
    "Kryo does not help: `spark.serializer` is for data, and closures always use Java serialization. `extends Serializable` alone does not help here either, since the failure then moves on to the SparkContext field.",
};

export const capturesUnserializable: RulePage = {
  title: "A closure, a zero value or a broadcast holds a value that does not serialize",
  level: "error",
  why: [
    "Every local and parameter that a closure mentions travels with it, and so do the zero value of `aggregate` or `fold` and the value given to `broadcast`. One object that is not Serializable, at any depth of fields, fails the job.",
    "The usual culprits are connections, clients, parsers, `java.time` formatters and Hadoop's `Configuration`. Before Scala 2.13, the result of `mapValues` or `filterKeys` on a Map is one too.",
  ],
  failing: `import java.time.LocalDate
import java.time.format.DateTimeFormatter
import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val days = spark.sparkContext.parallelize(Seq("31/01/2024", "01/02/2025"))
    val format = DateTimeFormatter.ofPattern("dd/MM/yyyy")
    days.map(day => LocalDate.parse(day, format).getYear).max()
  }
}
`,
  fixed: `import java.time.LocalDate
import java.time.format.DateTimeFormatter
import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val days = spark.sparkContext.parallelize(Seq("31/01/2024", "01/02/2025"))
    days.mapPartitions { partition =>
      val format = DateTimeFormatter.ofPattern("dd/MM/yyyy")
      partition.map(day => LocalDate.parse(day, format).getYear)
    }.max()
  }
}
`,
  symptom:
    "`map` throws `Task not serializable`, caused by `NotSerializableException: java.time.format.DateTimeFormatter`.",
  fix: "Build the value in the task, once for each partition, or read the plain data out of it on the driver and ship that.",
  falseCure:
    "Copying the value to another local ships the same object. Kryo does not help either, because closures always use Java serialization.",
};

export const driverOnlyValue: RulePage = {
  title: "A task uses an RDD, a Dataset, a SparkSession or a SparkContext",
  level: "error",
  why: [
    "These are handles on the driver's scheduler, and a task cannot start jobs of its own. A SparkContext does not serialize at all. The others do, but arrive without their context, and throw as soon as the task uses them.",
    "The tool has no rewrite for this rule: whether a join or a broadcast is right depends on the size of the data.",
  ],
  failing: `import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val visitors = spark.sparkContext.parallelize(Seq(1, 2, 3))
    val banned = spark.sparkContext.parallelize(Seq(2))
    visitors.filter(id => !banned.collect().contains(id)).count()
  }
}
`,
  fixed: `import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val visitors = spark.sparkContext.parallelize(Seq(1, 2, 3))
    val banned = spark.sparkContext.parallelize(Seq(2))
    val bannedIds = spark.sparkContext.broadcast(banned.collect().toSet)
    visitors.filter(id => !bannedIds.value.contains(id)).count()
  }
}
`,
  symptom: "The task throws `This RDD lacks a SparkContext`.",
  fix: "Join the two data sets. If one is small, collect it on the driver and broadcast it.",
  falseCure:
    "A local copy is the same handle, and fails in the same way. With `@transient` the closure serializes, and the task then finds null.",
};

export const returnInClosure: RulePage = {
  title: "A closure returns from the method around it",
  level: "error",
  why: [
    "In a lambda, `return` leaves the enclosing method, not the lambda. Scala does that by throwing an exception for the method to catch. The method is on the driver and the lambda is on an executor, so Spark refuses the closure.",
  ],
  failing: `import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val amounts = spark.sparkContext.parallelize(Seq(5, -1, 7))
    amounts.foreach(amount => if (amount < 0) return "invalid")
    "valid"
  }
}
`,
  fixed: `import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val amounts = spark.sparkContext.parallelize(Seq(5, -1, 7))
    if (amounts.filter(amount => amount < 0).isEmpty()) "valid" else "invalid"
  }
}
`,
  symptom: "`foreach` throws `Return statements aren't allowed in Spark closures`.",
  fix: "To give the lambda's result, make that value its last expression. To stop early, let an action such as `isEmpty` or `take` bring the answer to the driver, and decide there.",
  falseCure:
    "`extends Serializable` changes nothing, since no instance is at fault. Deleting only the word `return` often compiles, and the code after it then runs when it should not.",
};
