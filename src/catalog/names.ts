/** The names that need no class file: those of the rows in this folder, and those that every Scala file has. */
import { containerKind, containerNames } from "./containers.js";
import { KIND_OF_TYPE } from "./handles.js";
import { isTestSuite, PARENT_NAMES } from "./library-parents.js";
import { FACTORY_NAMES } from "./library-results.js";
import { CATALOGUED_NAMES } from "./library-types.js";
import { STATIC_OPERATORS } from "./operators.js";
import { qualified, wordSet } from "./words.js";

const ALSO_KNOWN = qualified({
  "org.log4s": "getLogger",
  "io.circe.generic.semiauto": "deriveDecoder deriveEncoder",
  "scala.collection": "mutable immutable",
});

const KNOWN = new Set([
  ...CATALOGUED_NAMES,
  ...FACTORY_NAMES,
  ...PARENT_NAMES,
  ...ALSO_KNOWN,
  ...containerNames(),
  ...KIND_OF_TYPE.keys(),
  ...STATIC_OPERATORS.keys(),
]);

/** One name for each type, however it is reached: `scala.List` for `scala.collection.immutable.List`. */
export function canonicalName(name: string): string {
  if (!name.startsWith("scala.") && !name.startsWith("collection.")) return name;
  const full = name.replace(/^collection\./, "scala.collection.").replace(".concurrent.TrieMap", ".mutable.TrieMap");
  const short = full.replace(/^scala\.(collection\.immutable|collection|util|math|Predef)\.(?=[A-Z]\w*$)/, "scala.");
  if (short === "scala.Serializable") return "java.io.Serializable";
  if (short === "scala.String") return "java.lang.String";
  if (short === "scala.StringBuilder") return "scala.collection.mutable.StringBuilder";
  if (/^scala\.(Function|Tuple)\d+$/.test(short)) return short.replace(/\d+$/, "");
  return KNOWN.has(short) || containerKind(short) ? short : full;
}

export function isKnownName(name: string): boolean {
  return KNOWN.has(name) || isTestSuite(name);
}

const KNOWN_PACKAGES = new Set([...KNOWN].map((name) => name.replace(/\.[A-Z].*/, "")));

export function isKnownPackage(name: string): boolean {
  return KNOWN_PACKAGES.has(name) && !KNOWN.has(name);
}

/** Whether a wildcard import from here offers no lower-case name that a task would use and that we do not know. */
export function offersOnlyKnownNames(prefix: string): boolean {
  if (/^javax?(\.[a-z]\w*)*$/.test(prefix) || /^org\.apache\.(spark|hadoop|log4j|kafka)\b/.test(prefix)) return true;
  return /^scala\.(collection|jdk|math|util|language|concurrent|io)\b/.test(prefix);
}

const IN_SCALA =
  wordSet(`Int Long Double Float Short Byte Char Boolean Unit Null Nothing Any AnyRef AnyVal Symbol BigInt BigDecimal
  Seq List Nil Vector IndexedSeq Set Map Iterable Traversable TraversableOnce IterableOnce Iterator Range Stream LazyList Array
  Option Some None Either Left Right Ordering Ordered Numeric Integral Fractional Product Serializable Dynamic App Enumeration
  Function PartialFunction Manifest StringBuilder String println print printf require assert assume identity implicitly summon locally
  classOf manifest ??? math sys util collection Console ::`);

/** A name that every Scala file has without an import. */
export function predefinedName(name: string): string | undefined {
  return IN_SCALA.has(name) || /^(Function|Tuple)\d+$/.test(name) ? canonicalName(`scala.${name}`) : undefined;
}

const GUESSABLE =
  wordSet(`SparkContext SparkConf SparkSession SQLContext HiveContext StreamingContext RDD Dataset DataFrame DStream
  InputDStream ReceiverInputDStream Broadcast LongAccumulator Column Row Partitioner ForeachWriter Aggregator udf ClassTag
  StructType KeyValueGroupedDataset VertexRDD UserDefinedFunction ArrayBuffer ListBuffer`);

function bySimpleName(accepts: (simple: string) => boolean): Map<string, string> {
  const named = [...KNOWN].map((name): [string, string] => [name.slice(name.lastIndexOf(".") + 1), name]);
  // Of two types with one name, the one listed first wins.
  return new Map(named.filter(([simple]) => accepts(simple)).reverse());
}

const GUESSES = bySimpleName((simple) => GUESSABLE.has(simple));

/** Projects often have a class of their own by such a name. */
const OFTEN_OWN = wordSet("TestCase BaseController FileFormat DataWriter EventListener");

/** A name of two words, such as DateTimeFormatter, seldom means anything else. One such as Session or Path often does. */
export function isTelling(simple: string): boolean {
  return /^[A-Z]\w*[a-z][A-Z]\w*$|^(Gson|Jedis|Kryo|Cipher)$/.test(simple) && !OFTEN_OWN.has(simple);
}

const SNIPPET_GUESSES = bySimpleName(isTelling);

/** Where else such a name is sought when a snippet lacks its import. */
export const USUAL_PACKAGES = qualified({
  java: "time.format time text util util.regex util.concurrent util.concurrent.atomic io nio net security",
  javax: "crypto crypto.spec",
  "org.apache.hadoop": "io mapred",
  "org.apache.spark": "sql.types storage",
  "com.fasterxml.jackson": "databind",
});

/** What a name most likely is when its import is missing. In a pasted snippet, where all are, more names are guessed. */
export function guessedTypeName(name: string, isSnippet = false): string | undefined {
  return GUESSES.get(name) ?? (isSnippet ? SNIPPET_GUESSES.get(name) : undefined);
}

export const ROOT_PACKAGES = wordSet("org com io net java javax scala _root_");
