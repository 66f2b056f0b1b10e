/** What a class gets from a parent in a library. */

import type { Dialect } from "./dialects.js";
import { isOpenType, isPlatformName, librarySerializes } from "./library-types.js";
import { byWord, qualified, wordSet } from "./words.js";

export const OBJECT_MEMBERS = wordSet(
  "getClass hashCode toString equals synchronized eq ne wait notify notifyAll clone isInstanceOf asInstanceOf",
);
export const PRODUCT_MEMBERS = wordSet("copy canEqual productArity productElement productIterator productPrefix");

const LOGGING = `log logName logInfo logDebug logTrace logWarning logError isTraceEnabled initializeLogIfNecessary
  withLogContext logBasedOnLevel`;
const PARAMS =
  "$ get getOrDefault getDefault set setDefault isSet isDefined hasParam getParam params uid extractParamMap copyValues defaultCopy";
const SUITE = `assert assertResult assertThrows intercept fail cancel succeed pending info note withClue test it they describe be
  equal have contain not convertToAnyShouldWrapper`;

/** Parents whose members are all known, so that any other name must come from elsewhere. None is Serializable unless catalogued so. */
const CLOSED = byWord({
  [`java.io.Serializable java.io.Externalizable java.lang.Object java.lang.Cloneable scala.AnyRef scala.AnyVal scala.Any
    scala.Dynamic org.rogach.scallop.Serialization`]: "",
  "scala.Product": [...PRODUCT_MEMBERS].join(" "),
  "scala.App": "args main executionStart",
  "scala.Function scala.PartialFunction scala.runtime.AbstractFunction1 scala.runtime.AbstractFunction2":
    "apply andThen compose isDefinedAt",
  "scala.Ordered java.lang.Comparable": "compare compareTo",
  "scala.Ordering java.util.Comparator": "compare lt gt lteq gteq equiv reverse",
  "scala.Enumeration": "Value values withName maxId",
  "java.lang.Runnable": "run",
  "java.util.concurrent.Callable": "call",
  "java.lang.AutoCloseable java.io.Closeable": "close",
  "org.apache.spark.internal.Logging org.apache.spark.Logging": LOGGING,
  "grizzled.slf4j.Logging": `logger loggerName trace debug info warn error isTraceEnabled isDebugEnabled isInfoEnabled
    isWarnEnabled isErrorEnabled`,
  [`com.typesafe.scalalogging.LazyLogging com.typesafe.scalalogging.StrictLogging com.typesafe.scalalogging.slf4j.LazyLogging
    com.typesafe.scalalogging.slf4j.StrictLogging com.typesafe.scalalogging.slf4j.Logging com.typesafe.scalalogging.AnyLogging
    org.apache.logging.log4j.scala.Logging`]: "logger",
  "akka.event.slf4j.SLF4JLogging": "log",
  "org.apache.spark.Partitioner": "numPartitions getPartition",
  "org.apache.spark.Partition": "index",
  "org.apache.spark.sql.ForeachWriter": "open process close",
  "org.apache.spark.sql.expressions.Aggregator": "zero reduce merge finish bufferEncoder outputEncoder toColumn",
});

const CLOSED_MEMBERS = new Map([...CLOSED].map(([name, members]) => [name, wordSet(members)]));
const PARAMS_MEMBERS = wordSet(`${PARAMS} ${LOGGING}`);
const SUITE_MEMBERS = wordSet(SUITE);

export const MATCHER_METHODS = wordSet("should shouldBe shouldEqual shouldNot must mustBe mustEqual");

/** A ScalaTest style. It is declared Serializable, but holds an engine that is not. */
export function isTestSuite(name: string): boolean {
  return /^org\.scalatest\.(\w+\.)?(Any)?(FunSuite|FlatSpec|WordSpec|FunSpec|FreeSpec|PropSpec|FeatureSpec)(Like)?$/.test(
    name,
  );
}

/** Whether a parent has a member of that name. */
export function libraryMember(parent: string, name: string): "yes" | "no" | "maybe" {
  const closed = CLOSED_MEMBERS.get(parent);
  if (closed) return closed.has(name) ? "yes" : "no";
  if (parent.startsWith("org.apache.spark.ml.") && PARAMS_MEMBERS.has(name)) return "yes";
  return parent.startsWith("org.scalatest.") && SUITE_MEMBERS.has(name) ? "yes" : "maybe";
}

/** `marks`: it makes the class Serializable. `plain`: it does not. `spoils`: the class fails even if it is marked. */
export type ParentEffect = "marks" | "plain" | "likely-plain" | "spoils" | "unknown";

/** Parents that are often extended and are Serializable in no version, so that their jars are not needed to tell. */
const PLAIN_PARENTS = new Set(
  qualified({
    scala: "Iterable Traversable Seq IndexedSeq Map Set",
    "scala.util.parsing.combinator": "Parsers RegexParsers JavaTokenParsers",
    "org.apache.spark.sql.execution":
      "streaming.Sink streaming.Source datasources.FileFormat datasources.TextBasedFileFormat",
    "akka.actor": "Actor ActorLogging",
    "junit.framework": "TestCase",
    "org.specs2": "Specification mutable.Specification",
    "play.api.mvc": "Controller BaseController AbstractController InjectedController",
    "spray.json": "DefaultJsonProtocol",
    "breeze.optimize": "DiffFunction StochasticDiffFunction",
  }),
);

/** `unknown` leaves it to the class files. */
export function parentEffect(name: string, dialect: Dialect): ParentEffect {
  if (isTestSuite(name) || name === "org.rogach.scallop.ScallopConf") return "spoils";
  if (PLAIN_PARENTS.has(name)) return "plain";
  if (name.startsWith("org.apache.spark.streaming.dstream.")) return "marks";
  const serializes = librarySerializes(name, dialect);
  if (serializes !== undefined) return serializes ? "marks" : "plain";
  const isBare = CLOSED_MEMBERS.has(name) && (!isPlatformName(name) || name.endsWith("Logging"));
  return isBare || (isOpenType(name) && name !== "org.json4s.Formats") ? "plain" : "unknown";
}

/** With one of these, a class decides for itself what is written. */
export const CUSTOM_SERIALIZATION = {
  methods: ["writeObject", "writeReplace", "writeExternal"],
  readers: ["readObject", "readResolve", "readExternal", "writeReplace"],
  parents: qualified({
    "java.io": "Externalizable",
    "org.rogach.scallop": "Serialization",
    "org.apache.avro.specific": "SpecificRecordBase SpecificFixed",
    "com.google.protobuf": "GeneratedMessage GeneratedMessageV3 GeneratedMessageLite",
  }),
};

export const PARENT_NAMES = [...CLOSED_MEMBERS.keys(), ...PLAIN_PARENTS];
