/** Which Spark calls send something to executors. */
import type { SparkKind } from "./handles.js";
import { byWord, wordSet } from "./words.js";

/** A parameter whose argument travels. */
export interface Shipped {
  /** `either`: a function, where an overload has a value. `elements`: a collection whose elements travel. */
  is: "function" | "value" | "partitioner" | "either" | "elements";
  /** Both count from 0. */
  list: number;
  position: number;
  /** Overloads and Spark versions may name it differently. */
  names: string[];
  /** Only the driver calls it. Spark 3.5 ships it all the same, and Spark 4.3 does not. */
  calledByDriver?: boolean;
}

export interface Operator {
  ships: Shipped[];
  /** It fails when a job runs, not at the call, and Spark's closure cleaner does not see the function. */
  deferred?: boolean;
  /** It runs a job before it returns. */
  action?: boolean;
  /** The implicit Ordering travels too: that of the element, of its key, or of the function's result. */
  ordering?: "element" | "key" | "result";
  /** The receiver itself travels. */
  receiver?: boolean;
  /** The arguments are written only into a streaming checkpoint. */
  checkpoint?: boolean;
  /** The function is written only when a query runs it. A query has it as a value, or calls it by name. */
  udf?: "value" | "named";
  /** From this Spark version, values go through `spark.serializer`, so Kryo may carry them. */
  kryoFrom?: number;
  /** The value is one that its author knows to travel. */
  purpose?: "zero" | "broadcast";
  /** Records are brought to the driver, written for other executors, or written if the storage level says so. */
  records?: "gathered" | "shuffled" | "stored";
  /** It moves no records of an RDD that has the right partitioner already. */
  byKey?: boolean;
  /** The records of the first argument move too. */
  joins?: boolean;
  /** The first function's results are the records: of the new RDD, or of the shuffle. */
  makes?: "records" | "combiners";
}

function parameter(is: Shipped["is"]): (position: number, ...names: string[]) => Shipped {
  return (position, ...names) => ({ is, list: 0, position, names });
}

const fn = parameter("function");
const value = parameter("value");
const either = parameter("either");
const elements = parameter("elements");
const partitioner = (position: number, name = "partitioner"): Shipped => parameter("partitioner")(position, name);
const inList = (list: number, ...parameters: Shipped[]): Shipped[] => parameters.map((one) => ({ ...one, list }));

const F = [fn(0, "f")];
const THEN_F = inList(1, ...F);
const ZERO = value(0, "zeroValue");
const SEQ_OP = fn(0, "seqOp");
const COMB_OP = fn(1, "combOp");
const COMBINE = [
  fn(0, "createCombiner"),
  fn(1, "mergeValue"),
  fn(2, "mergeCombiners", "mergeCombiner"),
  partitioner(3),
];
const PREGEL = inList(1, fn(0, "vprog"), fn(1, "sendMsg"), fn(2, "mergeMsg"));
const SHUFFLE = { records: "shuffled", deferred: true } as const;
const GATHER = { records: "gathered", action: true } as const;
const FOLD_BY_KEY = { purpose: "zero", kryoFrom: 300 } as const;

export const RDD_OPERATORS = byWord<Operator>({
  "map mapValues": { ships: F, makes: "records" },
  [`flatMap filter withFilter mapPartitions mapPartitionsWithIndex mapPartitionsWithSplit mapPartitionsWithContext keyBy
    foreachAsync foreachPartitionAsync flatMapValues`]: { ships: F },
  "foreach foreachPartition": { ships: F, action: true },
  "reduce treeReduce reduceByKeyLocally": { ships: [fn(0, "f", "func")], ...GATHER },
  collect: { ships: F, records: "gathered" },
  "take first takeSample countByValue collectAsMap toLocalIterator": { ships: [], records: "gathered" },
  saveAsObjectFile: { ships: [], records: "shuffled", action: true },
  groupBy: { ships: [...F, partitioner(1, "p")], records: "shuffled" },
  sortBy: { ships: [...F, ...inList(1, value(0, "ord"))], ordering: "result", records: "shuffled" },
  pipe: { ships: [fn(2, "printPipeContext"), fn(3, "printRDDElement")] },
  fold: { ships: [ZERO, ...inList(1, fn(0, "op"))], purpose: "zero", action: true },
  aggregate: {
    ships: [ZERO, ...inList(1, SEQ_OP, { ...COMB_OP, calledByDriver: true })],
    purpose: "zero",
    action: true,
  },
  treeAggregate: { ships: [ZERO, ...inList(1, SEQ_OP, COMB_OP)], purpose: "zero", action: true },
  "top takeOrdered max min": { ships: inList(1, value(0, "ord")), ordering: "element", ...GATHER },
  mapPartitionsWithEvaluator: { ships: [value(0, "evaluatorFactory")], deferred: true },
  zipPartitionsWithEvaluator: { ships: [value(1, "evaluatorFactory")], deferred: true },
  reduceByKey: { ships: [either(0, "func"), either(1, "func"), partitioner(0)], records: "shuffled", byKey: true },
  combineByKey: { ships: COMBINE, makes: "combiners" },
  combineByKeyWithClassTag: { ships: COMBINE },
  aggregateByKey: { ships: [ZERO, partitioner(1), ...inList(1, SEQ_OP, COMB_OP)], ...FOLD_BY_KEY },
  foldByKey: { ships: [ZERO, partitioner(1), ...inList(1, fn(0, "func"))], ...FOLD_BY_KEY },
  "sampleByKey sampleByKeyExact": { ships: [value(1, "fractions")] },
  "partitionBy groupByKey": { ships: [partitioner(0)], ...SHUFFLE, byKey: true },
  "repartition distinct": { ships: [], ...SHUFFLE },
  persist: { ships: [], records: "stored", deferred: true },
  "join leftOuterJoin rightOuterJoin fullOuterJoin": { ships: [partitioner(1)], ...SHUFFLE, byKey: true, joins: true },
  subtractByKey: { ships: [partitioner(1, "p")], ...SHUFFLE, byKey: true },
  subtract: { ships: [partitioner(1, "p")], ...SHUFFLE },
  intersection: { ships: [partitioner(1)], ...SHUFFLE },
  cogroup: { ships: [partitioner(1), partitioner(2), partitioner(3)], deferred: true },
  "sortByKey filterByRange": { ships: [], ordering: "key", deferred: true },
  repartitionAndSortWithinPartitions: { ships: [partitioner(0)], ordering: "key", deferred: true },
  "mapWith flatMapWith filterWith foreachWith": { ships: [fn(0, "constructA"), ...inList(1, fn(0, "f", "p"))] },
  "zipPartitions leftJoin innerJoin leftZipJoin innerZipJoin": { ships: THEN_F },
  aggregateUsingIndex: { ships: [fn(1, "reduceFunc")] },
  writeToKafka: { ships: [fn(1, "transformFunc")], action: true },
  "hbaseBulkPut hbaseBulkDelete": { ships: [fn(2, "f")], action: true },
});

export const OPERATORS: Partial<Record<SparkKind, Map<string, Operator>>> = {
  RDD: RDD_OPERATORS,
  DStream: byWord<Operator>({
    "map flatMap filter": { ships: [fn(0, "mapFunc", "flatMapFunc", "filterFunc")] },
    "mapPartitions mapValues flatMapValues": { ships: [fn(0, "mapPartFunc", "mapValuesFunc", "flatMapValuesFunc")] },
    reduce: { ships: [fn(0, "reduceFunc")] },
    reduceByWindow: { ships: [fn(0, "reduceFunc"), either(1, "invReduceFunc")] },
    reduceByKeyAndWindow: {
      ships: [fn(0, "reduceFunc"), either(1, "invReduceFunc"), partitioner(3), partitioner(4), fn(5, "filterFunc")],
    },
    "reduceByKey updateStateByKey": { ships: [fn(0, "reduceFunc", "updateFunc"), partitioner(1)] },
    combineByKey: { ships: COMBINE },
    groupByKey: { ships: [partitioner(0)], deferred: true },
    writeToKafka: { ships: [fn(1, "transformFunc")], deferred: true },
    "foreachRDD transform": { ships: [fn(0, "foreachFunc", "transformFunc")], checkpoint: true, deferred: true },
    transformWith: { ships: [fn(1, "transformFunc")], checkpoint: true, deferred: true },
  }),
  SparkContext: byWord<Operator>({
    "runJob runApproximateJob": { ships: [fn(1, "func", "processPartition")], action: true },
    submitJob: { ships: [fn(1, "processPartition")] },
    clean: { ships: F },
    broadcast: { ships: [value(0, "value")], purpose: "broadcast", kryoFrom: 0 },
    "parallelize makeRDD": { ships: [elements(0, "seq")], kryoFrom: 0, deferred: true },
  }),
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
    "flatMapSortedGroups cogroup": { ships: THEN_F, deferred: true },
    cogroupSorted: { ships: inList(3, ...F), deferred: true },
    transformWithState: { ships: [value(0, "statefulProcessor")], deferred: true },
  }),
  Aggregator: byWord<Operator>({ toColumn: { ships: [], receiver: true, deferred: true } }),
  Registration: byWord<Operator>({
    register: { ships: [fn(1, "func", "f", "udf", "udaf")], udf: "named", deferred: true },
  }),
  StreamWriter: byWord<Operator>({ foreach: { ships: [value(0, "writer")], deferred: true } }),
  StreamingContext: byWord<Operator>({
    transform: { ships: [fn(1, "transformFunc")] },
    receiverStream: { ships: [value(0, "receiver")], deferred: true },
    socketStream: { ships: [fn(2, "converter")], deferred: true },
    fileStream: { ships: [fn(1, "filter")], checkpoint: true, deferred: true },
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

export const UDF = "org.apache.spark.sql.functions.udf";

/** Functions and constructors, by full name. */
export const STATIC_OPERATORS = byWord<Operator>({
  [UDF]: { ships: F, udf: "value", deferred: true },
  "org.apache.spark.sql.functions.udaf": { ships: [value(0, "agg")], deferred: true },
  "org.apache.spark.streaming.StateSpec.function": { ships: [fn(0, "mappingFunction")] },
  "org.apache.spark.mllib.random.RandomRDDs.randomRDD": { ships: [value(1, "generator")], deferred: true },
  "org.apache.spark.mllib.random.RandomRDDs.randomVectorRDD": { ships: [value(1, "generator")], deferred: true },
  "org.apache.spark.streaming.kafka.KafkaUtils.createDirectStream": { ships: [fn(3, "messageHandler")] },
  "org.apache.spark.graphx.Pregel": { ships: [value(1, "initialMsg"), ...PREGEL] },
  "org.apache.spark.graphx.Graph": { ships: [value(2, "defaultVertexAttr")] },
  "org.apache.spark.graphx.Graph.fromEdges": { ships: [value(1, "defaultValue")] },
  "org.apache.spark.graphx.VertexRDD": { ships: [value(2, "defaultVal"), fn(3, "mergeFunc")] },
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
  /^(map|flatMap|keyBy|zip\w*|parallelize|makeRDD|\w+File|(newAPIH|h)adoopRDD|createRDD)$/;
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

/** Calls and flags that take the name or the value of a setting. */
export const SETTING_TAKERS = wordSet("set setIfMissing setConf setProperty config put -> --conf");
export const KRYO_NAMES = wordSet("KryoSerializer registerKryoClasses KryoRegistrator");
export const CHECKPOINT_SETTING = "spark.streaming.checkpoint.directory";

/** Calls whose result holds the strings that they are given. */
export const STRING_CARRIERS = wordSet("+ ++ :+ format getOrElse Seq List Array");
