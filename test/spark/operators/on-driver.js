// What takes a function or a value and does not ship it, by reason.
// `RDD.map` is a method, `RDD.map:f` one of its parameters, and `*` stands for any text.
export const ON_DRIVER = {
  "The driver calls it": `Dataset.transform SparkSession.time SparkSession.withActive Builder.withExtensions Graph.filter:preprocess
    SparkContext.runJob:resultHandler SparkContext.submitJob:result* *StreamingContext.get*OrCreate`,
  "It is called once, on Columns, to build an expression": `*.functions.aggregate *.functions.array_sort *.functions.exists
    *.functions.filter *.functions.forall *.functions.map_filter *.functions.map_zip_with *.functions.reduce
    *.functions.transform* *.functions.zip_with`,
  "It becomes a literal, which only plain data can": "*.functions.typedLit *.functions.typedlit",
  "It travels only in a closure that holds the accumulator, and is judged there": "*SparkContext.accumul*",
  "It is an implicit Ordering that Spark takes and does not keep": `RDD.distinct:ord RDD.repartition:ord RDD.coalesce:ord
    RDD.intersection:ord RDD.subtract:ord RDD.groupBy:ord RDD.countByValue*:ord DStream.countByValue*:ord`,
  "It is an implicit conversion to a Writable, which Spark supplies": "SparkContext.sequenceFile:?cf",
  "It wraps a value for its operators, which are listed": `*.rddTo*Functions *.toPairDStreamFunctions *.rdd.*Functions
    *.PairDStreamFunctions`,
  "Spark calls it, on records in a task": "Aggregator.reduce Aggregator.merge Aggregator.finish",
  "It is a log message, or a setting": "*.log[A-Z]* *.withLogContext SparkConf.*",
  "It is private to Spark, which a class file does not show": `*.withScope *.withNamedScope *Internal
    SparkContext.getRDDStorageInfo SparkSession.setConf Registration.registerPython *.UserDefinedFunction.unapply RDD.mapVertexPartitions *.VertexRDD.createRoutingTables
    Graph.aggregateMessagesWithActiveSet DStream.createRDDWithLocalProperties StreamWriter.foreachImplementation
    *.JavaPairRDD.toScalaFunction* *.JavaPairRDD.pairFunToScalaFun *.classic.Dataset`,
};
