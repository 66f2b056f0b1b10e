/** The implicit values that common library methods take, by the simple name of their type. */
import { byWord, wordSet } from "./words.js";

/**
 * `of` is what the type's argument is: the receiver's element, the function's result, the call's own element,
 * the written type argument, or the value that is given or called on.
 */
export interface Wanted {
  type: string;
  of?: "element" | "result" | "made" | "written" | "given";
  /** For a common name: it is meant only as a static call, in a file that names this package. */
  library?: string;
}

export const IMPLICITS_WANTED = byWord<Wanted>({
  "extract extractOpt extractOrElse decompose": { type: "Formats" },
  "write writePretty read render": { type: "Formats", library: "json4s" },
  "sorted max min maxOption minOption": { type: "Ordering", of: "element" },
  "sortBy maxBy minBy": { type: "Ordering", of: "result" },
  "sum product": { type: "Numeric", of: "element" },
  toArray: { type: "ClassTag", of: "element" },
  "Array fill ofDim tabulate empty classTag": { type: "ClassTag", of: "made" },
  "typeTag typeOf": { type: "TypeTag", of: "made" },
  manifest: { type: "Manifest", of: "made" },
  "Future onComplete": { type: "ExecutionContext" },
  "fromFile fromInputStream fromURL fromBytes": { type: "Codec" },
  convertTo: { type: "JsonFormat" },
  "as asOpt validate validateOpt fromJson decode": { type: "JsonReader", of: "written" },
  "toJson asJson": { type: "JsonWriter", of: "given" },
});

export const TAKES_MANIFEST = wordSet("extract extractOpt extractOrElse read readValue");

/** A value of the type on the left also serves for those on the right. */
export const IMPLICIT_SUPERTYPES = byWord({
  DefaultFormats: ["Formats"],
  "Numeric Integral Fractional": ["Numeric", "Ordering"],
  Manifest: ["ClassTag"],
  "JsonFormat RootJsonFormat": ["JsonFormat", "JsonWriter"],
  "Format OFormat": ["JsonReader", "JsonWriter"],
  "Reads Decoder": ["JsonReader"],
  "Writes OWrites": ["JsonWriter"],
  "ExecutionContextExecutor ExecutionContextExecutorService": ["ExecutionContext"],
});

/** What gives an operator its meaning on a value whose type is a type parameter. */
export const OPERATOR_EVIDENCE = byWord({
  "+ - * / unary_- abs toInt toLong toDouble toFloat": "Numeric",
  "< > <= >= min max": "Ordering",
});

/** Test suites that have, as members, the conversions behind `x shouldBe y`. */
export const MATCHER_SUITES = /^org\.scalatest\..*Matchers$|^Matchers$/;

export const TAKES_PARTIAL_FUNCTION = wordSet("collect collectFirst recover recoverWith orElse");
