/** Library calls that are known to have no effects, and values that can be built again. */
import { isLazyContainer } from "./containers.js";
import { byWord, qualified, wordSet } from "./words.js";

/** On strings, numbers and immutable collections: they cannot fail, given arguments that do not. */
export const TOTAL_METHODS =
  wordSet(`+ - * unary_- unary_! unary_~ == != < > <= >= && || & | ^ << >> >>> -> ++ :+ +: :: ::: min max
  abs round floor ceil toDouble toFloat toLong toInt toChar toString length size isEmpty nonEmpty isDefined trim toLowerCase
  toUpperCase capitalize reverse stripMargin stripPrefix stripSuffix startsWith endsWith contains replace concat mkString take
  drop takeRight dropRight toList toSeq toSet toMap toVector distinct sorted sortBy map flatMap filter filterNot exists forall
  find count sum product getOrElse orElse headOption lastOption keys keySet values zip zipWithIndex groupBy foldLeft to until
  indices _1 _2 _3 _4 getName getSimpleName stripLineEnd`);

/** They have no effects either, but some values make them throw. */
export const PARTIAL_METHODS =
  wordSet(`/ % apply get head last tail init reduce minBy maxBy substring charAt split format r
  updated replaceAll toBoolean asInstanceOf`);

/** Total on a number, but not on a string or an empty collection. */
export const TOTAL_ONLY_ON_NUMBERS = wordSet("toInt toLong toDouble toFloat min max");

export const TOTAL_UNLESS_EMPTY = wordSet("head last tail init reduce min max minBy maxBy");

export const KEEPS_NON_EMPTY = wordSet("map sorted sortBy reverse distinct toList toSeq toSet toVector");

export const TOTAL_ON_ANYTHING = wordSet("== != ->");

/** Dividing them by zero does not throw. */
export const FLOATING_TYPES = wordSet("scala.Double scala.Float");

/** Spark keeps what they are given, and any later query may run it. */
export const KEPT_BY_SPARK =
  wordSet(`register registerTempTable createTempView createOrReplaceTempView createGlobalTempView
  createOrReplaceGlobalTempView writeStream queueStream`);

/** The calls that make a DataFrameWriter run its job. */
export const WRITER_ACTIONS = wordSet("save saveAsTable insertInto parquet csv json orc text jdbc");

const TOTAL_NAMESPACES = qualified({
  scala: "math Int Long Double identity classOf",
  java: "lang.Math util.Locale nio.charset.StandardCharsets time.ZoneOffset",
  org: "json4s.DefaultFormats json4s.NoTypeHints",
  "com.fasterxml.jackson": `module.scala.DefaultScalaModule databind.DeserializationFeature databind.SerializationFeature
    databind.MapperFeature`,
});

/** Functions, and namespaces of functions and constants, that have no effects and do not fail. */
export function isTotalStatic(name: string): boolean {
  return !name.endsWith(".random") && TOTAL_NAMESPACES.some((space) => `${name}.`.startsWith(`${space}.`));
}

/** Functions without effects that refuse some arguments. */
export function isPartialStatic(name: string): boolean {
  return /^(scala(\.math)?|java\.lang\.Math)\.(BigInt|BigDecimal|floorDiv|floorMod|\w+Exact)$/.test(name);
}

/** They keep the functions that compute the rest of their elements. */
export const LAZY_SEQUENCES = wordSet("scala.Stream scala.LazyList");

/** Containers that are built from code, not from values. */
export function runsCodeLater(type: string): boolean {
  return LAZY_SEQUENCES.has(type) || isLazyContainer(type) || type === "scala.Try";
}

export function hasPureConstructor(parent: string): boolean {
  return /^(java\.io\.Serializable|scala\.(Product|AnyRef|AnyVal|Function|Ordering|Enumeration))$|Logging$/.test(
    parent,
  );
}

export const HADOOP_SETTINGS = "org.apache.hadoop.conf.Configuration";
const SESSION_SETTINGS = "org.apache.spark.sql.RuntimeConfig";

/** Library objects that can be changed, by the type whose setters they share. */
const SETTINGS_FAMILIES = byWord({
  [`${HADOOP_SETTINGS} org.apache.hadoop.mapred.JobConf org.apache.hadoop.hive.conf.HiveConf`]: HADOOP_SETTINGS,
  [SESSION_SETTINGS]: SESSION_SETTINGS,
  "org.apache.spark.SparkConf": "org.apache.spark.SparkConf",
});

export function settingsFamily(type: string): string | undefined {
  return SETTINGS_FAMILIES.get(type);
}

/** The members through which a SparkContext or a SparkSession gives its settings. */
export const SETTINGS_GATEWAYS = wordSet("hadoopConfiguration getConf conf");

/** Code that gets at settings of this family has one of these names. */
export function namesOfSettings(family: string): string[] {
  const types = [...SETTINGS_FAMILIES.keys()].filter((type) => settingsFamily(type) === family);
  return [...types.map((type) => type.slice(type.lastIndexOf(".") + 1)), ...SETTINGS_GATEWAYS, "getConfiguration"];
}

/** What a Dataset knows without running a job. */
export const DATASET_CONSTANTS = wordSet("columns schema");

const FIXED_SETTINGS = new Set(
  qualified({
    org: `rogach.scallop.ScallopOption apache.commons.cli.CommandLine apache.hadoop.fs.Path apache.avro.Schema
      apache.log4j.Logger slf4j.Logger`,
    com: "typesafe.config.Config",
    java: "nio.file.Path nio.charset.Charset",
    net: "sourceforge.argparse4j.inf.Namespace",
  }),
);

/** Whether reading a setting leaves the object as it is. `get` on a ThreadLocal or a ByteBuffer is another matter. */
export function holdsSettings(type: string): boolean {
  return FIXED_SETTINGS.has(type) || SETTINGS_FAMILIES.has(type);
}

/** Methods that only read a setting, on an object that holds settings. */
export const SETTING_READERS =
  wordSet(`get getString getInt getLong getDouble getFloat getBoolean getProperty getTrimmed
  getOption getOptionValue getName getFileName getFullName hasOption hasPath toString name apply toOption getOrElse isDefined isSupplied`);

/** Options that are read by applying them, with the named arguments, and their values, that make sure of a value. */
export const APPLIED_OPTIONS = new Map([
  ["org.rogach.scallop.ScallopOption", byWord({ required: ["true"], default: ["Some", "Option"] })],
]);

export function givesNullIfMissing(type: string): boolean {
  return settingsFamily(type) === HADOOP_SETTINGS;
}

/** Whether the getter answers for a setting that is missing, instead of throwing. */
export function toleratesMissing(type: string, getter: string, argumentCount: number): boolean {
  const hasFallback = argumentCount === 2 || givesNullIfMissing(type);
  return getter === "get" ? hasFallback : NEVER_MISSING.has(getter);
}

const NEVER_MISSING =
  wordSet(`getTrimmed getOption getOptionValue getName getFileName getFullName hasOption hasPath toString name
  toOption getOrElse isDefined isSupplied`);

/** Names of getters that say nothing about the value. */
export const BLAND_GETTERS = wordSet("get apply value toString toOption getOrElse");

/** Ways to make an Iterator that never ends. */
export const ENDLESS_SOURCES = wordSet("from continually iterate");

/** The calls that make a view of a Map, or leave it one. */
export const VIEW_STEPS = wordSet("mapValues filterKeys toMap view");

/** Maps whose order a copy made with `map` would lose. */
export const INSERTION_ORDERED_MAPS = wordSet("scala.ListMap scala.collection.mutable.LinkedHashMap");

/** Methods that change a library object, or may. */
export const CONFIGURING_METHODS =
  /^(set|put|add|register|configure|enable|disable|apply[A-Z]|load|init|update|reset|remove|clear|unset|findAndRegister|merge)/;

/** A copy in each task would repeat the same sequence. */
export const SEQUENCE_SOURCES = new Set(qualified({ scala: "util.Random", java: "util.Random util.SplittableRandom" }));

/** Such a Map runs code at each look-up. */
export const KEEPS_FUNCTION = wordSet("withDefault mapValues filterKeys");

export const PRINTING_METHODS = wordSet("mkString toString");
export const OVERRIDDEN_BY_RECORDS = ["toString", "equals", "hashCode", "compare"];
export const WIDE_TYPES = /\.(Any|AnyRef|Object|Product)$/;
