/**
 * What class files cannot show of whether a type serializes: what an interface is at run time, what holds in every
 * version of a library, and what Spark makes of its own types. A sure answer from the class files comes first.
 */

import { JAVA_VIEW, LAZY_SEQ, MAP_VIEW, VIEW } from "./containers.js";
import { before213, type Dialect } from "./dialects.js";
import { SPOILED_TYPES } from "./library-results.js";
import { qualified } from "./words.js";

/** Interfaces and abstract classes of the platform for which no class in use serializes, and Spark's own handles. */
const NEVER = qualified({
  "java.text": "Collator BreakIterator",
  "java.util":
    "TimerTask ResourceBundle Iterator stream.Stream concurrent.ExecutorService concurrent.ScheduledExecutorService",
  "java.io": "InputStream OutputStream Reader Writer",
  "java.nio": `file.Path file.FileSystem charset.Charset charset.CharsetDecoder charset.CharsetEncoder channels.FileChannel
    channels.SocketChannel`,
  "java.net": "HttpURLConnection URLConnection http.HttpClient",
  "java.security": "MessageDigest Signature KeyPairGenerator",
  "java.lang": "ClassLoader Process",
  "java.sql": "Connection Statement PreparedStatement CallableStatement ResultSet DatabaseMetaData",
  "javax.xml": `parsers.DocumentBuilder parsers.DocumentBuilderFactory parsers.SAXParserFactory parsers.SAXParser xpath.XPath
    xpath.XPathFactory transform.Transformer transform.TransformerFactory stream.XMLInputFactory validation.Validator
    validation.Schema`,
  "javax.script": "ScriptEngine",
  scala: `Iterator io.Source concurrent.ExecutionContext concurrent.ExecutionContextExecutor
    concurrent.ExecutionContextExecutorService`,
  "org.apache.spark":
    "SparkContext streaming.StreamingContext TaskContext scheduler.SparkListener serializer.SerializerInstance",
  "org.apache.spark.streaming.dstream": "DStream InputDStream ReceiverInputDStream MapWithStateDStream",
  "org.apache.spark.sql": `Column ColumnName TypedColumn DataFrameReader DataFrameWriter DataFrameNaFunctions
    RelationalGroupedDataset RuntimeConfig UDFRegistration SparkSession.Builder catalog.Catalog DataFrameStatFunctions
    streaming.DataStreamReader streaming.DataStreamWriter streaming.StreamingQuery streaming.StreamingQueryManager
    execution.QueryExecution`,
  "org.apache.hadoop": "fs.FileSystem yarn.conf.YarnConfiguration hive.conf.HiveConf",
});

/** So these are errors even where the build's own version of the library is not on the machine. */
const IN_NO_VERSION = qualified({
  "org.apache.hadoop.hbase": `TableName HBaseConfiguration io.ImmutableBytesWritable client.Connection client.Table client.HTable
    client.Admin client.HBaseAdmin client.BufferedMutator client.Put client.Get client.Scan client.Result`,
  "org.apache.log4j": "Logger",
  "org.slf4j.helpers": "SubstituteLogger",
  "org.apache.kafka": `clients.producer.KafkaProducer clients.producer.Producer clients.producer.ProducerRecord
    clients.admin.AdminClient common.serialization.StringDeserializer clients.consumer.KafkaConsumer clients.consumer.ConsumerRecord common.serialization.StringSerializer`,
  "redis.clients.jedis": "Jedis JedisPool JedisCluster JedisPoolConfig",
  okhttp3: "OkHttpClient",
  "org.apache.http":
    "impl.client.CloseableHttpClient impl.client.DefaultHttpClient client.HttpClient client.methods.HttpGet client.methods.HttpPost",
  "com.google.gson": "Gson GsonBuilder JsonParser JsonObject JsonArray JsonElement",
  "com.google.common": "base.Splitter base.Joiner base.Stopwatch util.concurrent.RateLimiter",
  "org.joda.time.format": "DateTimeFormatter DateTimeFormatterBuilder PeriodFormatter",
  "org.apache.avro":
    "Schema.Parser generic.GenericData.Record generic.GenericDatumReader generic.GenericDatumWriter specific.SpecificDatumReader specific.SpecificDatumWriter io.DecoderFactory io.EncoderFactory io.BinaryDecoder io.BinaryEncoder file.DataFileWriter",
  "org.rogach.scallop": "ScallopConf ScallopOption Subcommand",
  scopt: "OptionParser",
  "com.opencsv": "CSVParser CSVReader CSVWriter",
  "au.com.bytecode.opencsv": "CSVParser CSVReader CSVWriter",
  "com.univocity.parsers.csv": "CsvParser CsvParserSettings CsvWriter",
  "com.esotericsoftware.kryo": "Kryo",
  "com.codahale.metrics": "MetricRegistry Counter Meter Timer Histogram",
  "org.codehaus.jackson.map": "ObjectMapper",
  "org.locationtech.jts.io": "WKTReader WKBReader WKTWriter WKBWriter",
  "com.amazonaws.services":
    "s3.AmazonS3 s3.AmazonS3Client dynamodbv2.AmazonDynamoDBClient sqs.AmazonSQSClient kinesis.AmazonKinesisClient",
  "com.mongodb": "MongoClient client.MongoClient",
  "com.datastax.driver.core": "Cluster Session",
  "org.elasticsearch.client": "RestClient RestHighLevelClient",
  "com.zaxxer.hikari": "HikariDataSource",
  "akka.actor": "ActorSystem",
  "org.json": "JSONObject",
  "org.apache.lucene.analysis": "Analyzer standard.StandardAnalyzer",
  "edu.stanford.nlp.pipeline": "StanfordCoreNLP",
  "com.maxmind.geoip2": "DatabaseReader",
  "software.amazon.awssdk.services": "s3.S3Client dynamodb.DynamoDbClient sqs.SqsClient kinesis.KinesisClient",
  "org.apache.commons.csv": "CSVParser CSVPrinter",
  "org.apache.commons.codec": "binary.Base64 binary.Hex language.Soundex language.DoubleMetaphone",
  "org.apache.commons.math3": `stat.regression.OLSMultipleLinearRegression stat.correlation.PearsonsCorrelation
    stat.correlation.Covariance optim.nonlinear.scalar.noderiv.BOBYQAOptimizer`,
  "org.apache.commons.lang3": "time.StopWatch",
  "org.apache.commons.text.similarity": "LevenshteinDistance JaroWinklerDistance",
  "com.fasterxml.jackson.core": "JsonParser JsonGenerator",
  "org.yaml.snakeyaml": "Yaml",
  "org.apache.zookeeper": "ZooKeeper",
  "com.vividsolutions.jts.io": "WKTReader WKBReader",
  "com.datastax.oss.driver.api.core": "CqlSession",
  "org.apache.kudu.client": "KuduClient KuduSession KuduTable",
  "kafka.producer": "Producer ProducerConfig",
  "io.confluent.kafka":
    "serializers.KafkaAvroDeserializer serializers.KafkaAvroSerializer schemaregistry.client.CachedSchemaRegistryClient",
  "org.apache.tika": "Tika",
  "opennlp.tools": "tokenize.TokenizerME sentdetect.SentenceDetectorME postag.POSTaggerME namefind.NameFinderME",
  "org.kohsuke.args4j": "CmdLineParser",
});

/** Factories that make a class at compile time or at run time, which no jar has, or that take implicits. */
const GENERATING_FACTORIES = new Map([
  ["org.apache.spark.sql.catalyst.expressions.UnsafeProjection", /^create$/],
  ["play.api.libs.json.Format", /^format$/],
  ["spray.json.RootJsonFormat", /^jsonFormat\d*$/],
]);

/** Whether a library's method that gives this type is known to give an instance that does not serialize. */
export function makesUnserializable(type: string, method: string): boolean {
  return GENERATING_FACTORIES.get(type)?.test(method) ?? false;
}

/** Nearly every library starts one of these, so their version says nothing of another value. */
export const LOGGING_ARTIFACT = /^(logback|slf4j|log4j|commons-logging)/;

/** Interfaces whose classes in use all serialize, Scala's aliases, and Spark's handles, whose fields need no look. */
const ALWAYS = qualified({
  java: "lang.String time.Clock io.Serializable",
  scala: `Int Long Double Float Short Byte Char Boolean Unit Null Nothing Symbol BigInt BigDecimal Ordering Numeric Integral
    Fractional Enumeration Enumeration.Value Manifest reflect.ClassTag reflect.runtime.universe.TypeTag xml.Elem`,
  "org.apache.spark": `broadcast.Broadcast Accumulator Accumulable rdd.RDD rdd.JdbcRDD rdd.PairRDDFunctions rdd.UnionRDD
    rdd.HadoopRDD rdd.NewHadoopRDD rdd.ShuffledRDD rdd.CoGroupedRDD util.AccumulatorV2 util.LongAccumulator
    util.DoubleAccumulator util.CollectionAccumulator graphx.Graph graphx.VertexRDD graphx.EdgeRDD`,
  "org.apache.spark.sql": `SparkSession SQLContext hive.HiveContext Dataset DataFrame KeyValueGroupedDataset Row
    expressions.Aggregator expressions.UserDefinedFunction types.DataType types.StructType`,
  org: "slf4j.Logger log4s.Logger apache.commons.logging.Log apache.logging.log4j.Logger",
  "com.typesafe": "scalalogging.Logger config.Config",
  "com.google": "common.cache.Cache common.hash.HashFunction protobuf.GeneratedMessage protobuf.GeneratedMessageV3",
  "org.apache": "commons.math3.distribution.RealDistribution thrift.TBase kudu.spark.kudu.KuduContext",
  "breeze.linalg": "Vector Matrix",
  "com.twitter.chill": "MeatLocker Externalizer",
  "play.api.libs.json": "JsValue JsObject JsArray",
  "spray.json": "JsValue JsObject JsArray",
  "org.json4s": "JValue JObject",
});

export const SERIALIZED_LAMBDA = "java.lang.invoke.SerializedLambda";

/** When each of these fails. Spark 3.2 brought Avro 1.10, and Spark 4 brought json4s 4. */
const BY_VERSION = new Map<string, (dialect: Dialect) => boolean>([
  ["org.apache.spark.SparkConf", ({ spark }) => spark < 201],
  ["org.apache.avro.Schema", ({ spark }) => spark < 302],
  ["com.fasterxml.jackson.databind.JsonNode", ({ spark }) => spark < 300],
  ["org.json4s.DefaultFormats", ({ spark }) => spark < 400],
  [MAP_VIEW, before213],
  [VIEW, before213],
  [LAZY_SEQ, before213],
]);

/** The libraries that every Spark job has, and that the catalog has for each Spark line. */
export function isPlatformName(name: string): boolean {
  return /^(javax?|jdk|sun|com\.sun|scala|org\.apache\.(spark|hadoop(?!\.hbase)))\./.test(name);
}

/** The last word in the name of a class that typically holds a socket, a thread or a parser's state. */
export const RESOURCE_NAME =
  /(Client|Connection|Connector|Session|Pool|Producer|Consumer|Reader|Writer|Parser|Factory|Context|Service|Engine|Logger|Manager|Registry|Mapper|Formatter|Cache|Channel|Socket|Stream|Database|DataSource|Driver|Analyzer|Tokenizer|Pipeline|Handle)(\.\w+)?$/;

/** Types that say nothing of the value: it depends on what was put there. */
const OPEN = new Set(
  qualified({
    scala: "Any AnyRef AnyVal Product Function PartialFunction TraversableOnce IterableOnce Ordered",
    "java.lang": "Object Comparable Runnable CharSequence",
    "java.util": "Comparator concurrent.Callable",
    "org.json4s": "Formats",
  }),
);

const FIXED = new Map<string, boolean>([
  ...[...NEVER, ...IN_NO_VERSION, ...SPOILED_TYPES, JAVA_VIEW].map((name): [string, boolean] => [name, false]),
  ...ALWAYS.map((name): [string, boolean] => [name, true]),
]);

export const CATALOGUED_NAMES = [...FIXED.keys(), ...BY_VERSION.keys(), ...OPEN];

export function isOpenType(name: string): boolean {
  return OPEN.has(name) || name.startsWith("java.util.function.");
}

export function isCatalogued(name: string): boolean {
  return FIXED.has(name) || BY_VERSION.has(name);
}

/** `undefined` when it cannot be told. */
export function librarySerializes(name: string, dialect: Dialect): boolean | undefined {
  const fails = BY_VERSION.get(name);
  return fails ? !fails(dialect) : FIXED.get(name);
}

/** Implicits that only their full name tells apart: Spark has an Encoder too. */
export const IMPLICIT_ROLES = [
  { type: /json4s/, servesAs: "Formats" },
  { type: /^io\.circe\.Encoder$/, servesAs: "JsonWriter" },
];
