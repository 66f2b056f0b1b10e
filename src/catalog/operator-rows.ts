/** What a row of the operator tables says, and the helpers that write one. */
import { byWord } from "./words.js";

/** A parameter whose argument travels. */
export interface Shipped {
  /** `either`: a function, where an overload has a value. `elements`: a collection whose elements travel. */
  is: "function" | "value" | "partitioner" | "either" | "elements";
  /** Both count from 0. */
  list: number;
  position: number;
  /** Overloads and Spark versions may name it differently. */
  names: string[];
  /** It is there only in a call with one argument list. */
  isOnlyList?: boolean;
  /** Only the driver calls it. Spark 3.5 ships it all the same, and Spark 4.3 does not. */
  calledByDriver?: boolean;
}

export interface Operator {
  ships: Shipped[];
  /** It fails when a job runs, not at the call, and Spark's closure cleaner does not see the function. */
  deferred?: boolean;
  /** Spark puts the function inside one of its own, so the closure cleaner does not see it. */
  wraps?: boolean;
  /** It ships only under Spark Connect, from the client to the driver. */
  connect?: boolean;
  /** It runs a job before it returns. */
  action?: boolean;
  /** The implicit Ordering travels too: that of the element, of its key, or of the function's result. */
  ordering?: "element" | "key" | "result";
  /** The receiver itself travels. */
  receiver?: boolean;
  /** The arguments are written only into a streaming checkpoint. */
  checkpoint?: boolean;
  /** The function is written only when a query runs it. A query has it as a value, or calls it by name. */
  udf?: "value" | "named";
  /** From this Spark version, values go through `spark.serializer`, so Kryo may carry them. */
  kryoFrom?: number;
  /** The value is one that its author knows to travel. */
  purpose?: "zero" | "broadcast";
  /** Records are brought to the driver, written for other executors, written if the storage level says so, or checkpointed. */
  records?: "gathered" | "shuffled" | "stored" | "checkpointed";
  /** It moves no records of an RDD that has the right partitioner already. */
  byKey?: boolean;
  /** The records of the RDDs among its arguments move too. */
  joins?: boolean;
  /** The first function's results are the records: of the new RDD, or of the shuffle. */
  makes?: "records" | "combiners";
}

/** Whether it marks its receiver, whose records the next job then writes. */
export function isStorage({ records }: Operator): boolean {
  return records === "stored" || records === "checkpointed";
}

function parameter(is: Shipped["is"]): (position: number, ...names: string[]) => Shipped {
  return (position, ...names) => ({ is, list: 0, position, names });
}

export const fn = parameter("function");
export const value = parameter("value");
export const either = parameter("either");
export const elements = parameter("elements");
export const partitioner = (position: number, name = "partitioner"): Shipped =>
  parameter("partitioner")(position, name);
export const inList = (list: number, ...parameters: Shipped[]): Shipped[] =>
  parameters.map((one) => ({ ...one, list }));

/** Parameters of an overload that takes in one list what the others take in several. */
export const inOnlyList = (...parameters: Shipped[]): Shipped[] =>
  parameters.map((one) => ({ ...one, isOnlyList: true }));

export const F = [fn(0, "f")];
export const THEN_F = inList(1, ...F);
export const COMBINE = [
  fn(0, "createCombiner"),
  fn(1, "mergeValue"),
  fn(2, "mergeCombiners", "mergeCombiner"),
  partitioner(3),
];

/** Rows for the Java API. Each does what the Scala method of its name does, with these parameters or the same ones. */
export function javaRows(
  scala: Map<string, Operator>,
  rows: Record<string, Shipped[] | "same">,
): Map<string, Operator> {
  const row = (name: string, ships: Shipped[] | "same"): Operator => {
    const twin = scala.get(name.replace(/To(Pair|Double)$/, "").replace(/^parallelize\w+/, "parallelize"));
    if (!twin) throw new Error(`The Java method ${name} has no Scala twin.`);
    return { ...twin, ships: ships === "same" ? twin.ships : ships, ordering: undefined, wraps: true };
  };
  return new Map([...byWord(rows)].map(([name, ships]) => [name, row(name, ships)]));
}
