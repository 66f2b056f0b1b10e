// The call that takes the closure. `body` gets `use`, which spells an Int that needs the job's value.
// `action` forces a lazy result. `isEager` calls run a job at once.
import { block } from "./scala.js";

const collect = (result) => `${result}.collect()`;
const sorted = (result) => `${result}.collect().toList.sorted`;
const onScala2 = (job) => job.line.id !== "3";

const ONE = { parameters: { n: "Int" }, returns: "Int", body: (use) => use("n") };
const TEST = { parameters: { n: "Int" }, returns: "Boolean", body: (use) => `${use("n")} > 6` };
const MANY = { parameters: { n: "Int" }, returns: "List[Int]", body: (use) => `List(n, ${use("n")})` };
const STEP = { parameters: { sum: "Int", n: "Int" }, returns: "Int", body: (use) => `sum + ${use("n")}` };
/** Associative and commutative, so the order in which tasks end does not show. */
const MERGE = { parameters: { a: "Int", b: "Int" }, returns: "Int", body: (use) => `a + b + ${use("1")}` };
const PARTITION = {
  parameters: { rows: "Iterator[Int]" },
  returns: "Iterator[Int]",
  body: (use) => `rows.map(n => ${use("n")})`,
};

/** `method` may carry earlier argument lists. `before` and `after` are other arguments in the closure's list. */
function family(prefix, receiver, shared) {
  return (method, shape, more = {}) => ({
    id: `${prefix}${/\w+/.exec(method)[0]}`,
    receiver,
    method,
    ...shared,
    ...shape,
    ...more,
  });
}

const EAGER = { isEager: true, action: (result) => result };
const rdd = family("rdd-", "numbers", { action: collect });
const pair = family("pair-", "numbers.map(k => (k % 2, k))", { action: sorted, weight: 0.6 });
const dataset = family("dataset-", "numbers.toDS()", { action: collect, needsSession: true, weight: 0.5 });
const driver = (id, receiver, method, shape, more) =>
  family("", receiver, { ...EAGER, weight: 0.5 })(method, shape, { id: `driver-${id}`, ...more });

const stream = family("stream-", "stream", {
  weight: 0.15,
  locals: ["val stream: DStream[Int] = Streams.of(numbers)"],
  action: (result) => `Streams.firstBatch(${result})`,
  support: block("object Streams", [
    "def of(batch: RDD[Int]): DStream[Int] =",
    "  new StreamingContext(batch.sparkContext, Milliseconds(50)).queueStream(mutable.Queue(batch))",
    block("def firstBatch(stream: DStream[Int]): List[Int] =", [
      "val first = Promise[List[Int]]()",
      "stream.foreachRDD { (batch: RDD[Int]) => if (!first.isCompleted) first.complete(Try(batch.collect().toList)); () }",
      "stream.context.start()",
      "try Await.result(first.future, Duration.Inf) finally stream.context.stop(false)",
    ]),
  ]),
});

function viaHelper(id, support, call, more) {
  return { id, ...ONE, action: collect, support, weight: 0.7, ...call, ...more };
}

/** No function is spelled here: `site` writes the whole call. */
function instance(id, site, more) {
  return { id, site, action: collect, weight: 0.5, ...more };
}

export const OPERATORS = [
  rdd("map", ONE, { weight: 10, argumentName: "f", allowsFor: true }),
  rdd("filter", TEST, { weight: 3, argumentName: "f" }),
  rdd("flatMap", MANY, { weight: 1.5 }),
  rdd("mapPartitions", PARTITION, { weight: 2 }),
  rdd("mapPartitionsWithIndex", PARTITION, { parameters: { index: "Int", rows: "Iterator[Int]" }, weight: 0.5 }),
  rdd("keyBy", ONE, { weight: 0.5 }),
  rdd("groupBy", ONE, { action: (result) => sorted(`${result}.keys`), weight: 0.4, isOverloaded: true }),
  rdd("sortBy", ONE, { isEager: true, weight: 0.4 }),
  rdd("reduce", MERGE, EAGER),
  rdd("fold(0)", MERGE, { ...EAGER, weight: 0.5 }),
  rdd("aggregate(0)", STEP, { ...EAGER, after: ["_ + _"], weight: 0.5 }),
  rdd("aggregate(0)", MERGE, { ...EAGER, id: "rdd-aggregate-combiner", before: ["_ + _"], weight: 0.4 }),
  rdd("treeAggregate(0)", STEP, { ...EAGER, after: ["(x: Int, y: Int) => x + y"], weight: 0.3 }),
  rdd("foreach", ONE, {
    ...EAGER,
    returns: "Unit",
    body: (use) => `total.add((${use("n")}).toLong)`,
    locals: ["val total = numbers.sparkContext.longAccumulator"],
    outcome: "total.sum",
    weight: 1.5,
  }),
  rdd("foreach", ONE, {
    ...EAGER,
    id: "rdd-foreach-lost-update",
    returns: "Unit",
    body: (use) => `total += ${use("n")}`,
    locals: ["var total = 0"],
    outcome: "total",
    weight: 0.3,
    when: (job) => !job.placement.inClassBody,
  }),

  pair("mapValues", ONE, { weight: 1 }),
  pair("flatMapValues", MANY),
  pair("reduceByKey", MERGE, { weight: 1, isOverloaded: true }),
  pair("foldByKey(0)", MERGE),
  pair("aggregateByKey(0)", STEP, { after: ["_ + _"] }),
  pair("combineByKey", STEP, { before: ["(k: Int) => k"], after: ["(x: Int, y: Int) => x + y"], needsTypes: true }),

  dataset("map", ONE, { weight: 1.2, isOverloaded: true }),
  dataset("filter", TEST, { isOverloaded: true, needsTypes: true }),
  dataset("flatMap", MANY, { isOverloaded: true, weight: 0.3 }),
  dataset("mapPartitions", PARTITION, { isOverloaded: true, weight: 0.3 }),
  dataset("reduce", MERGE, { ...EAGER, isOverloaded: true, needsTypes: true, weight: 0.2 }),
  dataset("udf", ONE, {
    receiver: undefined,
    needsTypes: true,
    isOverloaded: true,
    when: onScala2,
    action: (result) => `numbers.toDF("n").select(${result}.apply(col("n"))).as[Int].collect()`,
    weight: 1.2,
  }),
  dataset("register", ONE, {
    receiver: "spark.udf",
    before: ['"scaled"'],
    needsTypes: true,
    isOverloaded: true,
    when: onScala2,
    outcome: 'numbers.toDF("n").selectExpr("scaled(n)").as[Int].collect()',
  }),

  stream("map", ONE),
  stream("filter", TEST),
  {
    id: "graph-mapVertices",
    ...ONE,
    parameters: { id: "Long", n: "Int" },
    receiver: "Graph.fromEdges(numbers.map(k => Edge(k.toLong, 0L, k)), 2)",
    method: "mapVertices",
    action: (result) => sorted(`${result}.vertices`),
    isEager: true,
    weight: 0.3,
  },

  viaHelper("helper", block("object Apply", ["def each(rdd: RDD[Int])(f: Int => Int): RDD[Int] = rdd.map(f)"]), {
    receiver: "Apply",
    method: "each(numbers)",
  }),
  viaHelper(
    "helper-wraps-function",
    block("object Apply", ["def each(rdd: RDD[Int], f: Int => Int): RDD[Int] = rdd.map(k => f(k) + 1)"]),
    { receiver: "Apply", method: "each", before: ["numbers"] },
  ),
  viaHelper(
    "extension-method",
    block("object Rich", [block("implicit class RichRdd(rdd: RDD[Int])", ["def each(f: Int => Int) = rdd.map(f)"])]),
    { receiver: "numbers", method: "each", imports: ["import Rich._"] },
  ),

  instance(
    "partitioner",
    (use) =>
      `numbers.map(k => (k, k)).partitionBy(${block("new Partitioner", [
        "def numPartitions: Int = 2",
        `def getPartition(key: Any): Int = { val n = key.hashCode; (${use("n")}) % 2 }`,
      ])})`,
    { action: sorted },
  ),
  instance(
    "ordering",
    (use) =>
      `numbers.top(2)(${block("new Ordering[Int]", [
        `def compare(a: Int, b: Int): Int = Integer.compare(${use("a")}, ${use("b")})`,
      ])})`,
    EAGER,
  ),
  instance("ordering-by", (use) => `numbers.max()(Ordering.by((n: Int) => ${use("n")}))`, EAGER),
  instance("partial-function", (use) => `numbers.collect { case n if n > 1 => ${use("n")} }`, { weight: 1 }),
  instance(
    "zero-value",
    (use) => `numbers.aggregate(new Sum(0))((s, n) => new Sum(s.value + ${use("n")}), _ plus _).value`,
    {
      ...EAGER,
      support: block("class Sum(val value: Int)", ["def plus(that: Sum) = new Sum(value + that.value)"]),
      weight: 0.3,
    },
  ),
  instance(
    "aggregator",
    (use) =>
      `numbers.toDS().select(${block("new Aggregator[Int, Int, Int]", [
        "def zero: Int = 0",
        `def reduce(sum: Int, n: Int): Int = sum + ${use("n")}`,
        "def merge(a: Int, b: Int): Int = a + b",
        "def finish(sum: Int): Int = sum",
        "def bufferEncoder: Encoder[Int] = Encoders.scalaInt",
        "def outputEncoder: Encoder[Int] = Encoders.scalaInt",
      ])}.toColumn)`,
    { needsSession: true, weight: 0.2 },
  ),
  instance("return", (use) => `numbers.map { n => if (n > 9) return 0; ${use("n")} }`, {
    weight: 0.3,
    when: (job) => !job.placement.inClassBody,
  }),

  driver("list", "List(1, 2, 3)", "map", ONE),
  driver("collected", "numbers.collect()", "map", ONE),
  driver("taken", "numbers.take(3)", "filter", TEST),
  driver("iterator", "numbers.toLocalIterator", "map", ONE, { action: (result) => `${result}.toList` }),
  driver("counted", "numbers.countByValue().keys", "map", ONE),
  driver("helper", "Apply", "each(numbers)", ONE, {
    support: block("object Apply", ["def each(rdd: RDD[Int])(f: Int => Int): Array[Int] = rdd.collect().map(f)"]),
  }),
  instance("driver-transform", (use) => `numbers.toDS().transform(all => all.limit(${use("1")}))`, {
    needsSession: true,
    isEager: true,
    action: (result) => `${result}.count()`,
    weight: 0.2,
  }),
];
