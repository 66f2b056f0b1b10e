// spark-ser-fix: ignore-file lost-update -- the counts are only printed
import org.apache.spark.rdd.RDD

class Suppressions(factor: Int) {
  def above(values: RDD[Int]): RDD[Int] = {
    // spark-ser-fix: ignore captures-this -- runs only in tests
    // Another comment may come between.
    values
      .map(_ * factor)
  }

  def beside(values: RDD[Int]): RDD[Int] =
    values.map(_ + factor) // spark-ser-fix: ignore captures-this, driver-only-value

  def counted(values: RDD[Int]): Unit = {
    var seen = 0
    values.foreach(_ => seen += 1)
    println(seen)
  }

  def otherRule(values: RDD[Int]): RDD[Int] = {
    /* spark-ser-fix: ignore return-in-closure */
    values.map(_ - factor)
  }
}
