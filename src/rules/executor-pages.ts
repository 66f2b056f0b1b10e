/** The rules about what happens once a closure has arrived. */
import type { RulePage } from "./page.js";

export const nullOnExecutor: RulePage = {
  title: "A task reads a `@transient` field, which is null there",
  level: "error",
  why: [
    "Java serialization leaves out a `@transient` field, and runs no initializer when it reads the object back. On the executor the field is null, zero or false. So is a var of a parent class that is not Serializable, unless the constructor of that parent sets it.",
    "The finding is an error where the task is certain to throw, and a warning where it may only compute something wrong.",
  ],
  failing: `import java.util.Base64
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.SparkSession

class Obscurer extends Serializable {
  @transient private val encoder = Base64.getEncoder

  def obscure(names: RDD[String]): RDD[String] =
    names.map(name => encoder.encodeToString(name.getBytes))
}

object Main {
  def run(spark: SparkSession): Any =
    new Obscurer().obscure(spark.sparkContext.parallelize(Seq("abc"))).first()
}
`,
  fixed: `import java.util.Base64
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.SparkSession

class Obscurer extends Serializable {
  @transient private lazy val encoder = Base64.getEncoder

  def obscure(names: RDD[String]): RDD[String] =
    names.map(name => encoder.encodeToString(name.getBytes))
}

object Main {
  def run(spark: SparkSession): Any =
    new Obscurer().obscure(spark.sparkContext.parallelize(Seq("abc"))).first()
}
`,
  symptom: "The task throws a `NullPointerException`.",
  fix: "Make it a `@transient lazy val`, which each copy of the object builds again. If the value serializes, drop `@transient` instead.",
  falseCure:
    "A null check stops the exception, and silently skips the work on every executor. Plain `@transient` is itself the usual false cure for `Task not serializable`: it is right only for a field that no task reads.",
};

export const missingParentConstructor: RulePage = {
  title: "A shipped class has a plain parent with no constructor that takes no arguments",
  level: "error",
  why: [
    "Java serialization does not write the fields of a parent class that is not Serializable. It runs that parent's no-argument constructor when it reads the object back. Without one, the closure is sent, and the executor cannot read it.",
  ],
  failing: `import org.apache.spark.rdd.RDD
import org.apache.spark.sql.SparkSession

abstract class Step(val name: String)

class Scale(factor: Int) extends Step("scale") with Serializable {
  def apply(values: RDD[Int]): RDD[Int] = values.map(value => value * factor)
}

object Main {
  def run(spark: SparkSession): Any =
    new Scale(3).apply(spark.sparkContext.parallelize(Seq(2))).first()
}
`,
  fixed: `import org.apache.spark.rdd.RDD
import org.apache.spark.sql.SparkSession

abstract class Step(val name: String) extends Serializable

class Scale(factor: Int) extends Step("scale") with Serializable {
  def apply(values: RDD[Int]): RDD[Int] = values.map(value => value * factor)
}

object Main {
  def run(spark: SparkSession): Any =
    new Scale(3).apply(spark.sparkContext.parallelize(Seq(2))).first()
}
`,
  symptom: "The task fails with `InvalidClassException: Scale; no valid constructor`.",
  fix: "Make the parent Serializable, or copy what the closure reads into local vals so that the instance stays on the driver.",
  falseCure:
    "Giving the parent a no-argument constructor stops the exception, but on the executor the parent's fields then hold that constructor's values, not the driver's.",
};

export const lostUpdate: RulePage = {
  title: "A task assigns to a variable of the driver",
  level: "warning",
  why: [
    "Each task gets its own copy of what the closure holds, and changes that copy. Nothing is sent back, so the driver's variable keeps its old value. Nothing throws: the job gives a wrong result.",
  ],
  failing: `import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val lines = spark.sparkContext.parallelize(Seq("a", "", ""))
    var blank = 0L
    lines.foreach(line => if (line.isEmpty) blank += 1)
    blank
  }
}
`,
  fixed: `import org.apache.spark.sql.SparkSession

object Main {
  def run(spark: SparkSession): Any = {
    val lines = spark.sparkContext.parallelize(Seq("a", "", ""))
    val blank = spark.sparkContext.longAccumulator("blank")
    lines.foreach(line => if (line.isEmpty) blank.add(1))
    blank.sum
  }
}
`,
  symptom: "It returns 0, not 2.",
  fix: "Compute the value with an action such as `count` or `reduce`, or add to an accumulator. An accumulator in a transformation counts again each time that is computed again, so use it in an action where the figure must be exact.",
  falseCure:
    "Moving the variable to an object seems to work in local mode, where tasks share the driver's JVM, and fails again on a cluster. `@volatile`, `synchronized` and `AtomicLong` only guard each task's copy.",
};

export const differsOnCluster: RulePage = {
  title: "The job works in local mode, and not on a cluster",
  level: "warning",
  why: [
    "A top-level object is not sent with a closure. Each executor initializes its own. In local mode the driver and the tasks share one JVM, and so one object, which hides three faults from tests.",
    "A task that reads a `var` of an object sees its initial value, not what the driver assigned. A task that reads a `val` of an object that `extends App` sees zero or null, because that body runs only in `main`. A closure written in an object whose body builds a SparkSession makes each executor run that body, which ends in an `ExceptionInInitializerError`.",
  ],
  failing: `import org.apache.spark.sql.SparkSession

object Settings {
  var minimum = 0
}

object Main {
  def run(spark: SparkSession): Any = {
    Settings.minimum = 10
    val sizes = spark.sparkContext.parallelize(Seq(5, 50))
    sizes.filter(size => size >= Settings.minimum).count()
  }
}
`,
  fixed: `import org.apache.spark.sql.SparkSession

object Settings {
  var minimum = 0
}

object Main {
  def run(spark: SparkSession): Any = {
    Settings.minimum = 10
    val sizes = spark.sparkContext.parallelize(Seq(5, 50))
    val minimum = Settings.minimum
    sizes.filter(size => size >= minimum).count()
  }
}
`,
  symptom: "It returns 1 in local mode. On a cluster, `minimum` is still 0 in the tasks, and it returns 2.",
  fix: "Copy the value into a local on the driver, so that it travels with the closure. Write a `main` method instead of `extends App`, and build the SparkSession inside it.",
  falseCure:
    "`extends Serializable` on the object does nothing, because the closure does not hold it. Where the object's body builds a SparkSession, a local copy does not help either: the closure's code is part of that object's class.",
};
