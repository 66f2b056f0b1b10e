/** Which Spark calls send something to executors. */
import type { SparkKind } from "./handles.js";
import { byWord, wordSet } from "./words.js";

/**
 * `args` has a letter for each argument, with a space between argument lists:
 * `f` a function, `v` a value, `?` either, `e` a collection whose elements travel, `-` nothing that travels.
 */
export interface Operator {
  args: string;
  /** It fails when a job runs, not at the call, and Spark's closure cleaner does not see the function. */
  deferred?: boolean;
  /** The implicit Ordering travels too: that of the element, of its key, or of the function's result. */
  ordering?: "element" | "key" | "result";
  /** The receiver itself travels. */
  receiver?: boolean;
  /** The arguments are written only into a streaming checkpoint. */
  checkpoint?: boolean;
  /** Values go through `spark.serializer`, so Kryo may carry them. */
  kryo?: boolean;
  /** It brings elements to the driver. */
  gathers?: boolean;
  /** It writes the elements, as they are, for other executors or for storage. */
  shuffles?: boolean;
  /** It runs a job before it returns. */
  action?: boolean;
}

const RDD = byWord<Operator>({
  [`map flatMap filter withFilter mapPartitions mapPartitionsWithIndex mapPartitionsWithSplit mapPartitionsWithContext keyBy
    foreachAsync foreachPartitionAsync mapValues flatMapValues`]: { args: "f" },
  "foreach foreachPartition": { args: "f", action: true },
  "reduce treeReduce reduceByKeyLocally": { args: "f", action: true, gathers: true },
  collect: { args: "f", gathers: true },
  "take first takeSample countByValue collectAsMap toLocalIterator": { args: "-", gathers: true },
  saveAsObjectFile: { args: "-", shuffles: true, action: true },
  groupBy: { args: "fv", shuffles: true },
  sortBy: { args: "f v", ordering: "result", shuffles: true },
  zipPartitions: { args: "- f" },
  pipe: { args: "--ff" },
  fold: { args: "v f", action: true },
  "aggregate treeAggregate": { args: "v ff", action: true },
  "top takeOrdered max min": { args: "- v", ordering: "element", action: true, gathers: true },
  mapPartitionsWithEvaluator: { args: "v", deferred: true },
  zipPartitionsWithEvaluator: { args: "-v", deferred: true },
  reduceByKey: { args: "??", shuffles: true },
  "combineByKey combineByKeyWithClassTag": { args: "fffv" },
  aggregateByKey: { args: "vv ff", kryo: true },
  foldByKey: { args: "vv f", kryo: true },
  "sampleByKey sampleByKeyExact": { args: "-v" },
  "partitionBy groupByKey": { args: "v", deferred: true, shuffles: true },
  "repartition distinct persist": { args: "-", deferred: true, shuffles: true },
  "join leftOuterJoin rightOuterJoin fullOuterJoin subtract subtractByKey intersection": {
    args: "-v",
    deferred: true,
    shuffles: true,
  },
  cogroup: { args: "-vvv", deferred: true },
  "sortByKey filterByRange": { args: "-", ordering: "key", deferred: true },
  repartitionAndSortWithinPartitions: { args: "v", ordering: "key", deferred: true },
  "mapWith flatMapWith filterWith foreachWith": { args: "f f" },
  "leftJoin innerJoin leftZipJoin innerZipJoin": { args: "- f" },
  aggregateUsingIndex: { args: "-f" },
  writeToKafka: { args: "-f", action: true },
  "hbaseBulkPut hbaseBulkDelete": { args: "--f", action: true },
});

const DSTREAM = byWord<Operator>({
  "map flatMap filter mapPartitions mapValues flatMapValues reduce": { args: "f" },
  "reduceByWindow reduceByKeyAndWindow": { args: "f?????" },
  "reduceByKey updateStateByKey": { args: "fv" },
  combineByKey: { args: "fffv" },
  groupByKey: { args: "v", deferred: true },
  writeToKafka: { args: "-f", deferred: true },
  "foreachRDD transform": { args: "f", checkpoint: true, deferred: true },
  transformWith: { args: "-f", checkpoint: true, deferred: true },
});

export const OPERATORS: Partial<Record<SparkKind, Map<string, Operator>>> = {
  RDD,
  DStream: DSTREAM,
  SparkContext: byWord<Operator>({
    "runJob runApproximateJob": { args: "-f", action: true },
    submitJob: { args: "-f" },
    clean: { args: "f" },
    broadcast: { args: "v", kryo: true },
    "parallelize makeRDD": { args: "e", kryo: true, deferred: true },
  }),
  Dataset: byWord<Operator>({
    "map flatMap mapPartitions groupByKey": { args: "f", deferred: true },
    filter: { args: "?", deferred: true },
    explode: { args: "- f", deferred: true },
    "foreach foreachPartition reduce": { args: "f", action: true },
  }),
  Grouped: byWord<Operator>({
    "mapValues mapGroups flatMapGroups reduceGroups": { args: "f", deferred: true },
    "mapGroupsWithState flatMapGroupsWithState": { args: "? f", deferred: true },
    "flatMapSortedGroups cogroup": { args: "- f", deferred: true },
    cogroupSorted: { args: "- - - f", deferred: true },
    transformWithState: { args: "v", deferred: true },
  }),
  Aggregator: byWord<Operator>({ toColumn: { args: "-", receiver: true, deferred: true } }),
  Registration: byWord<Operator>({ register: { args: "-f", deferred: true } }),
  StreamWriter: byWord<Operator>({ foreach: { args: "v", deferred: true } }),
  StreamingContext: byWord<Operator>({
    transform: { args: "-f" },
    receiverStream: { args: "v", deferred: true },
    socketStream: { args: "--f", deferred: true },
    fileStream: { args: "-f", checkpoint: true, deferred: true },
  }),
  Graph: byWord<Operator>({
    "mapVertices mapEdges mapTriplets groupEdges convertToCanonicalEdges": { args: "f" },
    "subgraph aggregateMessages": { args: "ff" },
    "joinVertices outerJoinVertices": { args: "- f" },
    partitionBy: { args: "v" },
    filter: { args: "-ff" },
    pregel: { args: "v fff" },
  }),
};

/** Functions and constructors, by full name. */
export const STATIC_OPERATORS = byWord<Operator>({
  "org.apache.spark.sql.functions.udf": { args: "f", deferred: true },
  "org.apache.spark.sql.functions.udaf": { args: "v", deferred: true },
  "org.apache.spark.streaming.StateSpec.function": { args: "f" },
  "org.apache.spark.mllib.random.RandomRDDs.randomRDD org.apache.spark.mllib.random.RandomRDDs.randomVectorRDD": {
    args: "-v",
    deferred: true,
  },
  "org.apache.spark.streaming.kafka.KafkaUtils.createDirectStream": {
    args: "---f",
  },
  "org.apache.spark.graphx.Pregel": { args: "-v fff" },
  "org.apache.spark.graphx.Graph": { args: "--v" },
  "org.apache.spark.graphx.Graph.fromEdges": { args: "-v" },
  "org.apache.spark.graphx.VertexRDD": { args: "--vf" },
  "org.apache.spark.rdd.JdbcRDD": { args: "-f----f", deferred: true },
});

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

/** What a named argument is, since its position says nothing. */
export const NAMED_ARGUMENTS = byWord({
  [`f func seqOp combOp op createCombiner mergeValue mergeCombiners reduceFunc invReduceFunc filterFunc mapFunc flatMapFunc
    mapPartFunc mapValuesFunc updateFunc foreachFunc transformFunc epred vpred vprog sendMsg mergeMsg map mapRow getConnection`]:
    "f",
  "zeroValue partitioner initialMsg value ord": "v",
  seq: "e",
});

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
