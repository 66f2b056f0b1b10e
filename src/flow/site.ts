/** A place where a value leaves the driver. */

import type { SparkKind } from "../catalog/handles.js";
import type { Operator, Shipped } from "../catalog/operator-rows.js";
import type { Decl } from "../semantic/declarations.js";
import type { Node } from "../syntax/ast.js";
import type { Closure } from "./closure.js";

/** Something that must hold for Spark to write a value, and that does not hold for sure. */
export type Precondition = { met: "never" } | { met: "possibly"; why: string };

export const NEVER: Precondition = { met: "never" };

export function possibly(why: string): Precondition {
  return { met: "possibly", why };
}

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
  /** Set when the value is an argument of the operator. */
  parameter?: Shipped;
  kind?: SparkKind;
  label: string;
  method: string;
  /** Spark's closure cleaner gets this very function. */
  cleaned: boolean;
  /** With none, the value is written for sure. */
  precondition?(): Precondition | undefined;
  /** For a helper's argument, the site inside the helper. */
  inner?: Site;
}
