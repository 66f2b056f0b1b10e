/** A place where a value leaves the driver. */

import type { SparkKind } from "../catalog/handles.js";
import type { Operator } from "../catalog/operators.js";
import type { Decl } from "../semantic/declarations.js";
import type { Node } from "../syntax/ast.js";
import type { Closure } from "./closure.js";

/** `undefined` when it is written for sure, `never` when it is not, or the reason for doubt. */
export type Precondition = undefined | "never" | { doubt: string };

export interface Site {
  /** The call, `new` or `for`. */
  call: Node;
  /** What is shipped, as it is written there. Findings point at it. */
  value: Node;
  /** Set when the value is a function made on the spot. */
  closure?: Closure;
  /** Set when the value is an implicit Ordering, which is not written. */
  implicit?: Decl;
  /** Set when the value is an RDD whose records are written, and only their type is known. */
  isRdd?: boolean;
  role: "function" | "value" | "elements" | "result";
  operator: Operator;
  kind?: SparkKind;
  label: string;
  method: string;
  /** Spark's closure cleaner gets this very function. */
  cleaned: boolean;
  precondition(): Precondition;
  /** For a helper's argument, the site inside the helper. */
  inner?: Site;
}
