// Jobs whose fate is beyond doubt. They show that the harness can tell the outcomes apart.

function probe(name, body, expected) {
  const text = `import org.apache.spark.sql.SparkSession
class Plain(val size: Int)
object Main {
  def run(spark: SparkSession): Any = {
    val numbers = spark.sparkContext.parallelize(1 to 3, 2)
    val plain = new Plain(2)
    ${body}
  }
}
`;
  return { name, files: { "Job.scala": text }, expected };
}

const HOLDS_PLAIN = "numbers.map(_ * plain.size).collect()";

export const PROBES = [
  probe("a value", '(numbers.collect(), Map("b" -> 2, "a" -> 1))', /^ok \(\[1,2,3\],\{\(a,1\),\(b,2\)\}\)$/),
  probe("a plain local", HOLDS_PLAIN, /^not-serializable Plain$/),
  probe("a return", "numbers.map { n => if (n > 9) return 0; n }.collect()", /^return-in-closure$/),
  probe("an RDD in a task", "numbers.map(_ + numbers.count()).collect()", /^driver-only$/),
  probe("another exception", 'sys.error("boom")', /^error .*boom/),
  probe("a type error", "numbers.nothing", /^compile-error line 7: .*nothing/),
  probe("a syntax error", "val = 1", /^compile-error line 7/),
];

export const BY_REFERENCE_PROBE = probe("a plain local, by reference", HOLDS_PLAIN, /^ok \[2,4,6\]$/);
