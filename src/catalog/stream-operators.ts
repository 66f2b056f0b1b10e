/** The operators of DStreams and of the StreamingContext, in the Scala and the Java API. */
import { COMBINE, either, F, fn, javaRows, type Operator, partitioner, value } from "./operator-rows.js";
import { byWord } from "./words.js";

const CHECKPOINTED = { checkpoint: true, deferred: true } as const;

export const STREAM_OPERATORS = byWord<Operator>({
  "map flatMap filter": { ships: [fn(0, "mapFunc", "flatMapFunc", "filterFunc")] },
  "mapPartitions mapValues flatMapValues": { ships: [fn(0, "mapPartFunc", "mapValuesFunc", "flatMapValuesFunc")] },
  reduce: { ships: [fn(0, "reduceFunc")] },
  reduceByWindow: { ships: [fn(0, "reduceFunc"), either(1, "invReduceFunc")] },
  reduceByKeyAndWindow: {
    ships: [fn(0, "reduceFunc"), either(1, "invReduceFunc"), partitioner(3), partitioner(4), fn(5, "filterFunc")],
  },
  "reduceByKey updateStateByKey": { ships: [fn(0, "reduceFunc", "updateFunc"), partitioner(1)] },
  combineByKey: { ships: COMBINE },
  groupByKey: { ships: [partitioner(0)], deferred: true },
  groupByKeyAndWindow: { ships: [partitioner(2)], deferred: true },
  "join leftOuterJoin rightOuterJoin fullOuterJoin cogroup": { ships: [partitioner(1)], deferred: true },
  "foreachRDD transform": { ships: [fn(0, "foreachFunc", "transformFunc")], ...CHECKPOINTED },
  transformWith: { ships: [fn(1, "transformFunc")], ...CHECKPOINTED },
});

export const JAVA_STREAM_OPERATORS = javaRows(STREAM_OPERATORS, {
  "map mapToPair flatMap flatMapToPair mapPartitions mapPartitionsToPair mapValues flatMapValues filter reduce": F,
  reduceByKey: [fn(0, "func"), partitioner(1)],
  [`reduceByWindow reduceByKeyAndWindow updateStateByKey combineByKey groupByKey groupByKeyAndWindow join leftOuterJoin
    rightOuterJoin fullOuterJoin cogroup foreachRDD transform transformToPair transformWith transformWithToPair`]:
    "same",
});

export const STREAMING_CONTEXT_OPERATORS = byWord<Operator>({
  transform: { ships: [fn(1, "transformFunc")] },
  receiverStream: { ships: [value(0, "receiver")], deferred: true },
  socketStream: { ships: [fn(2, "converter")], deferred: true },
  fileStream: { ships: [fn(1, "filter")], ...CHECKPOINTED },
});

export const JAVA_STREAMING_CONTEXT_OPERATORS = javaRows(STREAMING_CONTEXT_OPERATORS, {
  "transform transformToPair receiverStream socketStream": "same",
  fileStream: [fn(4, "filter")],
});
