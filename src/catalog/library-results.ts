/** What a call returns where no signature says so: macros, implicits and libraries that the catalog lacks. It is in the notation of `semantic/templates.ts`. */
import { byWord } from "./words.js";

const SPARK = "org.apache.spark";
export const SCALA_MAPPER = "com.fasterxml.jackson.databind.ObjectMapper with DefaultScalaModule";
export const TIME_MAPPER = "com.fasterxml.jackson.databind.ObjectMapper with JavaTimeModule";
const JSON4S_MAPPER = "com.fasterxml.jackson.databind.ObjectMapper with Json4sScalaModule";
export const CUSTOM_FORMATS = "org.json4s.Formats with custom serializers";
export const DESTROYED_BROADCAST = `${SPARK}.broadcast.Broadcast that was destroyed`;
export const UNREGISTERED_ACCUMULATOR = `${SPARK}.util.AccumulatorV2 that was never registered`;
export const COMPLETED_FUTURE = "scala.concurrent.Future that is complete";

const MAPPER = /^com\.fasterxml\..*Mapper(\.Builder)?$/;
const ADDS_MODULE = /^(register|add)Modules?$/;

/** Calls after which their receiver no longer serializes. */
const SPOILERS = [
  { on: MAPPER, method: ADDS_MODULE, argument: /ScalaModule/, gives: SCALA_MAPPER },
  { on: MAPPER, method: ADDS_MODULE, argument: /JavaTimeModule/, gives: TIME_MAPPER },
  // Spark brings the Scala module, so it is always found.
  { on: MAPPER, method: /^findAnd(Register|Add)Modules$/, argument: /^/, gives: SCALA_MAPPER },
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
  "scala.util.matching.Regex": { findAllIn: "Iterator[String]" },
  "scala.util.Random": { nextInt: "Int", shuffle: "$a" },
  "scala.Function": { "chain tupled untupled uncurried const": "scala.Function[?]" },
  "scala.concurrent.Future": { "successful failed": COMPLETED_FUTURE },
  "scala.Ordering": { "by fromLessThan": "scala.Ordering[$t]", "*": "scala.Ordering[?]" },
  "java.util.Collections": { "synchronizedList synchronizedMap unmodifiableList unmodifiableMap": "$a" },
  "java.util.Properties": { asScala: "scala.collection.mutable.Map[String,String]" },
  "java.util.Arrays": { asList: "java.util.List[$a]" },
  "com.amazonaws.services.s3.AmazonS3ClientBuilder": { build: "com.amazonaws.services.s3.AmazonS3" },
  "scopt.OptionParser": { parse: "Option[$z]" },
  "scopt.OParser": { parse: "Option[$z]" },
  "org.log4s": { getLogger: "org.slf4j.Logger" },
  "play.api.libs.json.Json": {
    format: "play.api.libs.json.Format[$t]",
    reads: "play.api.libs.json.Reads[$t]",
    writes: "play.api.libs.json.Writes[$t]",
  },
  "io.circe.generic.semiauto": { deriveDecoder: "io.circe.Decoder[$t]", deriveEncoder: "io.circe.Encoder[$t]" },
  "spray.json.DefaultJsonProtocol": SPRAY_FORMATS,
  "org.graphframes.GraphFrame": { "vertices edges triplets degrees inDegrees outDegrees find": "Dataset[Row]" },
  "org.json4s.DefaultFormats": {
    "+ ++ lossless preservingEmptyValues skippingEmptyValues withHints withBigDecimal": CUSTOM_FORMATS,
  },
  [SCALA_MAPPER]: { build: "self" },
  [TIME_MAPPER]: { build: "self" },
  [CUSTOM_FORMATS]: { "+ ++": CUSTOM_FORMATS },
  "org.json4s.jackson.JsonMethods": { mapper: JSON4S_MAPPER },
  "org.json4s.jackson.Serialization": { formats: CUSTOM_FORMATS },
  "org.json4s.native.Serialization": { formats: CUSTOM_FORMATS },
  "org.rogach.scallop.ScallopOption": { "apply getOrElse": "$0", "toOption get": "Option[$0]" },
  "org.rogach.scallop.ScallopConf": { "opt trailArg toggle choice": "org.rogach.scallop.ScallopOption[$t]" },
  [`${SPARK}.sql.functions`]: { "udf udaf": "Udf", "*": "Column" },
  [`${SPARK}.sql.Column`]: { "*": "Column" },
  [`${SPARK}.sql.internal.SessionState`]: {
    "newHadoopConf newHadoopConfWithOptions": "org.apache.hadoop.conf.Configuration",
  },
  [`${SPARK}.sql.execution.QueryExecution`]: { toRdd: "RDD[?]" },
  [`${SPARK}.streaming.kafka.KafkaUtils`]: { "createStream createDirectStream": "DStream[?]", createRDD: "RDD[?]" },
  [`${SPARK}.streaming.twitter.TwitterUtils`]: { createStream: "DStream[?]" },
  [`${SPARK}.streaming.flume.FlumeUtils`]: { "createStream createPollingStream": "DStream[?]" },
  [`${SPARK}.streaming.kinesis.KinesisUtils`]: { createStream: "DStream[?]" },
};

const TABLES = new Map(Object.entries(RESULTS).map(([owner, members]) => [owner, byWord(members)]));

export const FACTORY_NAMES = [...TABLES.keys()];

/** Static members that give an instance of their own class, in any library that we know. */
const FACTORY =
  /^(apply|get|getInstance|newInstance|getLogger|getRootLogger|getGlobal|getAnonymousLogger|getDefault|create|of\w*|on|for[A-Z]\w*|from\w*|compile|valueOf|parse|now|current|getCurrentUser|randomUUID|systemDefault|systemUTC|getTimeZone|[A-Z][A-Z_\d]+)$/;
/** Instance methods that give back their receiver, or a changed copy of it. */
const FLUENT = /^(with[A-Z]\w*|set[A-Z]\w*|configure|enable|disable|register\w+|addModules?)$/;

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

/** They name a state that a value has come into, and no class. */
export const SPOILED_TYPES = new Set([
  SCALA_MAPPER,
  TIME_MAPPER,
  JSON4S_MAPPER,
  CUSTOM_FORMATS,
  COMPLETED_FUTURE,
  DESTROYED_BROADCAST,
  UNREGISTERED_ACCUMULATOR,
]);
