// Helpers that write Scala text.

export function indent(text) {
  return text.replace(/^(?=.)/gm, "  ");
}

export function block(head, statements) {
  return `${head ? `${head} ` : ""}{\n${indent(statements.join("\n"))}\n}`;
}

/** `head = expression`, with braces only when there is more than one statement. */
export function definition(head, statements) {
  if (statements.length > 1) return block(`${head} =`, statements);
  const [body] = statements;
  return body.includes("\n") || body.length > 60 ? `${head} =\n${indent(body)}` : `${head} = ${body}`;
}

/** A class, trait or object. A parent is `{ name, isClass }`, and the class among them must come first. */
export function template(head, parents, members) {
  const names = parents.toSorted((a, b) => Number(b.isClass ?? 0) - Number(a.isClass ?? 0)).map(({ name }) => name);
  const whole = names.length > 0 ? `${head} ${head === "new" ? "" : "extends "}${names.join(" with ")}` : head;
  return members.length > 0 ? block(whole, members) : whole;
}

/** A parameter is `{ text, argument }`. */
export const declared = (parameters) => parameters.map(({ text }) => text).join(", ");
export const passed = (parameters) => parameters.map(({ argument }) => argument).join(", ");

const LIBRARY_NAMES = `
  com.fasterxml.jackson.databind.ObjectMapper com.google.gson.Gson java.nio.charset.Charset
  java.security.MessageDigest java.text.SimpleDateFormat java.time.LocalDate java.time.format.DateTimeFormatter
  java.util.concurrent.atomic.AtomicInteger java.util.regex.Pattern
  org.apache.hadoop.conf.Configuration org.apache.log4j.Logger org.apache.spark.Partitioner
  org.apache.spark.SparkConf org.apache.spark.SparkContext org.apache.spark.TaskContext
  org.apache.spark.broadcast.Broadcast org.apache.spark.graphx.Edge org.apache.spark.graphx.Graph
  org.apache.spark.rdd.RDD org.apache.spark.sql.Encoder org.apache.spark.sql.Encoders
  org.apache.spark.sql.SparkSession org.apache.spark.sql.expressions.Aggregator org.apache.spark.sql.functions.col
  org.apache.spark.sql.functions.udf org.apache.spark.streaming.Milliseconds
  org.apache.spark.streaming.StreamingContext org.apache.spark.streaming.dstream.DStream
  org.slf4j.LoggerFactory scala.collection.mutable scala.concurrent.Await
  scala.concurrent.Promise scala.concurrent.duration.Duration scala.reflect.ClassTag scala.util.Try`
  .trim()
  .split(/\s+/)
  .map((full) => ({ full, mention: new RegExp(`(?<![\\w.])${full.split(".").at(-1)}\\b`) }));

/** The library names that the text mentions, in full. */
export function namesToImport(text) {
  return LIBRARY_NAMES.filter(({ mention }) => mention.test(text)).map(({ full }) => full);
}
