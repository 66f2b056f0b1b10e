// The value that the closure needs. `read` gives an Int from it, and `other` is a second value of the same type.
import { block } from "./scala.js";

function holder(id, name, type, init, read, more = {}) {
  return { id, name, type, init, read, ...more };
}

function settings(id, support, more = {}) {
  const [init, other] = ["new Settings(3)", "new Settings(7)"];
  return holder(id, "settings", "Settings", init, (it) => `${it}.limit`, { support, other, ...more });
}

const rare = { weight: 0.4 };
/** A task that reaches one of these without its being shipped works in local mode alone, which proves nothing. */
const driverOnly = { weight: 0.6, mustBeShipped: true, when: (job) => !job.scope.isObject };

export const HOLDERS = [
  holder("int", "factor", "Int", "3", (it) => it, { weight: 12, other: "7", isLiteral: true, isPrimitive: true }),
  holder("string", "prefix", "String", '"abc"', (it) => `${it}.length`, { weight: 2, other: '"a"', isLiteral: true }),
  holder("interpolated", "prefix", "String", '"abc"', (it) => `s"<$${it.includes(".") ? `{${it}}` : it}>".length`),
  holder("option", "limit", "Option[Int]", "Some(3)", (it) => `${it}.getOrElse(1)`, { other: "None" }),
  holder("map", "rates", "Map[String, Int]", 'Map("a" -> 3)', (it) => `${it}("a")`, { other: 'Map("a" -> 7)' }),
  holder("array", "weights", "Array[Int]", "Array(1, 2)", (it) => `${it}.sum`, { change: (it) => `${it}(0) = 5` }),
  holder("map-view", "rates", "Map[String, Int]", 'Map("a" -> 2).mapValues(_ + 1)', (it) => `${it}("a")`, {
    when: (job) => job.line.id === "2.11" || job.line.id === "2.12",
  }),

  settings("case-class", "case class Settings(limit: Int)", { weight: 2 }),
  settings("plain-class", "class Settings(val limit: Int)", { weight: 2 }),
  settings("serializable-class", "class Settings(val limit: Int) extends Serializable"),
  settings("plain-class-with-var", "class Settings(var limit: Int)", { change: (it) => `${it}.limit = 5` }),
  settings("plain-class-with-def", block("class Settings(base: Int)", ["def limit: Int = base + 1"])),
  settings("case-class-with-logger", block("case class Settings(limit: Int)", ['val log = Logger.getLogger("s")'])),
  holder("nested-holders", "config", "Config", "Config(new Limits(3))", (it) => `${it}.limits.upper`, {
    support: "class Limits(val upper: Int)\ncase class Config(limits: Limits)",
  }),
  holder("list-of-plain", "rules", "List[Rule]", "List(new Rule(3))", (it) => `${it}.head.size`, {
    support: "class Rule(val size: Int)",
    ...rare,
  }),
  holder("top-level-object", "table", "Table.type", "Table", (it) => `${it}.size`, {
    support: block("object Table", ["val size = 3"]),
    ...rare,
  }),

  holder(
    "date-formatter",
    "formatter",
    "DateTimeFormatter",
    'DateTimeFormatter.ofPattern("yyyy")',
    (it) => `${it}.format(LocalDate.of(2020, 1, 2)).length`,
  ),
  holder("gson", "gson", "Gson", "new Gson()", (it) => `${it}.toJson("a").length`, rare),
  holder("log4j-logger", "audit", "Logger", 'Logger.getLogger("audit")', (it) => `${it}.getName.length`),
  holder("charset", "charset", "Charset", 'Charset.forName("UTF-8")', (it) => `"ab".getBytes(${it}).length`, rare),
  holder("digest", "md5", "MessageDigest", 'MessageDigest.getInstance("MD5")', (it) => `${it}.getDigestLength`, rare),
  holder("hadoop-conf", "hadoop", "Configuration", "new Configuration(false)", (it) => `${it}.getInt("k", 3)`, {
    change: (it) => `${it}.setInt("k", 5)`,
  }),
  holder(
    "simple-date",
    "day",
    "SimpleDateFormat",
    'new SimpleDateFormat("dd")',
    (it) => `${it}.toPattern.length`,
    rare,
  ),
  holder("pattern", "comma", "Pattern", 'Pattern.compile(",")', (it) => `${it}.split("a,b").length`, rare),
  holder("mapper", "mapper", "ObjectMapper", "new ObjectMapper()", (it) => `${it}.readTree("[1,2]").size`, rare),

  holder("spark-conf", "options", "SparkConf", "new SparkConf(false)", (it) => `${it}.getInt("k", 3)`, {
    change: (it) => `${it}.set("k", "5")`,
    ...rare,
  }),
  holder("broadcast", "shared", "Broadcast[Int]", "SparkContext.getOrCreate().broadcast(3)", (it) => `${it}.value`),
  holder(
    "rdd",
    "others",
    "RDD[Int]",
    "SparkContext.getOrCreate().parallelize(1 to 3)",
    // It runs no job: one started by a task would wait for ever for a free core.
    (it) => `${it}.map(k => k + 1).getNumPartitions`,
    driverOnly,
  ),
  holder("context", "driver", "SparkContext", "SparkContext.getOrCreate()", (it) => `${it}.appName.length`, driverOnly),
];
