// What else the instance holds. The closure never reads these, but they travel with `this`.
import { template } from "./scala.js";

const CONTEXT = "SparkContext.getOrCreate()";
const hasConstructor = (job) => job.scope.hasConstructor;

function field(id, members, more = {}) {
  return { id, apply: (_job, owner) => owner.members.push(...[members].flat()), ...more };
}

function parameter(id, text, members = [], argument = "spark.sparkContext") {
  return {
    id,
    when: hasConstructor,
    apply(job) {
      job.parameters.push({ text, argument });
      job.members.push(...members);
    },
  };
}

function parent(id, keyword, parents, members) {
  const isClass = keyword !== "trait";
  return {
    id,
    when: (job) => !isClass || !job.parents.some((other) => other.isClass),
    apply(job, owner) {
      job.support.push(template(`${keyword} Connected`, parents, members));
      (isClass ? job : owner).parents.push({ name: "Connected", isClass });
    },
  };
}

export const FIELDS = [
  { id: "none", weight: 12, apply() {} },
  field("harmless", ['val title = "nightly"', "private val retries = List(1, 2, 4)"], { weight: 2 }),
  field("context-val", `val sc: SparkContext = ${CONTEXT}`, { weight: 2 }),
  field("context-and-conf", ["private val conf = new SparkConf()", "private val sc = SparkContext.getOrCreate(conf)"]),
  field("context-transient", `@transient val sc = ${CONTEXT}`),
  field("context-def", `def sc: SparkContext = ${CONTEXT}`, { weight: 0.5 }),
  field("context-lazy-unforced", `lazy val sc = ${CONTEXT}`, { weight: 0.5 }),
  field("context-lazy-forced", [`lazy val sc = ${CONTEXT}`, "val application = sc.appName"], { weight: 0.5 }),
  field("context-in-option", `val sc: Option[SparkContext] = Some(${CONTEXT})`, { weight: 0.5 }),
  field("context-in-list", `val contexts = List(${CONTEXT})`, { weight: 0.5 }),
  field("context-in-tuple", `val named = ("main", ${CONTEXT})`, { weight: 0.3 }),
  field("context-in-holder", `val cluster = Cluster("main", ${CONTEXT})`, {
    support: "case class Cluster(name: String, sc: SparkContext)",
  }),
  field("context-transient-in-holder", `val cluster = Cluster("main", ${CONTEXT})`, {
    weight: 0.5,
    support: "case class Cluster(name: String, @transient sc: SparkContext)",
  }),
  field("session", "val session: SparkSession = SparkSession.builder().getOrCreate()"),
  field("log4j-logger", 'private val log = Logger.getLogger("job")', { weight: 1.5 }),
  field("log4j-logger-transient", '@transient private lazy val log = Logger.getLogger("job")'),
  field("slf4j-logger", "private val log = LoggerFactory.getLogger(getClass)"),
  field("formatters-in-map", 'val formats = Map("day" -> DateTimeFormatter.ofPattern("dd"))', { weight: 0.5 }),
  field("lock", "private val lock = new Object", { weight: 0.5 }),
  field("plain-helper", "val client = new Client", { support: "class Client" }),
  field("serializable-helper", "val client = new Client", { support: "class Client extends Serializable" }),
  parameter("context-val-parameter", "val sc: SparkContext"),
  parameter("context-parameter-kept", "sc: SparkContext", ["def application: String = sc.appName"]),
  parameter("context-parameter-not-kept", "sc: SparkContext", ["val application: String = sc.appName"]),
  parameter("context-parameter-transient", "@transient val sc: SparkContext"),
  parent("context-in-plain-parent", "class", [], [`val sc: SparkContext = ${CONTEXT}`]),
  parent("logger-in-serializable-parent", "class", [{ name: "Serializable" }], ['val log = Logger.getLogger("job")']),
  parent("context-in-trait", "trait", [], [`val sc: SparkContext = ${CONTEXT}`]),
  parent("transient-logger-in-trait", "trait", [], ['@transient lazy val log = Logger.getLogger("job")']),
  {
    id: "parent-without-default-constructor",
    weight: 0.7,
    when: (job) => job.scope.hasConstructor && !job.parents.some((other) => other.isClass),
    apply(job) {
      job.support.push("abstract class Named(val title: String)");
      job.parents.push({ name: 'Named("nightly")', isClass: true });
    },
  },
];
