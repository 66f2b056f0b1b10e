// What the catalog holds. A part is resolved as one class path, and a run chooses among the parts.
// Libraries are here because Spark projects commonly use them, and for no other reason.
import { LINES } from "../../test/support/lines.js";

const SPARK_MODULES = ["core", "sql", "streaming", "graphx", "mllib"];
const sparkLines = LINES.filter((line) => line.id !== "3");

const hadoop = (version, ...more) => ({
  name: `hadoop-${version[0]}`,
  roots: ["common", "mapreduce-client-core", ...more].map((name) => `org.apache.hadoop:hadoop-${name}:${version}`),
});

const LIBRARIES = [
  "ch.qos.logback:logback-classic:1.2.13",
  "com.alibaba:fastjson:1.2.83",
  "com.amazonaws:aws-java-sdk-core:1.12.262",
  "com.amazonaws:aws-java-sdk-s3:1.12.262",
  "com.datastax.oss:java-driver-core:4.13.0",
  "com.datastax.spark:spark-cassandra-connector-driver_2.12:3.5.1",
  "com.datastax.spark:spark-cassandra-connector_2.12:3.5.1",
  "com.esotericsoftware:kryo-shaded:4.0.2",
  "com.fasterxml.jackson.core:jackson-core:2.15.2",
  "com.fasterxml.jackson.core:jackson-databind:2.15.2",
  "com.fasterxml.jackson.datatype:jackson-datatype-jsr310:2.15.2",
  "com.fasterxml.jackson.module:jackson-module-scala_2.12:2.15.2",
  "com.github.scopt:scopt_2.12:4.1.0",
  "com.google.code.gson:gson:2.10.1",
  "com.google.guava:guava:32.1.3-jre",
  "com.squareup.okhttp3:okhttp:3.14.9",
  "com.typesafe.scala-logging:scala-logging_2.12:3.9.5",
  "com.typesafe:config:1.4.3",
  "commons-cli:commons-cli:1.5.0",
  "commons-codec:commons-codec:1.16.1",
  "commons-io:commons-io:2.16.1",
  "commons-lang:commons-lang:2.6",
  "commons-logging:commons-logging:1.2",
  "io.circe:circe-core_2.12:0.14.6",
  "io.circe:circe-parser_2.12:0.14.6",
  "joda-time:joda-time:2.12.5",
  "junit:junit:4.13.2",
  "log4j:log4j:1.2.17",
  "org.apache.avro:avro:1.11.4",
  "org.apache.commons:commons-collections4:4.4",
  "org.apache.commons:commons-csv:1.10.0",
  "org.apache.commons:commons-lang3:3.12.0",
  "org.apache.commons:commons-math3:3.6.1",
  "org.apache.commons:commons-pool2:2.11.1",
  "org.apache.commons:commons-text:1.10.0",
  "org.apache.hbase:hbase-client:2.4.17",
  "org.apache.hbase:hbase-common:2.4.17",
  "org.apache.httpcomponents:httpclient:4.5.14",
  "org.apache.httpcomponents:httpcore:4.4.16",
  "org.apache.kafka:kafka-clients:3.4.1",
  "org.apache.logging.log4j:log4j-api:2.20.0",
  "org.apache.spark:spark-streaming-kafka-0-10_2.12:3.5.1",
  "org.json4s:json4s-ast_2.12:3.7.0-M11",
  "org.json4s:json4s-core_2.12:3.7.0-M11",
  "org.json4s:json4s-jackson_2.12:3.7.0-M11",
  "org.locationtech.jts:jts-core:1.19.0",
  "org.mongodb:bson:4.11.1",
  "org.mongodb:mongodb-driver-core:4.11.1",
  "org.mongodb:mongodb-driver-sync:4.11.1",
  "org.scalanlp:breeze_2.12:2.1.0",
  "org.scalatest:scalatest-core_2.12:3.2.17",
  "org.scalatest:scalatest-flatspec_2.12:3.2.17",
  "org.scalatest:scalatest-funsuite_2.12:3.2.17",
  "org.scalatest:scalatest-shouldmatchers_2.12:3.2.17",
  "org.scalatest:scalatest-wordspec_2.12:3.2.17",
  "org.slf4j:slf4j-api:1.7.36",
  "org.typelevel:cats-core_2.12:2.9.0",
  "org.typelevel:cats-kernel_2.12:2.9.0",
  "redis.clients:jedis:4.4.6",
  "software.amazon.awssdk:sdk-core:2.20.160",
];

/** `roots` are catalogued, with those of their dependencies whose artifact id matches `also`. `beside` are only read. */
export const PARTS = [
  ...sparkLines.map(({ id, library }) => ({
    name: `scala-${id}`,
    roots: [`org.scala-lang:scala-library:${library}`],
  })),
  ...sparkLines.map(({ id, library, spark }) => ({
    name: `spark-${spark[0]}`,
    roots: SPARK_MODULES.map((name) => `org.apache.spark:spark-${name}_${id}:${spark}`),
    also: /^spark-(catalyst|sql-api|mllib-local|common-utils|sketch|unsafe)/,
    beside: [`org.scala-lang:scala-library:${library}`],
  })),
  hadoop("2.7.4", "hdfs"),
  hadoop("3.3.4", "hdfs-client"),
  { name: "libraries", roots: LIBRARIES, beside: ["org.apache.spark:spark-streaming_2.12:3.5.10"] },
];

export const JDK_MODULES = [
  "java.base",
  "java.desktop",
  "java.logging",
  "java.management",
  "java.naming",
  "java.net.http",
  "java.rmi",
  "java.scripting",
  "java.sql",
  "java.xml",
];

/** Left out, unless a listed class extends or returns one. Binary names. */
export const LEFT_OUT = [
  /^(sun|com\/sun|jdk|javax\/(swing|sound|print|accessibility))\//,
  /\/(internal|shaded|thirdparty|protobuf|proto|generated|repackaged)\//,
  /^org\/(sparkproject|spark_project)\//,
  /^org\/apache\/spark\/(deploy|ui|status|rpc|network|shuffle|executor|memory|metrics)\//,
  /^org\/apache\/spark\/sql\/(execution|catalyst\/(analysis|optimizer|parser|plans|rules|expressions\/\w+))\//,
  /^org\/apache\/hadoop\/(hdfs\/\w+|ha|ipc|metrics2?|http|tools|fs\/shell)\//,
  /^org\/apache\/kafka\/common\/(message|requests|protocol)\//,
  /^(cats\/(instances|syntax|kernel\/instances)|breeze\/linalg\/operators|scala\/collection\/parallel\/\w+)\//,
];

/** Listed with their parents and their verdict, but with no members: large, and rarely called by a job. */
export const WITHOUT_MEMBERS = [
  /^org\/apache\/spark\/sql\/catalyst\/expressions\/(?!Generic|Unsafe|Expression\$?$)/,
  /^org\/apache\/spark\/(sql\/errors|errors|scheduler|ml\/r)\//,
  /^java\/(awt\/(?!Color$|geom|image\/BufferedImage$)|beans)/,
  /^(javax\/management|cats|org\/scalatest|scala\/(jdk|collection\/(parallel|convert|generic)))\//,
  /^breeze\/(?!linalg\/(Dense|Sparse|CSC)?(Vector|Matrix)\$?$|stats\/distributions)/,
  /^redis\/clients\/jedis\/(commands\/|\w*(Pipelin|Transaction|CommandObjects))/,
];
