package harness

import java.io.{BufferedReader, FileDescriptor, FileOutputStream, InputStreamReader, PrintStream}
import org.apache.spark.sql.SparkSession
import org.apache.spark.streaming.StreamingContext

/** Keeps a local Spark warm. A request is a package; the answer is what its `Main.run` returns or throws. */
object JobServer {
  def main(args: Array[String]): Unit = {
    val answers = new PrintStream(new FileOutputStream(FileDescriptor.out), true, "UTF-8")
    System.setOut(System.err)
    val requests = new BufferedReader(new InputStreamReader(System.in, "UTF-8"))
    var spark = start()
    answers.println("<<end>>")
    for (name <- Iterator.continually(requests.readLine()).takeWhile(_ != null)) {
      if (spark.sparkContext.isStopped) spark = start()
      answers.println(attempt(name, spark.newSession()).replace(name + ".", "") + "\n<<end>>")
      StreamingContext.getActive().foreach(_.stop(false))
    }
    Runtime.getRuntime.halt(0)
  }

  /** The settings are system properties. */
  private def start(): SparkSession = {
    val spark = SparkSession.builder().getOrCreate()
    spark.sparkContext.setLogLevel("OFF")
    spark
  }

  private def attempt(name: String, spark: SparkSession): String =
    try {
      SparkSession.setActiveSession(spark)
      val main = Class.forName(name + ".Main$")
      "returned\n" + show(main.getMethod("run", classOf[SparkSession]).invoke(main.getField("MODULE$").get(null), spark))
    } catch {
      case thrown: Throwable =>
        val causes = Iterator.iterate[Throwable](thrown)(_.getCause).takeWhile(_ != null)
        causes.map(_.toString.replaceAll("\\s+", " ").take(2000)).mkString("threw\n", "\n", "")
    }

  /** A value reads the same whatever the Scala version, the kind of sequence or the order of a hash table. */
  private def show(value: Any): String = value match {
    case array: Array[_] => show(array.toList)
    case _: collection.Map[_, _] | _: collection.Set[_] =>
      value.asInstanceOf[Iterable[Any]].toList.map(show).sorted.mkString("{", ",", "}")
    case sequence: Iterable[_] => sequence.toList.map(show).mkString("[", ",", "]")
    case tuple: Product if tuple.getClass.getName.startsWith("scala.Tuple") =>
      tuple.productIterator.map(show).mkString("(", ",", ")")
    case Some(inner) => "Some(" + show(inner) + ")"
    case _ => String.valueOf(value).replaceAll("\\s+", " ")
  }
}
