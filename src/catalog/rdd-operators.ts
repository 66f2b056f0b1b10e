/** The operators of RDDs and of the SparkContext, in the Scala and the Java API. */
import {
  COMBINE,
  either,
  elements,
  F,
  fn,
  inList,
  inOnlyList,
  javaRows,
  type Operator,
  partitioner,
  THEN_F,
  value,
} from "./operator-rows.js";
import { byWord } from "./words.js";

const ZERO = value(0, "zeroValue");
const SEQ_OP = fn(0, "seqOp");
const COMB_OP = fn(1, "combOp");
const SHUFFLE = { records: "shuffled", deferred: true } as const;
const GATHER = { records: "gathered", action: true } as const;
const FOLD_BY_KEY = { purpose: "zero", kryoFrom: 300 } as const;

export const RDD_OPERATORS = byWord<Operator>({
  "map mapValues": { ships: F, makes: "records" },
  filter: { ships: [fn(0, "f", "pred")] },
  [`flatMap mapPartitions mapPartitionsWithIndex keyBy
    foreachAsync foreachPartitionAsync flatMapValues`]: { ships: F },
  mapPartitionsWithInputSplit: { ships: F, deferred: true },
  "foreach foreachPartition": { ships: F, action: true },
  "reduce treeReduce reduceByKeyLocally": { ships: [fn(0, "f", "func")], ...GATHER },
  collect: { ships: F, records: "gathered" },
  "take first takeSample countByValue collectAsMap toLocalIterator": { ships: [], records: "gathered" },
  saveAsObjectFile: { ships: [], records: "shuffled", action: true },
  groupBy: { ships: [...F, partitioner(1, "p")], records: "shuffled" },
  sortBy: { ships: [...F, ...inList(1, value(0, "ord"))], ordering: "result", records: "shuffled" },
  pipe: { ships: [fn(2, "printPipeContext"), fn(3, "printRDDElement")] },
  fold: { ships: [ZERO, ...inList(1, fn(0, "op"))], purpose: "zero", action: true },
  aggregate: {
    ships: [ZERO, ...inList(1, SEQ_OP, { ...COMB_OP, calledByDriver: true })],
    purpose: "zero",
    action: true,
  },
  treeAggregate: {
    ships: [ZERO, ...inList(1, SEQ_OP, COMB_OP), ...inOnlyList(fn(1, "seqOp"), fn(2, "combOp"))],
    purpose: "zero",
    action: true,
  },
  "top takeOrdered max min": { ships: inList(1, value(0, "ord")), ordering: "element", ...GATHER },
  mapPartitionsWithEvaluator: { ships: [value(0, "evaluatorFactory")], deferred: true },
  zipPartitionsWithEvaluator: { ships: [value(1, "evaluatorFactory")], deferred: true },
  reduceByKey: { ships: [either(0, "func"), either(1, "func"), partitioner(0)], records: "shuffled", byKey: true },
  combineByKey: { ships: COMBINE, makes: "combiners" },
  combineByKeyWithClassTag: { ships: COMBINE },
  aggregateByKey: { ships: [ZERO, partitioner(1), ...inList(1, SEQ_OP, COMB_OP)], ...FOLD_BY_KEY },
  foldByKey: { ships: [ZERO, partitioner(1), ...inList(1, fn(0, "func"))], ...FOLD_BY_KEY },
  lookup: { ships: [value(0, "key")], action: true },
  countApproxDistinctByKey: { ships: [partitioner(1), partitioner(2)], deferred: true },
  coalesce: { ships: [value(2, "partitionCoalescer")], deferred: true },
  setKeyOrdering: { ships: [value(0, "keyOrdering")], deferred: true },
  setAggregator: { ships: [value(0, "aggregator")], deferred: true },
  "sampleByKey sampleByKeyExact": { ships: [value(1, "fractions")] },
  "partitionBy groupByKey": { ships: [partitioner(0)], ...SHUFFLE, byKey: true },
  "repartition distinct": { ships: [], ...SHUFFLE },
  persist: { ships: [], records: "stored", deferred: true },
  checkpoint: { ships: [], records: "checkpointed", deferred: true },
  "join leftOuterJoin rightOuterJoin fullOuterJoin": { ships: [partitioner(1)], ...SHUFFLE, byKey: true, joins: true },
  subtractByKey: { ships: [partitioner(1, "p")], ...SHUFFLE, byKey: true },
  subtract: { ships: [partitioner(1, "p")], ...SHUFFLE },
  intersection: { ships: [partitioner(1)], ...SHUFFLE },
  cogroup: { ships: [partitioner(1), partitioner(2), partitioner(3)], ...SHUFFLE, byKey: true, joins: true },
  groupWith: { ships: [], ...SHUFFLE, byKey: true, joins: true },
  sortByKey: { ships: [], ordering: "key", ...SHUFFLE },
  filterByRange: { ships: [value(0, "lower"), value(1, "upper")], ordering: "key", deferred: true },
  repartitionAndSortWithinPartitions: { ships: [partitioner(0)], ordering: "key", ...SHUFFLE },
  "zipPartitions leftJoin innerJoin leftZipJoin innerZipJoin": { ships: THEN_F },
  aggregateUsingIndex: { ships: [fn(1, "reduceFunc")] },
});

export const JAVA_RDD_OPERATORS = javaRows(RDD_OPERATORS, {
  [`map mapToPair mapToDouble flatMap flatMapToPair flatMapToDouble mapPartitions mapPartitionsToPair mapPartitionsToDouble
    mapPartitionsWithIndex mapPartitionsWithInputSplit mapValues flatMapValues filter keyBy groupBy sortBy foreach
    foreachPartition foreachAsync foreachPartitionAsync`]: F,
  [`reduce treeReduce aggregate reduceByKeyLocally reduceByKey combineByKey take first takeSample countByValue collectAsMap
    toLocalIterator saveAsObjectFile lookup sampleByKey sampleByKeyExact partitionBy groupByKey repartition distinct persist
    checkpoint join leftOuterJoin rightOuterJoin fullOuterJoin cogroup groupWith subtract subtractByKey
    countApproxDistinctByKey`]: "same",
  "collect intersection": [],
  zipPartitions: [fn(1, "f")],
  fold: [ZERO, ...THEN_F],
  treeAggregate: [ZERO, fn(1, "seqOp"), fn(2, "combOp")],
  aggregateByKey: [ZERO, either(1, "seqFunc"), either(2, "seqFunc", "combFunc"), fn(3, "combFunc"), partitioner(1)],
  foldByKey: [ZERO, either(1, "func"), fn(2, "func"), partitioner(1)],
  "max min sortByKey": [value(0, "comp")],
  "top takeOrdered": [value(1, "comp")],
  repartitionAndSortWithinPartitions: [partitioner(0), value(1, "comp")],
  filterByRange: [value(0, "comp", "lower"), value(1, "lower", "upper"), value(2, "upper")],
});

export const CONTEXT_OPERATORS = byWord<Operator>({
  "runJob runApproximateJob": { ships: [fn(1, "func", "processPartition")], action: true },
  submitJob: { ships: [fn(1, "processPartition")] },
  clean: { ships: F },
  broadcast: { ships: [value(0, "value")], purpose: "broadcast", kryoFrom: 0 },
  "parallelize makeRDD": { ships: [elements(0, "seq")], kryoFrom: 0, deferred: true },
});

export const JAVA_CONTEXT_OPERATORS = javaRows(CONTEXT_OPERATORS, {
  broadcast: "same",
  "parallelize parallelizePairs": [elements(0, "list")],
});
