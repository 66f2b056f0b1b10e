/** The methods that Spark calls on an instance that it is given, such as an Aggregator, a Partitioner or an RDD. */
import { wordSet } from "./words.js";

/** Every task calls these. */
export const TASK_CALLBACKS = wordSet("apply call compare getPartition reduce process open compute update");

/** Some task may call these. */
export const OCCASIONAL_CALLBACKS = wordSet("zero merge finish close initialize evaluate isDefinedAt onStart onStop");
