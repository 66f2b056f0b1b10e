/** What a transform must know of Spark and Scala to write code. */
import type { SparkKind } from "./handles.js";
import { wordSet } from "./words.js";

/** By the type of a counter: what makes its accumulator, and what reads that back as the same type. */
export const ACCUMULATORS = new Map([
  ["scala.Int", { factory: "longAccumulator", reader: "sum.toInt" }],
  ["scala.Long", { factory: "longAccumulator", reader: "sum" }],
  ["scala.Double", { factory: "doubleAccumulator", reader: "sum" }],
]);

/** What does for a partition what an operator does for a record. One that `keepsType` keeps a partitioner, and needs no ClassTag. */
export const PER_PARTITION = new Map<string, { operator: string; on: SparkKind[]; keepsType?: boolean }>([
  ["map", { operator: "mapPartitions", on: ["RDD", "DStream", "Dataset"] }],
  ["flatMap", { operator: "mapPartitions", on: ["RDD", "DStream", "Dataset"] }],
  ["filter", { operator: "mapPartitions", on: ["RDD"], keepsType: true }],
  ["foreach", { operator: "foreachPartition", on: ["RDD"] }],
]);

/** Besides its constants and settings, what the driver can read of a SparkContext or SparkSession for a task. */
export const CONTEXT_GETTERS = wordSet("sparkContext defaultParallelism defaultMinPartitions");

/** They give a view of a Map, or of such a view. */
export const MAP_VIEW_CALLS = wordSet("mapValues filterKeys view keySet values entrySet asScala");
export const SORTED_MAPS = /(Sorted|Tree|Int|Long)Map$/;

export const LITERAL_BUILDERS = wordSet("Seq List Vector Set Map Array ->");

/** A class's method of such a name overloads one that every object has. */
export const OBJECT_METHODS = wordSet("notify notifyAll wait clone finalize eq ne");
/** They mean something in any companion object. */
export const COMPANION_METHODS = wordSet("apply unapply unapplySeq main toString equals hashCode");
