/** Collections and other values that are as serializable as what they hold. */
import { byWord, qualified, wordSet, words } from "./words.js";

export type ContainerKind = "sequence" | "map" | "tuple";

const IMMUTABLE_SEQUENCES = `Seq List Nil Vector IndexedSeq Set SortedSet TreeSet HashSet ListSet BitSet Iterable Traversable
  Queue Range NumericRange ArraySeq Stream LazyList Array Option Some None Try Success Failure Either Left Right`;
const MUTABLE_SEQUENCES = `Seq Buffer ArrayBuffer ListBuffer MutableList Set HashSet LinkedHashSet SortedSet TreeSet BitSet
  Queue PriorityQueue Stack ArrayStack ArraySeq WrappedArray IndexedSeq ArrayBuilder`;
const MAPS = "Map HashMap ListMap SortedMap TreeMap LinkedHashMap LongMap IntMap AnyRefMap TrieMap";

/** Lazy ones, which typing gives these names. Whether they serialize is in `library-types.ts`. */
export const MAP_VIEW = "scala.MapView";
export const VIEW = "scala.View";
export const ITERATOR = "scala.Iterator";
export const LAZY_SEQ = "scala.UnreadStream";
export const JAVA_VIEW = "java.util.CollectionView";

/** What `filter`, `map` or `++` on a view builds. */
export const STRICT_FORMS = new Map([
  [MAP_VIEW, "scala.Map"],
  [JAVA_VIEW, "scala.Seq"],
]);

const KINDS = new Map<string, ContainerKind>([
  ...qualified({
    scala: `${IMMUTABLE_SEQUENCES} Iterator View UnreadStream`,
    "scala.collection.mutable": MUTABLE_SEQUENCES,
    "java.util":
      "List ArrayList LinkedList Set HashSet LinkedHashSet TreeSet Collection CollectionView ArrayDeque Queue PriorityQueue Vector Stack",
    "java.util.concurrent": "ConcurrentLinkedQueue CopyOnWriteArrayList LinkedBlockingQueue atomic.AtomicReference",
  }).map((name): [string, ContainerKind] => [name, "sequence"]),
  ...qualified({
    scala: `${MAPS} MapView`,
    "scala.collection.mutable": MAPS,
    "java.util": "Map HashMap LinkedHashMap TreeMap Hashtable concurrent.ConcurrentHashMap concurrent.ConcurrentMap",
  }).map((name): [string, ContainerKind] => [name, "map"]),
  ["scala.Tuple", "tuple"],
]);

export function containerKind(name: string): ContainerKind | undefined {
  return KINDS.get(name);
}

export function containerNames(): string[] {
  return [...KINDS.keys()];
}

export function isLazyContainer(name: string): boolean {
  return [MAP_VIEW, VIEW, ITERATOR, LAZY_SEQ, JAVA_VIEW].includes(name);
}

/** Whether its contents can change after it is built. */
export function isMutable(name: string): boolean {
  if (name === "scala.Array" || /String(Builder|Buffer)$|\.atomic\.|^java\.util\.(Properties|BitSet)$/.test(name))
    return true;
  return KINDS.has(name) && (name.startsWith("java.") || name.includes(".mutable."));
}

export const MUTATORS =
  wordSet(`+= ++= -= --= +=: append appendAll prepend insert insertAll add addAll addOne put putAll
  putIfAbsent update getOrElseUpdate remove clear enqueue dequeue push pop offer poll set setProperty merge compute
  computeIfAbsent incrementAndGet getAndIncrement decrementAndGet getAndDecrement addAndGet getAndAdd getAndSet
  compareAndSet increment accumulateAndGet updateAndGet`);

/** Methods whose result holds elements of the receiver and of the arguments, and nothing else. */
export const KEEPS_ELEMENTS = wordSet(`toList toSeq toVector toArray toSet toMap toIndexedSeq toBuffer toIterable asJava
  asScala ++ :+ +: :: ::: + updated reverse distinct sorted zipWithIndex zip -> orElse flatten`);

/** Of those, the ones that take a collection and keep only what it holds. */
export const TAKES_COLLECTION = wordSet("++ ::: ++= appendAll addAll putAll zip orElse");

export const REMOVERS = wordSet("clear remove -= --= dequeue pop poll");

/** Methods of a Map whose result reads from that Map. */
export const MAP_PROJECTIONS = wordSet("keys keySet values");

/** Methods whose result is a local value, whatever they are called on. */
export const LOCAL_RESULTS = wordSet(
  "collectAsList collectAsMap take toLocalIterator toSeq toList toArray toSet toMap toString mkString iterator linesIterator asScala",
);

/** Methods whose result keeps the receiver and the argument, to use them later. */
export const KEEPS_ARGUMENT = wordSet("withDefault withDefaultValue mapValues filterKeys");

/** Methods that put their arguments into a mutable collection. */
export const INSERTERS =
  wordSet(`+= ++= +=: ::= :+= append appendAll prepend insert add addAll addOne put putAll putIfAbsent update
  getOrElseUpdate enqueue push offer set`);

/** Those that are empty as a matter of course. */
export const OPTIONAL_TYPES = new Set(qualified({ scala: "Option None Try Either" }));

/** Methods that have called their function by the time they return. */
export const EAGER_METHODS = wordSet("foreach map flatMap foldLeft foldRight");

/** Result types, in the notation of `semantic/templates.ts`. */
export const CONTAINER_RESULTS = byWord({
  [`filter filterNot take takeRight takeWhile drop dropRight dropWhile slice tail init reverse distinct sorted sortBy sortWith
    ++ :+ +: :: ::: + - -- += ++= updated diff intersect union orElse withDefault withDefaultValue clone par seq padTo
    withFilter`]: "self",
  map: "$c[$r]",
  flatMap: "$c[$R]",
  collect: "$c[$r]",
  flatten: "$c[$E]",
  zip: "$c[Tuple[$e,$A]]",
  zipWithIndex: "$c[Tuple[$e,Int]]",
  "head last next reduce reduceLeft reduceRight min max minBy maxBy sum product orNull": "$e",
  "headOption lastOption find reduceOption toOption": "Option[$e]",
  "foldLeft foldRight fold aggregate": "$a",
  toList: "List[$e]",
  "toVector toIndexedSeq": "Vector[$e]",
  "toSeq toIterable asScala asJava": "Seq[$e]",
  toBuffer: "scala.collection.mutable.Buffer[$e]",
  toArray: "Array[$e]",
  toSet: "Set[$e]",
  toMap: "Map[$k,$v]",
  groupBy: "Map[$r,self]",
  "partition span splitAt": "Tuple[self,self]",
  "grouped sliding combinations permutations": "Iterator[self]",
  "iterator toIterator reverseIterator": "Iterator[$e]",
  view: "View[$e]",
  "size length count indexOf indexWhere": "Int",
  indices: "Seq[Int]",
  "isEmpty nonEmpty isDefined contains exists forall hasNext isSuccess isFailure": "Boolean",
  mkString: "String",
  foreach: "Unit",
});

/** Methods that read all of a lazy Stream, and give one that no longer needs its iterator. */
export const FORCING_RESULTS = byWord({
  "force sorted sortBy sortWith reverse": "Seq[$e]",
  groupBy: "Map[$r,Seq[$e]]",
});

/** For the maps and lists of `java.util` itself, whose views do not serialize. */
export const JAVA_VIEW_RESULTS = byWord({
  "keySet subList": `${JAVA_VIEW}[$0]`,
  values: `${JAVA_VIEW}[$1]`,
  entrySet: `${JAVA_VIEW}[?]`,
});

export const MAP_RESULTS = byWord({
  // The third argument is the map behind the view.
  mapValues: "MapView[$0,$r,self]",
  "filterKeys view": "MapView[$0,$1,self]",
  get: "Option[$1]",
  "getOrElse getOrElseUpdate getOrDefault apply": "$1",
  "keys keySet": "Set[$0]",
  values: "Iterable[$1]",
  keysIterator: "Iterator[$0]",
  valuesIterator: "Iterator[$1]",
  asScala: "scala.collection.mutable.Map[$0,$1]",
  asJava: "Map[$0,$1]",
  "map flatMap collect": "Map[?,?]",
  transform: "Map[$0,$r]",
});

/** Methods that every value has, or that mean the same on nearly all that have them. */
export const UNIVERSAL_RESULTS = byWord({
  "toString mkString trim toLowerCase toUpperCase stripMargin stripPrefix stripSuffix substring replaceAll getString getName getSimpleName getProperty getMessage":
    "String",
  "toInt hashCode size length getInt indexOf": "Int",
  "toLong getLong": "Long",
  "toDouble getDouble": "Double",
  toFloat: "Float",
  "toBoolean getBoolean == != equals eq ne isEmpty nonEmpty isDefined isInstanceOf && || unary_! < > <= >= contains startsWith endsWith":
    "Boolean",
  "asInstanceOf getAs extract convertTo readValue convertValue loadAs loadOrThrow loadConfigOrThrow": "$t",
  getClass: "java.lang.Class",
  getBytes: "Array[Byte]",
  "->": "Tuple[self,$a]",
  toList: "List[?]",
  toArray: "Array[?]",
  toSet: "Set[?]",
  toVector: "Vector[?]",
  toMap: "Map[?,?]",
});

export const STRING_RESULTS = byWord({
  "+ * format replace replaceFirst concat take drop takeRight dropRight reverse capitalize": "String",
  split: "Array[String]",
  r: "scala.util.matching.Regex",
  "charAt head last apply": "Char",
  toCharArray: "Array[Char]",
  iterator: "Iterator[Char]",
});

export const NUMBER_TYPES = new Set(
  words("Int Long Double Float Short Byte Char BigInt BigDecimal").map((name) => `scala.${name}`),
);

/** Values with no state and no parts. */
export function isScalar(name: string): boolean {
  return (
    NUMBER_TYPES.has(name) ||
    ["java.lang.String", "scala.Boolean", "scala.Unit", "scala.Symbol", "scala.Null"].includes(name)
  );
}

/** Methods whose result takes a further argument list. */
export const NULLARY = wordSet(
  "value head last first columns keys values keySet toList toSeq toArray toMap toSet toVector collect _1 _2 _3 _4",
);

/** Methods that take no argument, so that `map(x.value)` is given their result and not the method. */
export const GIVES_FUNCTION = wordSet("value get head last tail init tupled lift keySet toSet toMap _1 _2 _3 _4");

/** Methods of a function that give another function, which holds the first. */
export const COMBINATORS = wordSet("andThen compose tupled curried orElse lift");

/** Java's factories whose result holds the very arguments. */
export const WRAPS_ARGUMENTS =
  /^java\.util\.(Arrays\.asList|(List|Set|Map)\.of|Collections\.(empty|singleton|unmodifiable|synchronized)\w*)$/;

/** Methods of a collection's companion that do not keep what they are given. */
export const COPIES_ELEMENTS = wordSet("from concat copyOf unfold");
