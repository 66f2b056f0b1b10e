/** Which library types Java serialization can write. What is not here cannot be told. */
import { JAVA_VIEW, LAZY_SEQ, MAP_VIEW, VIEW } from "./containers.js";
import { before213, type Dialect } from "./dialects.js";
import {
  COMPLETED_FUTURE,
  CUSTOM_FORMATS,
  DESTROYED_BROADCAST,
  SCALA_MAPPER,
  UNREGISTERED_ACCUMULATOR,
} from "./library-results.js";
import { qualified } from "./words.js";

const NEVER = qualified({
  "java.time.format": "DateTimeFormatter DateTimeFormatterBuilder",
  "java.text": "Collator RuleBasedCollator BreakIterator",
  "java.util": `regex.Matcher Scanner StringTokenizer StringJoiner Formatter Base64.Encoder Base64.Decoder Optional
    SplittableRandom WeakHashMap zip.CRC32 zip.Adler32 zip.Deflater zip.Inflater zip.ZipFile zip.GZIPInputStream
    zip.GZIPOutputStream zip.ZipInputStream zip.ZipOutputStream jar.JarFile IntSummaryStatistics DoubleSummaryStatistics
    OptionalInt OptionalDouble TimerTask logging.Logger Timer ResourceBundle Iterator stream.Stream`,
  "java.util.concurrent":
    "ThreadPoolExecutor ExecutorService ScheduledExecutorService ForkJoinPool CountDownLatch CyclicBarrier CompletableFuture ScheduledThreadPoolExecutor FutureTask Phaser Exchanger",
  "java.io": `PrintWriter PrintStream InputStream OutputStream Reader Writer BufferedReader BufferedWriter FileWriter
    FileReader StringWriter StringReader FileInputStream FileOutputStream ByteArrayInputStream ByteArrayOutputStream
    InputStreamReader OutputStreamWriter BufferedInputStream BufferedOutputStream DataInputStream DataOutputStream
    ObjectInputStream ObjectOutputStream RandomAccessFile LineNumberReader CharArrayWriter PipedInputStream PipedOutputStream`,
  "java.nio":
    "file.Path charset.Charset charset.CharsetDecoder charset.CharsetEncoder ByteBuffer CharBuffer IntBuffer DoubleBuffer FloatBuffer MappedByteBuffer file.FileSystem channels.FileChannel channels.SocketChannel",
  "java.net": "Socket ServerSocket DatagramSocket HttpURLConnection URLConnection Proxy URLClassLoader http.HttpClient",
  "java.security":
    "MessageDigest KeyStore Signature KeyFactory KeyPairGenerator spec.X509EncodedKeySpec spec.PKCS8EncodedKeySpec",
  "javax.crypto": "Cipher Mac KeyGenerator SecretKeyFactory spec.IvParameterSpec spec.GCMParameterSpec spec.PBEKeySpec",
  "java.lang":
    "Thread ThreadLocal InheritableThreadLocal ClassLoader Process ProcessBuilder Runtime ref.WeakReference ref.SoftReference reflect.Method reflect.Field reflect.Constructor",
  "java.sql": "Connection Statement PreparedStatement CallableStatement ResultSet DatabaseMetaData",
  javax: `xml.parsers.DocumentBuilder xml.parsers.DocumentBuilderFactory xml.parsers.SAXParserFactory xml.xpath.XPath
    xml.xpath.XPathFactory xml.parsers.SAXParser xml.transform.Transformer xml.transform.TransformerFactory
    xml.stream.XMLInputFactory xml.validation.Validator net.ssl.SSLContext script.ScriptEngine script.ScriptEngineManager`,
  "java.awt.image": "BufferedImage",
  scala: `Iterator io.Source io.BufferedSource io.Codec util.matching.Regex.Match concurrent.ExecutionContext
    concurrent.ExecutionContextExecutor concurrent.ExecutionContextExecutorService util.DynamicVariable util.control.Breaks`,
  "org.apache.spark":
    "SparkContext api.java.JavaSparkContext streaming.StreamingContext TaskContext SparkEnv SparkStatusTracker scheduler.SparkListener streaming.api.java.JavaStreamingContext serializer.SerializerInstance",
  "org.apache.spark.streaming.dstream": "DStream InputDStream ReceiverInputDStream MapWithStateDStream",
  "org.apache.spark.sql": `Column ColumnName TypedColumn DataFrameReader DataFrameWriter DataFrameNaFunctions
    RelationalGroupedDataset RuntimeConfig UDFRegistration SparkSession.Builder expressions.WindowSpec catalog.Catalog
    streaming.DataStreamReader streaming.DataStreamWriter streaming.StreamingQuery streaming.StreamingQueryManager Observation
    DataFrameStatFunctions execution.QueryExecution types.MetadataBuilder`,
  "org.apache.hadoop": `conf.Configuration mapred.JobConf io.Text io.IntWritable io.LongWritable io.BytesWritable io.NullWritable
    fs.FileSystem fs.FSDataInputStream fs.FSDataOutputStream mapreduce.Job security.UserGroupInformation
    io.DoubleWritable io.FloatWritable io.BooleanWritable io.MapWritable io.ArrayWritable io.compress.CompressionCodecFactory
    io.SequenceFile.Writer fs.LocalFileSystem fs.FileContext hdfs.DistributedFileSystem mapreduce.JobID mapreduce.TaskAttemptID
    security.Credentials yarn.conf.YarnConfiguration hive.conf.HiveConf`,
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

const ALWAYS = qualified({
  "java.lang": `String Integer Long Double Float Short Byte Boolean Character Number Class StringBuilder StringBuffer Throwable
    Exception RuntimeException IllegalArgumentException IllegalStateException Error Enum`,
  "java.io": "File Serializable Externalizable IOException",
  "java.net": "URL URI InetAddress InetSocketAddress",
  "java.time": `LocalDate LocalTime LocalDateTime ZonedDateTime OffsetDateTime Instant ZoneId ZoneOffset Duration Period Clock
    YearMonth MonthDay OffsetTime temporal.ChronoField temporal.WeekFields Year Month DayOfWeek temporal.ChronoUnit`,
  "java.text":
    "SimpleDateFormat DateFormat DecimalFormat NumberFormat MessageFormat DecimalFormatSymbols DateFormatSymbols",
  "java.util": "regex.Pattern Random UUID Date Calendar GregorianCalendar TimeZone Locale Properties BitSet Currency",
  "java.util.concurrent": `ThreadLocalRandom SynchronousQueue ArrayBlockingQueue Semaphore TimeUnit atomic.AtomicLong atomic.AtomicInteger atomic.AtomicBoolean
    atomic.LongAdder atomic.DoubleAdder atomic.AtomicLongArray locks.ReentrantLock locks.ReentrantReadWriteLock`,
  java: "security.SecureRandom math.BigDecimal math.BigInteger math.MathContext math.RoundingMode sql.Timestamp sql.Date sql.Time sql.SQLException security.Key security.PublicKey security.PrivateKey security.KeyPair awt.Color",
  "javax.crypto": "SecretKey spec.SecretKeySpec",
  scala: `Int Long Double Float Short Byte Char Boolean Unit Null Nothing Symbol BigInt BigDecimal Ordering Numeric Integral
    Fractional Enumeration Enumeration.Value Manifest reflect.ClassTag reflect.runtime.universe.TypeTag util.Random
    util.matching.Regex concurrent.duration.Duration concurrent.duration.FiniteDuration xml.Elem
    collection.mutable.StringBuilder`,
  "org.apache.spark": `broadcast.Broadcast storage.StorageLevel Partitioner HashPartitioner RangePartitioner Partition
    Dependency NarrowDependency OneToOneDependency ShuffleDependency SerializableWritable
    Accumulator Accumulable AccumulatorParam PartitionEvaluatorFactory rdd.RDD rdd.JdbcRDD
    rdd.PairRDDFunctions rdd.UnionRDD rdd.HadoopRDD rdd.NewHadoopRDD rdd.ShuffledRDD rdd.CoGroupedRDD
    util.SerializableConfiguration util.StatCounter util.AccumulatorV2 util.LongAccumulator util.DoubleAccumulator
    util.CollectionAccumulator streaming.Duration streaming.Seconds streaming.Minutes streaming.Milliseconds
    streaming.Time streaming.StateSpec streaming.receiver.Receiver
    graphx.Graph graphx.VertexRDD graphx.EdgeRDD graphx.Edge graphx.PartitionStrategy`,
  "org.apache.spark.sql": `SparkSession SQLContext hive.HiveContext Dataset DataFrame KeyValueGroupedDataset Row Encoder SaveMode
    ForeachWriter expressions.Aggregator expressions.UserDefinedAggregateFunction expressions.UserDefinedFunction
    streaming.StatefulProcessor api.java.UDF1 api.java.UDF2 api.java.UDF3 types.StructType types.StructField types.DataType`,
  "org.apache.spark.sql.connector":
    "read.PartitionReaderFactory read.InputPartition write.DataWriterFactory write.streaming.StreamingDataWriterFactory",
  "org.apache.spark.api.java.function": `Function Function2 MapFunction FlatMapFunction FilterFunction ForeachFunction
    ForeachPartitionFunction MapPartitionsFunction ReduceFunction MapGroupsFunction FlatMapGroupsFunction`,
  "org.apache.spark.ml":
    "Transformer UnaryTransformer Estimator Model PipelineStage param.Params param.Param linalg.Vector linalg.Matrix",
  org: "slf4j.Logger apache.commons.logging.Log apache.logging.log4j.Logger apache.kafka.common.TopicPartition",
  "ch.qos.logback.classic": "Logger",
  "org.log4s": "Logger",
  "com.typesafe": "scalalogging.Logger config.Config",
  "org.joda.time": "DateTime LocalDate LocalDateTime DateTimeZone Period Duration Interval Instant LocalTime Days",
  "com.google": `common.collect.ImmutableList common.collect.ImmutableMap common.collect.ImmutableSet common.cache.Cache
    common.hash.BloomFilter common.hash.HashFunction protobuf.GeneratedMessage protobuf.GeneratedMessageV3`,
  "org.apache.commons": `lang3.time.FastDateFormat lang.time.FastDateFormat cli.CommandLine cli.Options csv.CSVFormat csv.QuoteMode
    math3.distribution.RealDistribution math3.distribution.NormalDistribution math3.distribution.PoissonDistribution math3.random.MersenneTwister math3.random.Well19937c
    math3.stat.descriptive.DescriptiveStatistics math3.stat.descriptive.SummaryStatistics math3.linear.Array2DRowRealMatrix`,
  "breeze.linalg": "DenseVector DenseMatrix SparseVector CSCMatrix Vector Matrix",
  "org.apache.avro.specific": "SpecificRecordBase",
  "org.locationtech.jts.geom": "Geometry",
  "com.fasterxml.jackson": "databind.ObjectMapper databind.json.JsonMapper core.JsonFactory",
  "com.datastax.spark.connector.cql": "CassandraConnector",
  "io.circe": "Encoder Decoder Json",
  "org.apache.kudu.spark.kudu": "KuduContext",
  "com.twitter.chill": "MeatLocker Externalizer",
  "org.apache.thrift": "TBase",
  "org.apache.solr.client.solrj": "SolrQuery",
  "play.api.libs.json": "JsValue JsObject JsArray",
  "spray.json": "JsValue JsObject JsArray",
  "org.json4s": "JValue JObject JsonAST.JValue",
  "org.roaringbitmap": "RoaringBitmap",
});

export const SERIALIZED_LAMBDA = "java.lang.invoke.SerializedLambda";

/** When each of these fails. Spark 3.2 brought Hadoop 3 and Avro 1.10, and Spark 4 brought json4s 4. */
const BY_VERSION = new Map<string, (dialect: Dialect) => boolean>([
  ["org.apache.spark.SparkConf", ({ spark }) => spark < 201],
  ["org.apache.hadoop.fs.Path", ({ spark }) => spark < 302],
  ["org.apache.hadoop.fs.FileStatus", ({ spark }) => spark < 302],
  ["org.apache.avro.Schema", ({ spark }) => spark < 302],
  ["com.fasterxml.jackson.databind.JsonNode", ({ spark }) => spark < 300],
  ["org.json4s.DefaultFormats", ({ spark }) => spark < 400],
  [MAP_VIEW, before213],
  [VIEW, before213],
  [LAZY_SEQ, before213],
]);

/** Packages whose public classes are data, models or type classes, made to travel. */
const TRAVELLING_PACKAGES = qualified({
  "org.apache.spark":
    "ml mllib sql.types sql.catalyst sql.jdbc sql.sources sql.api.java api.java.function streaming.kafka streaming.kafka010 graphx storage util",
  "org.locationtech.jts": "geom index.strtree index.quadtree",
  "com.vividsolutions.jts": "geom",
  "com.twitter": "algebird",
  breeze: "linalg stats",
  geotrellis: "layer vector proj4 raster spark.tiling spark.partition store.index",
  "org.bdgenomics": "adam.models formats.avro",
  "it.unimi.dsi": "fastutil",
  spire: "algebra math",
  cats: "kernel data Monoid Semigroup Functor Applicative Monad Order Eq Show",
}).map((name) => `${name}.`);

/** The last word in the name of a class that typically holds a socket, a thread or a parser's state. */
export const RESOURCE_NAME =
  /(Client|Connection|Connector|Session|Pool|Producer|Consumer|Reader|Writer|Parser|Factory|Context|Service|Engine|Logger|Manager|Registry|Mapper|Formatter|Cache|Channel|Socket|Stream|Database|DataSource|Driver|Analyzer|Tokenizer|Pipeline|Handle)(\.\w+)?$/;

/** Types that say nothing of the value: it depends on what was put there. */
const OPEN = new Set(
  qualified({
    scala: "Any AnyRef AnyVal Product Function PartialFunction TraversableOnce IterableOnce Ordered",
    "java.lang": "Object Comparable Runnable CharSequence",
    "java.util": "Comparator function.Function function.Supplier function.Predicate concurrent.Callable",
    "org.json4s": "Formats",
  }),
);

const FIXED = new Map<string, boolean>([
  ...[
    ...NEVER,
    SCALA_MAPPER,
    CUSTOM_FORMATS,
    JAVA_VIEW,
    COMPLETED_FUTURE,
    DESTROYED_BROADCAST,
    UNREGISTERED_ACCUMULATOR,
  ].map((name): [string, boolean] => [name, false]),
  ...ALWAYS.map((name): [string, boolean] => [name, true]),
]);

export const CATALOGUED_NAMES = [...FIXED.keys(), ...BY_VERSION.keys(), ...OPEN];

export function isOpenType(name: string): boolean {
  return OPEN.has(name);
}

export function isCatalogued(name: string): boolean {
  return FIXED.has(name) || BY_VERSION.has(name);
}

/** `undefined` when it cannot be told. */
export function librarySerializes(name: string, dialect: Dialect): boolean | undefined {
  const fails = BY_VERSION.get(name);
  return fails
    ? !fails(dialect)
    : (FIXED.get(name) ?? (TRAVELLING_PACKAGES.some((prefix) => `${name}.`.startsWith(prefix)) || undefined));
}

/** Implicits that only their full name tells apart: Spark has an Encoder too. */
export const IMPLICIT_ROLES = [
  { type: /json4s/, servesAs: "Formats" },
  { type: /^io\.circe\.Encoder$/, servesAs: "JsonWriter" },
];
