/** Spark's own entry points and distributed collections, under the short names that the tables use. */
import { qualified, wordSet } from "./words.js";

const SPARK = "org.apache.spark";

export const SPARK_TYPES = {
  SparkContext: `${SPARK}.SparkContext`,
  SparkConf: `${SPARK}.SparkConf`,
  SparkSession: `${SPARK}.sql.SparkSession`,
  Builder: `${SPARK}.sql.SparkSession.Builder`,
  StreamingContext: `${SPARK}.streaming.StreamingContext`,
  RDD: `${SPARK}.rdd.RDD`,
  Dataset: `${SPARK}.sql.Dataset`,
  Grouped: `${SPARK}.sql.KeyValueGroupedDataset`,
  Relational: `${SPARK}.sql.RelationalGroupedDataset`,
  Reader: `${SPARK}.sql.DataFrameReader`,
  Writer: `${SPARK}.sql.DataFrameWriter`,
  StreamWriter: `${SPARK}.sql.streaming.DataStreamWriter`,
  NaFunctions: `${SPARK}.sql.DataFrameNaFunctions`,
  Registration: `${SPARK}.sql.UDFRegistration`,
  Udf: `${SPARK}.sql.expressions.UserDefinedFunction`,
  Aggregator: `${SPARK}.sql.expressions.Aggregator`,
  Column: `${SPARK}.sql.Column`,
  Row: `${SPARK}.sql.Row`,
  DStream: `${SPARK}.streaming.dstream.DStream`,
  StateSpec: `${SPARK}.streaming.StateSpec`,
  JavaSparkContext: `${SPARK}.api.java.JavaSparkContext`,
  JavaStreamingContext: `${SPARK}.streaming.api.java.JavaStreamingContext`,
  // The parents that have the element as their first type argument, for pairs too.
  JavaRDD: `${SPARK}.api.java.JavaRDDLike`,
  JavaDStream: `${SPARK}.streaming.api.java.JavaDStreamLike`,
  Graph: `${SPARK}.graphx.Graph`,
  Broadcast: `${SPARK}.broadcast.Broadcast`,
  Accumulator: `${SPARK}.util.AccumulatorV2`,
} as const;

export type SparkKind = keyof typeof SPARK_TYPES;

const WRAPPED: Partial<Record<SparkKind, SparkKind>> = {
  JavaSparkContext: "SparkContext",
  JavaStreamingContext: "StreamingContext",
  JavaRDD: "RDD",
  JavaDStream: "DStream",
};

/** For a kind of the Java API, the one that it wraps. */
export function scalaKind(kind: SparkKind | undefined): SparkKind | undefined {
  return (kind && WRAPPED[kind]) ?? kind;
}

const CONNECT = `${SPARK}.sql.connect`;

/** Other classes that behave as one of the above. Subclasses that the catalog has, as in `sql.classic`, need no row. */
const ALSO: Partial<Record<SparkKind, Record<string, string>>> = {
  RDD: {
    [`${SPARK}.rdd`]: "JdbcRDD HadoopRDD NewHadoopRDD UnionRDD ShuffledRDD CoGroupedRDD RDDBarrier PairRDDFunctions",
    [`${SPARK}.graphx`]: "VertexRDD EdgeRDD",
    "com.datastax.spark.connector.rdd": "CassandraRDD CassandraTableScanRDD",
  },
  Dataset: { [`${SPARK}.sql`]: "DataFrame", [`${SPARK}.sql.classic`]: "DataFrame", [CONNECT]: "Dataset DataFrame" },
  Grouped: { [CONNECT]: "KeyValueGroupedDataset" },
  StreamWriter: { [CONNECT]: "DataStreamWriter" },
  Registration: { [CONNECT]: "UDFRegistration" },
  SparkSession: { [`${SPARK}.sql`]: "SQLContext hive.HiveContext", [CONNECT]: "SparkSession SQLContext" },
  Graph: { [`${SPARK}.graphx`]: "GraphOps" },
  Reader: { [`${SPARK}.sql.streaming`]: "DataStreamReader" },
  Column: { [`${SPARK}.sql`]: "ColumnName TypedColumn" },
  DStream: {
    [`${SPARK}.streaming.dstream`]: "InputDStream ReceiverInputDStream MapWithStateDStream ConstantInputDStream",
  },
  Accumulator: {
    [`${SPARK}.util`]: "LongAccumulator DoubleAccumulator CollectionAccumulator",
    [SPARK]: "Accumulator Accumulable",
  },
};

export const KIND_OF_TYPE = new Map<string, SparkKind>([
  ...Object.entries(SPARK_TYPES).map(([kind, name]): [string, SparkKind] => [name, kind as SparkKind]),
  ...Object.entries(ALSO).flatMap(([kind, groups]) =>
    qualified(groups).map((name): [string, SparkKind] => [name, kind as SparkKind]),
  ),
]);

/** They work only on the driver, whether or not they serialize. */
export const DRIVER_ONLY = new Set<SparkKind | undefined>([
  "SparkContext",
  "StreamingContext",
  "SparkSession",
  "RDD",
  "JavaRDD",
  "JavaSparkContext",
  "JavaStreamingContext",
  "Dataset",
  "Grouped",
  "Graph",
]);

/** What a task may still ask of a shipped driver-only value. */
export const HARMLESS_IN_TASK =
  wordSet(`id name version hashCode toString == != eq ne equals getClass isInstanceOf asInstanceOf
  implicits partitioner getStorageLevel iterator compute`);

/** Methods of an RDD that start no job, and need its context all the same. */
export const NEEDS_CONTEXT = wordSet("partitions getNumPartitions");

/** Settings of a SparkContext that stay as they are for as long as it lives. */
export const CONTEXT_CONSTANTS = wordSet("appName applicationId master version sparkUser startTime isLocal deployMode");

/** `dfColumns`, `rddList` and `maybeRdd` are named after a DataFrame or an RDD, and are not one. */
const NAMES_A_WRAPPER = /^(either|maybe|opt|optional|try|future)[A-Z_]/;
const NAMES_A_PART =
  /(Rows?|Cols?|Columns?|Fields?|Schemas?|Names?|Types?|Paths?|Count|Size|Ids?|List|Seq|Arr|Array|Set|Opt|Option|Iter|Iterator|Try|Future|Str|String|Partitions|Headers?)\d*$/;

/** The type that a variable's name suggests, for when nothing else is known of it. */
export function kindFromName(name: string, isDeclared: boolean): SparkKind | undefined {
  const camelCase = name.replace(/_[a-z]/g, (part) => part.toUpperCase());
  if (NAMES_A_WRAPPER.test(name) || NAMES_A_PART.test(camelCase)) return undefined;
  if (/^(rdd|RDD)([A-Z\d_]\w*)?$|[a-z\d](Rdd|RDD)\d*$|_rdd\d*$/.test(name)) return "RDD";
  if (/^(sc|sparkContext)$/.test(name)) return "SparkContext";
  if (/^(spark|sparkSession|sqlContext|hiveContext)$/.test(name)) return "SparkSession";
  if (/^(ssc|streamingContext)$/.test(name)) return "StreamingContext";
  if (/^[dD][sS]tream$|[a-z\d]D[sS]tream$/.test(name)) return "DStream";
  if (/^(df|dataFrame|dataframe)([A-Z\d_]\w*)?$|[a-z\d](Df|DF|DataFrame)\d*$|_df\d*$/.test(name)) return "Dataset";
  return !isDeclared && /^(ds|dataset)\d*$|[a-z\d](Ds|DS|Dataset)\d*$/.test(name) ? "Dataset" : undefined;
}

/** Types none of whose methods gives an RDD or a Dataset. */
export const PLAIN_DATA = /^org\.apache\.spark\.sql\.(types\.|Row$|Column$)/;

/** A library's own kind of RDD or DStream, such as `MongoRDD` or `JavaPairDStream`. */
export function kindFromTypeName(name: string): SparkKind | undefined {
  return /[a-z](RDD|DStream)$/.exec(name)?.[1] as SparkKind | undefined;
}
