/** What Spark's methods return, where that is more than their signatures say. The notation is that of `semantic/templates.ts`. */
import type { SparkKind } from "./handles.js";
import { byWord } from "./words.js";

export const SPARK_RESULTS: Partial<Record<SparkKind, Map<string, string>>> = {
  SparkContext: byWord({
    "parallelize makeRDD": "RDD[$A]",
    range: "RDD[Long]",
    textFile: "RDD[String]",
    wholeTextFiles: "RDD[Tuple[String,String]]",
    "objectFile emptyRDD union": "RDD[$t]",
    "binaryFiles binaryRecords sequenceFile hadoopFile hadoopRDD newAPIHadoopFile newAPIHadoopRDD": "RDD[?]",
    broadcast: "Broadcast[$a]",
    "longAccumulator doubleAccumulator collectionAccumulator accumulator accumulableCollection": "Accumulator",
    getConf: "SparkConf",
    runJob: "Array[?]",
  }),
  SparkConf: byWord({
    "set setAppName setMaster setAll setIfMissing setJars registerKryoClasses clone": "self",
    get: "String",
  }),
  SparkSession: byWord({
    "sql table createDataFrame emptyDataFrame": "Dataset[Row]",
    range: "Dataset[Long]",
    createDataset: "Dataset[$A]",
    emptyDataset: "Dataset[$t]",
    "read readStream": "Reader",
    sparkContext: "SparkContext",
    "sqlContext sparkSession newSession": "SparkSession",
    udf: "Registration",
    conf: "org.apache.spark.sql.RuntimeConfig",
    catalog: "org.apache.spark.sql.catalog.Catalog",
  }),
  Builder: byWord({
    "getOrCreate create": "SparkSession",
    "appName master config enableHiveSupport withExtensions remote": "self",
  }),
  Reader: byWord({
    "format option options schema": "self",
    "load csv json parquet orc text table jdbc xml": "Dataset[Row]",
    textFile: "Dataset[String]",
  }),
  RDD: byWord({
    [`filter distinct repartition coalesce sample union ++ cache persist unpersist setName localCheckpoint sortBy
      sortByKey partitionBy reduceByKey foldByKey subtract subtractByKey intersection repartitionAndSortWithinPartitions
      filterByRange sampleByKey sampleByKeyExact barrier withResources reindex`]: "self",
    map: "RDD[$r]",
    "flatMap mapPartitions mapPartitionsWithIndex zipPartitions": "RDD[$R]",
    keyBy: "RDD[Tuple[$r,$e]]",
    groupBy: "RDD[Tuple[$r,Iterable[$e]]]",
    groupByKey: "RDD[Tuple[$k,Iterable[$v]]]",
    mapValues: "RDD[Tuple[$k,$r]]",
    aggregateByKey: "RDD[Tuple[$k,$a]]",
    [`flatMapValues combineByKey combineByKeyWithClassTag join leftOuterJoin rightOuterJoin fullOuterJoin cogroup groupWith
      leftJoin innerJoin leftZipJoin innerZipJoin aggregateUsingIndex countApproxDistinctByKey`]: "RDD[Tuple[$k,?]]",
    "zip cartesian": "RDD[Tuple[$e,$A]]",
    "zipWithIndex zipWithUniqueId": "RDD[Tuple[$e,Long]]",
    keys: "RDD[$k]",
    values: "RDD[$v]",
    glom: "RDD[Array[$e]]",
    pipe: "RDD[String]",
    "mapPartitionsWithEvaluator zipPartitionsWithEvaluator": "RDD[?]",
    randomSplit: "Array[self]",
    "collect take takeSample top takeOrdered": "Array[$e]",
    "first reduce treeReduce fold max min": "$e",
    "aggregate treeAggregate": "$a",
    toLocalIterator: "Iterator[$e]",
    countByValue: "Map[$e,Long]",
    countByKey: "Map[$k,Long]",
    "collectAsMap reduceByKeyLocally": "scala.collection.mutable.Map[$k,$v]",
    lookup: "Seq[$v]",
    "sum mean stdev variance": "Double",
    stats: "org.apache.spark.util.StatCounter",
    "context sparkContext": "SparkContext",
  }),
  Dataset: byWord({
    [`filter where limit offset sort orderBy sortWithinPartitions distinct dropDuplicates union unionAll unionByName except
      exceptAll intersect intersectAll repartition repartitionByRange coalesce sample cache persist unpersist checkpoint
      localCheckpoint alias hint withWatermark observe`]: "self",
    "select selectExpr withColumn withColumns withColumnRenamed join crossJoin drop agg explode describe summary unpivot":
      "Dataset[Row]",
    as: "Dataset[$t]",
    "joinWith transform": "Dataset[?]",
    toJSON: "Dataset[String]",
    map: "Dataset[$r]",
    "flatMap mapPartitions": "Dataset[$R]",
    groupByKey: "Grouped[$r,$e]",
    "groupBy rollup cube": "Relational",
    rdd: "RDD[$e]",
    na: "NaFunctions",
    write: "Writer",
    writeStream: "StreamWriter",
    randomSplit: "Array[self]",
    "collect take tail": "Array[$e]",
    "collectAsList takeAsList": "java.util.List[$e]",
    toLocalIterator: "java.util.Iterator[$e]",
    "first reduce": "$e",
    count: "Long",
    "columns inputFiles": "Array[String]",
    dtypes: "Array[Tuple[String,String]]",
    schema: "org.apache.spark.sql.types.StructType",
    "col apply": "Column",
    "sparkSession sqlContext": "SparkSession",
    "foreach foreachPartition show": "Unit",
  }),
  Grouped: byWord({
    "mapValues keyAs": "Grouped[$0,?]",
    mapGroups: "Dataset[$r]",
    [`flatMapGroups reduceGroups mapGroupsWithState flatMapGroupsWithState flatMapSortedGroups cogroup cogroupSorted agg keys
      count transformWithState`]: "Dataset[?]",
  }),
  Relational: byWord({ "agg count sum avg mean max min": "Dataset[Row]", pivot: "self", as: "Grouped[?,?]" }),
  NaFunctions: byWord({ "drop fill replace": "Dataset[Row]" }),
  Writer: byWord({ "mode format option options partitionBy bucketBy sortBy": "self" }),
  StreamWriter: byWord({
    "format option options outputMode trigger queryName partitionBy foreach foreachBatch": "self",
  }),
  Registration: byWord({ register: "Udf" }),
  Udf: byWord({ apply: "Column", "asNondeterministic asNonNullable withName": "self" }),
  Aggregator: byWord({ toColumn: "Column" }),
  Broadcast: byWord({ value: "$0" }),
  StreamingContext: byWord({
    "socketTextStream textFileStream": "DStream[String]",
    "socketStream fileStream queueStream receiverStream rawSocketStream union transform binaryRecordsStream":
      "DStream[?]",
    sparkContext: "SparkContext",
  }),
  DStream: byWord({
    "filter cache persist checkpoint repartition union window reduce reduceByKey reduceByWindow reduceByKeyAndWindow":
      "self",
    map: "DStream[$r]",
    [`flatMap mapPartitions mapValues flatMapValues glom count countByValue countByWindow countByValueAndWindow groupByKey
      groupByKeyAndWindow combineByKey updateStateByKey mapWithState stateSnapshots transform transformWith join leftOuterJoin
      rightOuterJoin fullOuterJoin cogroup`]: "DStream[?]",
    context: "StreamingContext",
  }),
  Graph: byWord({
    [`mapVertices mapEdges mapTriplets groupEdges convertToCanonicalEdges subgraph joinVertices outerJoinVertices partitionBy
      filter pregel cache persist reverse mask pageRank staticPageRank connectedComponents stronglyConnectedComponents
      triangleCount removeSelfEdges ops`]: "Graph",
    "vertices edges triplets degrees inDegrees outDegrees aggregateMessages collectNeighbors collectNeighborIds collectEdges":
      "RDD[?]",
    "numVertices numEdges": "Long",
  }),
};

/** Methods that lead into Spark from a receiver of any type. */
export const GATEWAY_RESULTS = byWord({
  toDF: "Dataset[Row]",
  toDS: "Dataset[$e]",
  rdd: "RDD[?]",
  sparkContext: "SparkContext",
  hadoopConfiguration: "org.apache.hadoop.conf.Configuration",
});

/** What the function given to a method receives, where that is not one element. */
export const FUNCTION_PARAMETERS = byWord({
  "mapPartitions foreachPartition foreachPartitionAsync": ["Iterator[$e]"],
  mapPartitionsWithIndex: ["Int", "Iterator[$e]"],
  "mapValues flatMapValues": ["$v"],
  filterKeys: ["$k"],
  "reduceByKey reduceByKeyLocally foldByKey": ["$v", "$v"],
  "reduce treeReduce reduceLeft reduceRight reduceOption sortWith fold": ["$e", "$e"],
  foldLeft: ["$a", "$e"],
  foldRight: ["$e", "$a"],
  "mapGroups flatMapGroups": ["$0", "Iterator[$1]"],
  foreachRDD: ["RDD[$e]", "?"],
  transformWith: ["RDD[$e]", "RDD[$A]", "?"],
  foreachBatch: ["Dataset[?]", "Long"],
  [`map flatMap filter filterNot withFilter foreach foreachAsync collect collectFirst keyBy groupBy groupByKey sortBy exists
    forall find count partition takeWhile dropWhile maxBy minBy`]: ["$e"],
});

export const INTERPOLATORS = byWord({ $: "org.apache.spark.sql.Column", "s f raw": "java.lang.String" });
