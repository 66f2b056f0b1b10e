// Spark's API on one line, as its jars declare it.
import path from "node:path";
import { openClasspath } from "#src/jvm/classpath.js";
import { toolchainOf } from "../harness/toolchain.js";

const SPARK = "org.apache.spark";

/** The classes whose methods a value of each kind has, by inheritance or by one of Spark's implicit conversions. */
const CLASSES = {
  RDD: `rdd.RDD rdd.PairRDDFunctions rdd.OrderedRDDFunctions rdd.DoubleRDDFunctions rdd.SequenceFileRDDFunctions
    rdd.AsyncRDDActions rdd.RDDBarrier rdd.HadoopRDD rdd.NewHadoopRDD rdd.JdbcRDD rdd.ShuffledRDD rdd.CoGroupedRDD
    rdd.PartitionPruningRDD graphx.VertexRDD graphx.EdgeRDD`,
  JavaRDD: `api.java.JavaRDDLike api.java.JavaRDD api.java.JavaPairRDD api.java.JavaDoubleRDD api.java.JavaHadoopRDD
    api.java.JavaNewHadoopRDD`,
  SparkContext: "SparkContext",
  JavaSparkContext: "api.java.JavaSparkContext",
  SparkConf: "SparkConf",
  SparkSession: "sql.SparkSession sql.SQLContext sql.classic.SparkSession sql.classic.SQLContext",
  Builder: "sql.SparkSession.Builder sql.SparkSessionBuilder",
  Dataset: "sql.Dataset sql.classic.Dataset",
  Grouped: "sql.KeyValueGroupedDataset sql.classic.KeyValueGroupedDataset",
  Relational: "sql.RelationalGroupedDataset sql.classic.RelationalGroupedDataset",
  Reader: "sql.DataFrameReader sql.streaming.DataStreamReader",
  Writer: "sql.DataFrameWriter",
  StreamWriter: "sql.streaming.DataStreamWriter sql.classic.DataStreamWriter",
  NaFunctions: "sql.DataFrameNaFunctions",
  Registration: "sql.UDFRegistration sql.classic.UDFRegistration",
  Udf: "sql.expressions.UserDefinedFunction",
  Aggregator: "sql.expressions.Aggregator",
  Broadcast: "broadcast.Broadcast",
  DStream: "streaming.dstream.DStream streaming.dstream.PairDStreamFunctions streaming.dstream.MapWithStateDStream",
  JavaDStream: "streaming.api.java.JavaDStreamLike streaming.api.java.JavaDStream streaming.api.java.JavaPairDStream",
  StreamingContext: "streaming.StreamingContext",
  JavaStreamingContext: "streaming.api.java.JavaStreamingContext",
  StateSpec: "streaming.StateSpec",
  Graph: "graphx.Graph graphx.GraphOps",
  objects: "sql.functions sql.expressions.scalalang.typed sql.expressions.javalang.typed graphx.Pregel",
};

/** `id` is such as `RDD.map`. For a static method it is the full name, and for a constructor or `apply`, the class's. */
function methodOf(kind, cls, member) {
  const isFactory = member.kind === "constructor" || (member.isStatic && member.name === "apply");
  const full = isFactory ? cls.name : `${cls.name}.${member.name}`;
  return { ...member, owner: cls.name, id: isFactory || member.isStatic ? full : `${kind}.${member.name}` };
}

export async function methodsOf(line) {
  const { jars } = await toolchainOf(line);
  const entries = jars.split(path.delimiter).map((jar) => ({ path: jar, artifact: path.basename(jar), exact: true }));
  const classpath = openClasspath({ entries });
  const methods = Object.entries(CLASSES).flatMap(([kind, names]) =>
    names
      .split(/\s+/)
      .flatMap((name) => classpath.classNamed(`${SPARK}.${name}`) ?? [])
      .flatMap((cls) => cls.members.filter((one) => one.kind !== "field").map((one) => methodOf(kind, cls, one))),
  );
  return { methods, classpath };
}

export const ALL_CLASSES = Object.values(CLASSES).flatMap((names) =>
  names.split(/\s+/).map((name) => `${SPARK}.${name}`),
);

const FUNCTION = /^scala\.(Partial)?Function\d*$|\.api\.java\.function\.|\.api\.java\.UDF\d+$/;
const CODE =
  /\.(Partitioner|PartitionStrategy|PartitionCoalescer|Ordering|Comparator|ForeachWriter|Aggregator|UserDefined\w*Function|PartitionEvaluatorFactory|ConnectionFactory|StatefulProcessor\w*|Receiver)$/;

export const isFunction = (type) => FUNCTION.test(type.name ?? "");

/** A function, an object that the caller implements, or a value of any type. An Option of one counts too. */
export function mayHoldUserCode(type) {
  if (type.name === "scala.Option") return CODE.test(type.args[0]?.name ?? "");
  return "variable" in type || isFunction(type) || CODE.test(type.name);
}
