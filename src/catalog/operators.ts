/** Which Spark calls send something to executors. */
import { ADDED_OPERATORS } from "./connectors.js";
import type { SparkKind } from "./handles.js";
import { either, F, fn, inList, inOnlyList, type Operator, partitioner, THEN_F, value } from "./operator-rows.js";
import { CONTEXT_OPERATORS, JAVA_CONTEXT_OPERATORS, JAVA_RDD_OPERATORS, RDD_OPERATORS } from "./rdd-operators.js";
import {
  JAVA_STREAM_OPERATORS,
  JAVA_STREAMING_CONTEXT_OPERATORS,
  STREAM_OPERATORS,
  STREAMING_CONTEXT_OPERATORS,
} from "./stream-operators.js";
import { byWord, qualified, wordSet } from "./words.js";

const PREGEL = inList(1, fn(0, "vprog"), fn(1, "sendMsg"), fn(2, "mergeMsg"));

/** Spark's own, which test/spark/operators.test.js holds against its jars. */
export const SPARK_OPERATORS: Partial<Record<SparkKind, Map<string, Operator>>> = {
  RDD: RDD_OPERATORS,
  JavaRDD: JAVA_RDD_OPERATORS,
  SparkContext: CONTEXT_OPERATORS,
  JavaSparkContext: JAVA_CONTEXT_OPERATORS,
  DStream: STREAM_OPERATORS,
  JavaDStream: JAVA_STREAM_OPERATORS,
  StreamingContext: STREAMING_CONTEXT_OPERATORS,
  JavaStreamingContext: JAVA_STREAMING_CONTEXT_OPERATORS,
  StateSpec: byWord<Operator>({ partitioner: { ships: [partitioner(0)], deferred: true } }),
  Dataset: byWord<Operator>({
    "map flatMap mapPartitions groupByKey": { ships: [fn(0, "func", "f")], deferred: true },
    filter: { ships: [either(0, "func")], deferred: true },
    explode: { ships: THEN_F, deferred: true },
    "foreach foreachPartition reduce": { ships: [fn(0, "f", "func")], action: true },
  }),
  Grouped: byWord<Operator>({
    "mapValues mapGroups flatMapGroups reduceGroups": { ships: [fn(0, "f", "func")], deferred: true },
    "mapGroupsWithState flatMapGroupsWithState": {
      ships: [either(0, "func"), ...inList(1, fn(0, "func"))],
      deferred: true,
    },
    "flatMapSortedGroups cogroup": { ships: [...THEN_F, ...inOnlyList(fn(1, "f"))], deferred: true },
    cogroupSorted: { ships: [...inList(3, ...F), ...inOnlyList(fn(3, "f"))], deferred: true },
    transformWithState: { ships: [value(0, "statefulProcessor")], deferred: true },
  }),
  Aggregator: byWord<Operator>({ toColumn: { ships: [], receiver: true, deferred: true } }),
  Registration: byWord<Operator>({
    register: { ships: [fn(1, "func", "f", "udf", "udaf")], udf: "named", deferred: true },
  }),
  StreamWriter: byWord<Operator>({
    foreach: { ships: [value(0, "writer")], deferred: true },
    foreachBatch: { ships: [fn(0, "function")], connect: true, wraps: true },
  }),
  Graph: byWord<Operator>({
    "mapVertices mapEdges mapTriplets": { ships: [fn(0, "map")] },
    "groupEdges convertToCanonicalEdges": { ships: [fn(0, "merge", "mergeFunc")] },
    subgraph: { ships: [fn(0, "epred"), fn(1, "vpred")] },
    aggregateMessages: { ships: [fn(0, "sendMsg"), fn(1, "mergeMsg")] },
    "joinVertices outerJoinVertices": { ships: inList(1, fn(0, "mapFunc")) },
    partitionBy: { ships: [partitioner(0, "partitionStrategy")] },
    filter: { ships: [fn(1, "epred"), fn(2, "vpred")] },
    pregel: { ships: [value(0, "initialMsg"), ...PREGEL] },
  }),
};

export const OPERATORS: typeof SPARK_OPERATORS = Object.fromEntries(
  Object.entries(SPARK_OPERATORS).map(([kind, own]) => [
    kind,
    new Map([...own, ...(ADDED_OPERATORS[kind as SparkKind] ?? [])]),
  ]),
);

const TYPED_AGGREGATES = qualified({
  "org.apache.spark.sql.expressions.scalalang.typed": "avg count sum sumLong",
  "org.apache.spark.sql.expressions.javalang.typed": "avg count sum sumLong",
});

export const UDF = "org.apache.spark.sql.functions.udf";

/** Functions and constructors, by full name. */
export const STATIC_OPERATORS = byWord<Operator>({
  [UDF]: { ships: F, udf: "value", deferred: true },
  "org.apache.spark.sql.functions.udaf": { ships: [value(0, "agg")], deferred: true },
  [TYPED_AGGREGATES.join(" ")]: { ships: F, deferred: true },
  "org.apache.spark.streaming.StateSpec.function": { ships: [fn(0, "mappingFunction")] },
  "org.apache.spark.mllib.random.RandomRDDs.randomRDD": { ships: [value(1, "generator")], deferred: true },
  "org.apache.spark.mllib.random.RandomRDDs.randomVectorRDD": { ships: [value(1, "generator")], deferred: true },
  "org.apache.spark.streaming.kafka.KafkaUtils.createDirectStream": { ships: [fn(3, "messageHandler")] },
  "org.apache.spark.graphx.Pregel": { ships: [value(1, "initialMsg"), ...PREGEL] },
  "org.apache.spark.graphx.Graph": { ships: [value(2, "defaultVertexAttr")] },
  "org.apache.spark.graphx.VertexRDD.fromEdges": { ships: [value(2, "defaultVal")] },
  "org.apache.spark.graphx.Graph.fromEdgeTuples": { ships: [value(1, "defaultValue"), value(2, "uniqueEdges")] },
  "org.apache.spark.graphx.Graph.fromEdges": {
    ships: [value(1, "defaultValue")],
  },
  "org.apache.spark.graphx.VertexRDD": { ships: [value(2, "defaultVal"), fn(3, "mergeFunc")] },
  "org.apache.spark.rdd.ShuffledRDD org.apache.spark.rdd.CoGroupedRDD": {
    ships: [partitioner(1, "part")],
    deferred: true,
  },
  "org.apache.spark.rdd.PartitionPruningRDD org.apache.spark.rdd.PartitionPruningRDD.create": {
    ships: [fn(1, "partitionFilterFunc")],
    deferred: true,
  },
  "org.apache.spark.rdd.JdbcRDD.create": { ships: [value(1, "connectionFactory"), fn(6, "mapRow")], deferred: true },
  "org.apache.spark.rdd.JdbcRDD": { ships: [fn(1, "getConnection"), fn(6, "mapRow")], deferred: true },
});

/** For what a subclass hands to Spark with no call in sight. */
export const INHERITED: Operator = { ships: [], deferred: true };

/** Methods that a subclass implements, and whose result Spark ships: a function or a value. */
export const SHIPPED_RESULTS = byWord<{ parent: RegExp; role: "function" | "value" }>({
  createTransformFunc: { parent: /^org\.apache\.spark\.ml\.UnaryTransformer$/, role: "function" },
  "buildReader buildReaderWithPartitionValues": { parent: /^org\.apache\.spark\.sql\..*FileFormat$/, role: "function" },
  getReceiver: { parent: /^org\.apache\.spark\.streaming\.dstream\.ReceiverInputDStream$/, role: "value" },
  "createReaderFactory createBatchWriterFactory createStreamingWriterFactory": {
    parent: /^org\.apache\.spark\.sql\.connector\./,
    role: "value",
  },
});

export const UNTYPED_AGGREGATE = "org.apache.spark.sql.expressions.UserDefinedAggregateFunction";

/** The simple names of all of them. */
export const OPERATOR_WORDS = new Set([
  ...SHIPPED_RESULTS.keys(),
  ...Object.values(OPERATORS).flatMap((table) => [...table.keys()]),
  ...[...STATIC_OPERATORS.keys()].map((name) => name.slice(name.lastIndexOf(".") + 1)),
]);

/** Methods that only one kind of receiver has, and that so give away a receiver of unknown type. */
export const TELLTALE_METHODS = byWord<SparkKind>({
  [`mapPartitions mapPartitionsWithIndex foreachPartition reduceByKey aggregateByKey combineByKey foldByKey treeAggregate
    treeReduce zipPartitions sortByKey collectAsMap zipWithUniqueId`]: "RDD",
  "foreachRDD updateStateByKey reduceByKeyAndWindow mapWithState": "DStream",
  "withColumn withColumnRenamed selectExpr dropDuplicates writeStream": "Dataset",
  "mapGroups flatMapGroups reduceGroups mapGroupsWithState flatMapGroupsWithState": "Grouped",
  "parallelize makeRDD longAccumulator doubleAccumulator wholeTextFiles": "SparkContext",
  createDataFrame: "SparkSession",
  "aggregateMessages mapTriplets outerJoinVertices pregel": "Graph",
});

/** More of them, which ship nothing but give away the steps before them. `()` stands for an empty argument list. */
export const TELLTALE_ENDINGS = byWord<SparkKind>({
  [`saveAsTextFile saveAsObjectFile saveAsSequenceFile saveAsHadoopFile saveAsNewAPIHadoopFile saveAsHadoopDataset
    saveAsNewAPIHadoopDataset saveToCassandra saveToEs countByKey countByValue takeSample takeOrdered getNumPartitions
    unpersist cache() persist() collect()`]: "RDD",
  saveAsTextFiles: "DStream",
  "show() printSchema createOrReplaceTempView": "Dataset",
});

/** Operators that an Option has too. */
export const OPTION_STEPS = wordSet("map flatMap filter");

/** Methods of an Option or a local collection that no distributed one has. */
export const LOCAL_ONLY_METHODS = wordSet(
  "get getOrElse orElse orNull isDefined toOption recover mkString toList toSeq toSet toMap headOption",
);

/** Calls on an RDD or Dataset that run a job before they return. */
export const ACTIONS =
  wordSet(`collect collectAsList collectAsMap count countByKey countByValue countApproxDistinct first head
  take takeAsList takeOrdered takeSample top max min sum mean stdev variance stats histogram reduce treeReduce fold aggregate
  treeAggregate reduceByKeyLocally lookup foreach foreachPartition isEmpty show saveAsTextFile saveAsObjectFile
  saveAsSequenceFile saveAsHadoopFile saveAsNewAPIHadoopFile saveAsHadoopDataset saveAsNewAPIHadoopDataset`);

/** Streaming calls that suggest a checkpoint, but do not prove one. */
export const STATEFUL_STREAM_METHODS = ["updateStateByKey", "mapWithState", "countByWindow", "countByValueAndWindow"];

/** Calls on a Dataset or an RDD that start no job. */
export const PLAN_READERS = wordSet(`schema printSchema columns dtypes explain partitions getNumPartitions partitioner
  toDebugString dependencies preferredLocations getPreferredLocations getPartitions compute iterator`);

/** Transformations that start no job, whatever they are given. */
export const LAZY_STEPS =
  wordSet(`map flatMap filter mapPartitions mapValues keys values select selectExpr where withColumn
  withColumnRenamed drop toDF as cache persist setName`);

/** Test helpers whose block is meant to throw. */
export const EXPECTS_EXCEPTION = wordSet("intercept assertThrows thrownBy interceptMessage");

export const KEEPS_PARTITIONER = wordSet("mapValues flatMapValues filter cache persist setName");
export const HAS_NO_PARTITIONER =
  /^((map|flatMap)(ToPair)?|keyBy|zip\w*|parallelize(Pairs)?|makeRDD|\w+File|(newAPIH|h)adoopRDD|createRDD)$/;
export const SERIALIZED_STORAGE = /_SER|^DISK_ONLY|^OFF_HEAP$/;

/** Calls on a Dataset that the optimizer can run on the driver, over local data. No query with an aggregate is. */
export const PROJECTIONS = wordSet(
  "select selectExpr withColumn withColumnRenamed filter where drop toDF as alias limit",
);
export const AGGREGATES = wordSet("sum avg count max min explode collect_list over");
export const VIEW_MAKERS = wordSet("createOrReplaceTempView createTempView registerTempTable");

/** Calls that take SQL, or the name of a UDF. */
export const SQL_TAKERS = wordSet("sql expr selectExpr filter where having setStatement");
export const UDF_CALLERS = wordSet("callUDF call_udf call_function");

/** The artifacts that make a program a client of Spark Connect, and the one that lets it be a driver instead. */
export const CONNECT_CLIENTS = ["spark-connect-client-jvm", "databricks-connect"];
export const CLASSIC_SQL = "spark-sql";

/** Calls and flags that take the name or the value of a setting. */
export const SETTING_TAKERS = wordSet("set setIfMissing setConf setProperty config put -> --conf");
export const KRYO_NAMES = wordSet("KryoSerializer registerKryoClasses KryoRegistrator");
export const CHECKPOINT_SETTING = "spark.streaming.checkpoint.directory";

/** Calls whose result holds the strings that they are given. */
export const STRING_CARRIERS = wordSet("+ ++ :+ format getOrElse Seq List Array");
