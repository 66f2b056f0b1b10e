/** What the factories and methods of other libraries return, in the notation of `semantic/templates.ts`. */
import { byWord } from "./words.js";

const SPARK = "org.apache.spark";
const HBASE = "org.apache.hadoop.hbase.client";
const KAFKA_RECORD = "org.apache.kafka.clients.consumer.ConsumerRecord";
export const SCALA_MAPPER = "com.fasterxml.jackson.databind.ObjectMapper with DefaultScalaModule";
export const CUSTOM_FORMATS = "org.json4s.Formats with custom serializers";
export const DESTROYED_BROADCAST = `${SPARK}.broadcast.Broadcast that was destroyed`;
export const UNREGISTERED_ACCUMULATOR = `${SPARK}.util.AccumulatorV2 that was never registered`;
export const COMPLETED_FUTURE = "scala.concurrent.Future that is complete";

/** Calls after which their receiver no longer serializes. */
const SPOILERS = [
  { on: /\.(Object|Json)Mapper$/, method: /^registerModules?$/, argument: /ScalaModule/, gives: SCALA_MAPPER },
  { on: /\.broadcast\.Broadcast$/, method: /^destroy$/, argument: /^/, gives: DESTROYED_BROADCAST },
];

export function canBeSpoiled(type: string): boolean {
  return SPOILERS.some(({ on }) => on.test(type));
}

/** What a value of this type has become after the call, if that no longer serializes. */
export function spoiledBy(type: string, name: string, argumentText: () => string): string | undefined {
  return SPOILERS.find(
    ({ on, method, argument }) => on.test(type) && method.test(name) && argument.test(argumentText()),
  )?.gives;
}

const SPRAY_FORMATS = {
  [Array.from({ length: 23 }, (_, arity) => `jsonFormat${arity || ""}`).join(" ")]: "spray.json.RootJsonFormat[$t]",
};

/** By class, then by member. `*` is any other member. Static and instance members are not told apart. */
const RESULTS: Record<string, Record<string, string>> = {
  scala: {
    "println print require assert": "Unit",
    implicitly: "$t",
    classOf: "java.lang.Class",
    "identity locally": "$a",
  },
  "scala.math": { "*": "Double" },
  "java.lang.Math": { "*": "Double" },
  "java.lang.System": {
    "currentTimeMillis nanoTime": "Long",
    "out err": "java.io.PrintStream",
    "getenv lineSeparator": "String",
  },
  "java.lang.Thread": { currentThread: "java.lang.Thread", getContextClassLoader: "java.lang.ClassLoader" },
  "java.lang.Class": {
    getClassLoader: "java.lang.ClassLoader",
    getResourceAsStream: "java.io.InputStream",
    "getMethod getDeclaredMethod": "java.lang.reflect.Method",
    "getField getDeclaredField": "java.lang.reflect.Field",
    "getConstructor getDeclaredConstructor": "java.lang.reflect.Constructor",
    newInstance: "?",
  },
  "java.lang.ThreadLocal": { get: "$0", withInitial: "java.lang.ThreadLocal" },
  "scala.io.Source": {
    getLines: "Iterator[String]",
    "fromFile fromString fromURL fromInputStream fromResource": "scala.io.Source",
  },
  "scala.io.Codec": { "*": "scala.io.Codec" },
  "scala.util.matching.Regex": {
    "findAllIn findAllMatchIn": "Iterator[?]",
    "findFirstMatchIn findPrefixMatchOf": "Option[scala.util.matching.Regex.Match]",
    findFirstIn: "Option[String]",
    pattern: "java.util.regex.Pattern",
  },
  "scala.util.Random": { nextInt: "Int", nextLong: "Long", "nextDouble nextGaussian": "Double", shuffle: "$a" },
  "scala.concurrent.ExecutionContext": { "*": "scala.concurrent.ExecutionContext" },
  "scala.concurrent.ExecutionContext.Implicits": { global: "scala.concurrent.ExecutionContext" },
  "java.lang.Runtime": { getRuntime: "java.lang.Runtime", availableProcessors: "Int" },
  "javax.xml.parsers.SAXParserFactory": { newSAXParser: "javax.xml.parsers.SAXParser" },
  "javax.xml.transform.TransformerFactory": { newTransformer: "javax.xml.transform.Transformer" },
  "java.security.MessageDigest": { digest: "Array[Byte]" },
  "java.util.Collections": {
    "emptyList singletonList": "java.util.List[$a]",
    "synchronizedList synchronizedMap unmodifiableList unmodifiableMap": "$a",
  },
  "com.google.common.base.Charsets": { "*": "java.nio.charset.Charset" },
  "com.google.common.hash.Hashing": { "murmur3_32 murmur3_128 md5 sha1 sha256": "com.google.common.hash.HashFunction" },
  "com.mongodb.client.MongoClients": { create: "com.mongodb.client.MongoClient" },
  "org.apache.avro.io.DecoderFactory": { binaryDecoder: "org.apache.avro.io.BinaryDecoder" },
  "scala.Function": { "chain tupled untupled uncurried const": "scala.Function[?]" },
  "scala.concurrent.Future": { "successful failed": COMPLETED_FUTURE },
  "scala.Ordering": { "by fromLessThan": "scala.Ordering[$t]", "*": "scala.Ordering[?]" },
  "java.nio.file.Paths": { get: "java.nio.file.Path" },
  "java.nio.file.Path": {
    "resolve getParent toAbsolutePath normalize getFileName": "java.nio.file.Path",
    toFile: "java.io.File",
  },
  "java.nio.file.Files": {
    "createTempDirectory createTempFile": "java.nio.file.Path",
    newBufferedWriter: "java.io.BufferedWriter",
    newBufferedReader: "java.io.BufferedReader",
  },
  "java.io.File": { toPath: "java.nio.file.Path", createTempFile: "java.io.File" },
  "java.nio.charset.StandardCharsets": { "*": "java.nio.charset.Charset" },
  "java.nio.charset.Charset": { defaultCharset: "java.nio.charset.Charset", name: "String" },
  "java.nio.ByteBuffer": { "allocate allocateDirect wrap": "java.nio.ByteBuffer" },
  "java.util.Base64": {
    "getEncoder getUrlEncoder getMimeEncoder": "java.util.Base64.Encoder",
    "getDecoder getUrlDecoder getMimeDecoder": "java.util.Base64.Decoder",
  },
  "java.util.Base64.Encoder": { withoutPadding: "java.util.Base64.Encoder" },
  "java.util.regex.Pattern": { matcher: "java.util.regex.Matcher" },
  "java.util.Properties": { asScala: "scala.collection.mutable.Map[String,String]" },
  "java.util.Arrays": { asList: "java.util.List[$a]" },
  "java.util.Optional": { "ofNullable empty": "java.util.Optional" },
  "java.util.Comparator": { "comparing comparingInt": "java.util.Comparator" },
  "java.util.concurrent.Executors": { "*": "java.util.concurrent.ExecutorService" },
  "java.text.BreakIterator": { "getWordInstance getSentenceInstance getLineInstance": "java.text.BreakIterator" },
  "java.time.format.DateTimeFormatter": { format: "String", parse: "?" },
  "java.time.format.DateTimeFormatterBuilder": { toFormatter: "java.time.format.DateTimeFormatter", "*": "self" },
  "java.sql.DriverManager": { getConnection: "java.sql.Connection" },
  "javax.sql.DataSource": { getConnection: "java.sql.Connection" },
  "java.sql.Connection": {
    createStatement: "java.sql.Statement",
    "prepareStatement prepareCall": "java.sql.PreparedStatement",
  },
  "java.sql.Statement": { executeQuery: "java.sql.ResultSet" },
  "java.sql.PreparedStatement": { executeQuery: "java.sql.ResultSet" },
  "java.net.URL": { openConnection: "java.net.HttpURLConnection", openStream: "java.io.InputStream" },
  "java.net.http.HttpClient": { newHttpClient: "java.net.http.HttpClient" },
  "javax.xml.parsers.DocumentBuilderFactory": { newDocumentBuilder: "javax.xml.parsers.DocumentBuilder" },
  "javax.xml.xpath.XPathFactory": { newXPath: "javax.xml.xpath.XPath" },
  "javax.script.ScriptEngineManager": { getEngineByName: "javax.script.ScriptEngine" },
  "org.apache.log4j.LogManager": { "getLogger getRootLogger": "org.apache.log4j.Logger" },
  "org.apache.logging.log4j.LogManager": { "getLogger getRootLogger": "org.apache.logging.log4j.Logger" },
  "org.slf4j.LoggerFactory": { getLogger: "org.slf4j.Logger" },
  "org.apache.commons.logging.LogFactory": { getLog: "org.apache.commons.logging.Log" },
  "com.typesafe.config.ConfigFactory": { "*": "com.typesafe.config.Config" },
  "com.typesafe.config.Config": { "getConfig resolve": "self" },
  "org.joda.time.format.DateTimeFormat": { "*": "org.joda.time.format.DateTimeFormatter" },
  "org.joda.time.format.ISODateTimeFormat": { "*": "org.joda.time.format.DateTimeFormatter" },
  "org.joda.time.format.DateTimeFormatter": { parseDateTime: "org.joda.time.DateTime", print: "String" },
  "org.apache.hadoop.fs.Path": { getFileSystem: "org.apache.hadoop.fs.FileSystem" },
  "org.apache.hadoop.fs.FileSystem": {
    "create append": "org.apache.hadoop.fs.FSDataOutputStream",
    open: "org.apache.hadoop.fs.FSDataInputStream",
    getLocal: "self",
  },
  "org.apache.hadoop.conf.Configuration": { get: "String" },
  "org.apache.hadoop.mapreduce.Job": { getConfiguration: "org.apache.hadoop.conf.Configuration" },
  "org.apache.hadoop.hbase.HBaseConfiguration": { create: "org.apache.hadoop.conf.Configuration" },
  [`${HBASE}.ConnectionFactory`]: { createConnection: `${HBASE}.Connection` },
  [`${HBASE}.Connection`]: {
    getTable: `${HBASE}.Table`,
    getAdmin: `${HBASE}.Admin`,
    getBufferedMutator: `${HBASE}.BufferedMutator`,
  },
  "redis.clients.jedis.JedisPool": { getResource: "redis.clients.jedis.Jedis" },
  "org.apache.http.impl.client.HttpClients": { createDefault: "org.apache.http.impl.client.CloseableHttpClient" },
  "org.apache.http.impl.client.HttpClientBuilder": { build: "org.apache.http.impl.client.CloseableHttpClient" },
  "com.amazonaws.services.s3.AmazonS3ClientBuilder": {
    "build defaultClient": "com.amazonaws.services.s3.AmazonS3",
    standard: "self",
  },
  "com.google.gson.Gson": { fromJson: "$t" },
  "scopt.OptionParser": { parse: "Option[$z]" },
  "scopt.OParser": { parse: "Option[$z]" },
  "org.log4s": { getLogger: "org.slf4j.Logger" },
  "play.api.libs.json.Json": {
    format: "play.api.libs.json.Format[$t]",
    reads: "play.api.libs.json.Reads[$t]",
    writes: "play.api.libs.json.Writes[$t]",
    "parse toJson obj arr fromJson": "?",
  },
  "io.circe.generic.semiauto": { deriveDecoder: "io.circe.Decoder[$t]", deriveEncoder: "io.circe.Encoder[$t]" },
  "spray.json.DefaultJsonProtocol": SPRAY_FORMATS,
  "org.graphframes.GraphFrame": { "vertices edges triplets degrees inDegrees outDegrees find": "Dataset[Row]" },
  "com.google.gson.GsonBuilder": { create: "com.google.gson.Gson", "*": "self" },
  "com.google.common.base.Splitter": { "trimResults omitEmptyStrings limit onPattern fixedLength": "self" },
  "com.google.common.base.Joiner": { "skipNulls useForNull": "self" },
  "com.google.common.base.Stopwatch": { "createStarted createUnstarted": "self" },
  "org.apache.avro.Schema.Parser": { parse: "org.apache.avro.Schema" },
  "org.json4s.DefaultFormats": {
    "+ ++ lossless preservingEmptyValues skippingEmptyValues withHints withBigDecimal": CUSTOM_FORMATS,
  },
  [CUSTOM_FORMATS]: { "+ ++": CUSTOM_FORMATS },
  "org.json4s.jackson.Serialization": { formats: CUSTOM_FORMATS },
  "org.json4s.native.Serialization": { formats: CUSTOM_FORMATS },
  "org.rogach.scallop.ScallopOption": { "apply getOrElse": "$0", "toOption get": "Option[$0]" },
  "org.rogach.scallop.ScallopConf": { "opt trailArg toggle choice": "org.rogach.scallop.ScallopOption[$t]" },
  [`${SPARK}.SparkContext`]: { getOrCreate: "SparkContext" },
  [`${SPARK}.TaskContext`]: { getPartitionId: "Int", partitionId: "Int" },
  [`${SPARK}.sql.SparkSession`]: {
    builder: "Builder",
    active: "SparkSession",
    "getActiveSession getDefaultSession": "Option[SparkSession]",
  },
  [`${SPARK}.sql.SQLContext`]: { getOrCreate: "SparkSession" },
  [`${SPARK}.sql.RuntimeConfig`]: { get: "String", getOption: "Option[String]" },
  [`${SPARK}.sql.functions`]: { "udf udaf": "Udf", broadcast: "$a", "*": "Column" },
  [`${SPARK}.sql.Column`]: { toString: "String", "*": "Column" },
  [`${SPARK}.sql.types.StructType`]: {
    fields: `Array[${SPARK}.sql.types.StructField]`,
    "fieldNames names": "Array[String]",
    add: "self",
  },
  [`${SPARK}.sql.Encoders`]: { "*": `${SPARK}.sql.Encoder` },
  [`${SPARK}.sql.expressions.Window`]: {
    "partitionBy orderBy rowsBetween rangeBetween": `${SPARK}.sql.expressions.WindowSpec`,
  },
  [`${SPARK}.sql.expressions.WindowSpec`]: { "*": "self" },
  [`${SPARK}.streaming.StreamingContext`]: { "getOrCreate getActiveOrCreate": "StreamingContext" },
  [`${SPARK}.streaming.kafka.KafkaUtils`]: { "createStream createDirectStream": "DStream[?]", createRDD: "RDD[?]" },
  [`${SPARK}.streaming.kafka010.KafkaUtils`]: {
    createDirectStream: `DStream[${KAFKA_RECORD}]`,
    createRDD: `RDD[${KAFKA_RECORD}]`,
  },
  [`${SPARK}.streaming.twitter.TwitterUtils`]: { createStream: "DStream[?]" },
  [`${SPARK}.streaming.flume.FlumeUtils`]: { "createStream createPollingStream": "DStream[?]" },
  [`${SPARK}.streaming.kinesis.KinesisUtils`]: { createStream: "DStream[?]" },
  [`${SPARK}.graphx.Graph`]: { "apply fromEdges fromEdgeTuples": "Graph" },
  [`${SPARK}.graphx.Pregel`]: { apply: "Graph" },
  [`${SPARK}.graphx.GraphLoader`]: { edgeListFile: "Graph" },
  [`${SPARK}.mllib.util.MLUtils`]: {
    "loadLibSVMFile loadLabeledPoints loadVectors": "RDD[?]",
    kFold: "Array[Tuple[$a,$a]]",
  },
  [`${SPARK}.mllib.recommendation.ALS`]: {
    "train trainImplicit": `${SPARK}.mllib.recommendation.MatrixFactorizationModel`,
  },
  [`${SPARK}.mllib.clustering.KMeans`]: { train: `${SPARK}.mllib.clustering.KMeansModel` },
  [`${SPARK}.sql.catalog.Catalog`]: { "listTables listDatabases listColumns listFunctions": "Dataset[?]" },
  [`${SPARK}.sql.execution.QueryExecution`]: { toRdd: "RDD[?]" },
  [`${SPARK}.sql.DataFrameStatFunctions`]: { "sampleBy crosstab freqItems": "Dataset[Row]" },
  [`${SPARK}.mllib.random.RandomRDDs`]: { "*": "RDD[?]" },
};

const TABLES = new Map(Object.entries(RESULTS).map(([owner, members]) => [owner, byWord(members)]));

export const FACTORY_NAMES = [...TABLES.keys()];

/** Static members that give an instance of their own class, in any library that we know. */
const FACTORY =
  /^(apply|get|getInstance|newInstance|getLogger|getRootLogger|getGlobal|getAnonymousLogger|getDefault|create|of\w*|on|for[A-Z]\w*|from\w*|compile|valueOf|parse|now|current|getCurrentUser|randomUUID|systemDefault|systemUTC|getTimeZone|[A-Z][A-Z_\d]+)$/;
/** Instance methods that give back their receiver, or a changed copy of it. */
const FLUENT = /^(with[A-Z]\w*|set[A-Z]\w*|configure|enable|disable|register\w+|findAndRegisterModules)$/;

export function listedResult(owner: string, member: string): string | undefined {
  return TABLES.get(owner)?.get(member);
}

/** By the conventions of names, unless the member's signature was read and says no more. */
export function usualResult(
  owner: string,
  member: string,
  isStatic: boolean,
  hasSignature = false,
): string | undefined {
  const isConventional = !hasSignature && (isStatic ? FACTORY : FLUENT).test(member);
  return listedResult(owner, "*") ?? (isConventional ? "self" : undefined);
}

/** Members that a subclass uses by their bare name. */
export const INHERITED_RESULTS = byWord({
  "spray.json.DefaultJsonProtocol": byWord(SPRAY_FORMATS),
  [`${SPARK}.rdd.RDD`]: byWord({ "sparkContext context": "SparkContext", firstParent: "RDD[$t]" }),
  "org.rogach.scallop.ScallopConf org.rogach.scallop.Subcommand": byWord({
    "opt trailArg toggle choice": "org.rogach.scallop.ScallopOption[$t]",
  }),
});

/** Functions that a Databricks notebook and the Spark shell have with no import. */
export const NOTEBOOK_RESULTS = byWord({ "sql table": "Dataset[Row]" });
