/** What Spark 1.x, MLlib's implicits and common connectors add to Spark's types. A project's own method of such a name wins. */

import type { SparkKind } from "./handles.js";
import { F, fn, inList, type Operator } from "./operator-rows.js";
import { byWord, wordSet } from "./words.js";

export const ADDED_OPERATORS: Partial<Record<SparkKind, Map<string, Operator>>> = {
  RDD: byWord<Operator>({
    // A `for` with a guard calls `withFilter`, for which the compiler takes `filter`.
    "withFilter mapPartitionsWithSplit mapPartitionsWithContext": { ships: F },
    "mapWith flatMapWith filterWith foreachWith": { ships: [fn(0, "constructA"), ...inList(1, fn(0, "f", "p"))] },
    writeToKafka: { ships: [fn(1, "transformFunc")], action: true },
    "hbaseBulkPut hbaseBulkDelete": { ships: [fn(2, "f")], action: true },
  }),
  DStream: byWord<Operator>({ writeToKafka: { ships: [fn(1, "transformFunc")], deferred: true } }),
};

export const ADDED_RESULTS: Partial<Record<SparkKind, Map<string, string>>> = {
  SparkContext: byWord({
    cassandraTable: "RDD[$t]",
    [`esRDD esJsonRDD fromRedisKV fromRedisHash fromRedisList fromRedisSet fromRedisZSet fromRedisKeys fromRedisKeyPattern
      loadFromMongoDB hbaseTable hbase couchbaseGet couchbaseQuery avroFile phoenixTableAsRDD`]: "RDD[?]",
  }),
  SparkSession: byWord({
    "jsonFile jsonRDD parquetFile applySchema load jdbc hql csvFile avroFile esDF": "Dataset[Row]",
  }),
  Reader: byWord({ "cassandraFormat excel": "self", "avro delta mongo bigquery": "Dataset[Row]" }),
  RDD: byWord({
    "withFilter select where limit withAscOrder withDescOrder inColumnFamily withPipeline repartitionByCassandraReplica":
      "self",
    "joinWithCassandraTable leftJoinWithCassandraTable spanBy spanByKey topByKey sliding": "RDD[?]",
  }),
  Dataset: byWord({
    queryExecution: "org.apache.spark.sql.execution.QueryExecution",
    stat: "org.apache.spark.sql.DataFrameStatFunctions",
  }),
  StreamingContext: byWord({ "actorStream createRedisStream": "DStream[?]", cassandraTable: "RDD[$t]" }),
  DStream: byWord({ joinWithCassandraTable: "DStream[?]", foreachRDD: "Unit" }),
};

/** Methods that only an RDD has. On Spark 1.x, `map` on a DataFrame gives one. */
export const PAIR_METHOD =
  /^((reduce|aggregate|combine|fold|sort)ByKey|(map|flatMap)Values|keyBy|mapPartitionsWithIndex)$/;

/** Whether a library's method gives an RDD, by the convention of its name. */
export function makesRdd(name: string, owner: string): boolean {
  return /^(to|as|load|read|create|es)\w*(RDD|Rdd)$/.test(name) || (owner === "MongoSpark" && name === "load");
}

/** Methods that make a distributed collection when their first argument is one of Spark's, as MLlib's models do. */
export const MAKERS: { method: RegExp; from: SparkKind; gives: SparkKind }[] = [
  { method: /^create\w*Streams?$/, from: "StreamingContext", gives: "DStream" },
  { method: /^predict$/, from: "RDD", gives: "RDD" },
];

/** They give a local collection on a local collection, and a distributed one on a distributed one. */
export const KEEPS_KIND = wordSet("map flatMap filter distinct zipWithIndex mapValues");

/** Operators whose name alone does not tell a local collection from a distributed one. */
export const ON_ANY_COLLECTION = wordSet("map flatMap filter foreach mapValues keyBy");

/** The last two class tokens in `sequenceFile(path, classOf[K], classOf[V])` and its like are the key and the value. */
export const HADOOP_READERS = wordSet("sequenceFile hadoopFile hadoopRDD newAPIHadoopFile newAPIHadoopRDD");
