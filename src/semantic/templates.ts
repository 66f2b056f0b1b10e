/**
 * The notation for types in the tables of `src/catalog`, such as `RDD[Tuple[$k,$r]]`.
 *
 * `self` is the receiver and `$c` its class; `$0`, `$1` and so on are its type arguments, `$e` its element, `$E` the element of that,
 * and `$k` and `$v` the key and value of its element. `$a` is the first argument, `$r` the result of the function argument,
 * and `$A` and `$R` are their elements. `$z` is the last argument, and `$t` the written type argument. `?` is unknown.
 */

import { SPARK_TYPES, type SparkKind } from "../catalog/handles.js";
import { canonicalName } from "../catalog/names.js";
import { lazily } from "../core/memo.js";
import type { Module } from "../core/source.js";
import { elementOf, libraryName, type Type, typeArg, UNKNOWN } from "./types.js";

export interface Operands {
  receiver: Type;
  firstArgument(): Type;
  lastArgument(): Type;
  functionResult(): Type;
  typeArgument(): Type;
}

const VARIABLES: Record<string, (operands: Operands) => Type> = {
  "?": () => UNKNOWN,
  self: ({ receiver }) => receiver,
  $e: ({ receiver }) => elementOf(receiver),
  $E: ({ receiver }) => elementOf(elementOf(receiver)),
  $k: ({ receiver }) => typeArg(elementOf(receiver), 0),
  $v: ({ receiver }) => typeArg(elementOf(receiver), 1),
  $a: (operands) => operands.firstArgument(),
  $A: (operands) => elementOf(operands.firstArgument()),
  $z: (operands) => operands.lastArgument(),
  $r: (operands) => operands.functionResult(),
  $R: (operands) => elementOf(operands.functionResult()),
  $t: (operands) => operands.typeArgument(),
};

/** Type arguments are worked out only when asked for: most are never needed, and they can lead into other files. */
export function withLazyArgs(
  name: string,
  compute: () => Type[],
  { guessed, home }: { guessed?: boolean; home?: Module } = {},
): Type {
  const args = lazily(compute);
  return {
    is: "library",
    name,
    guessed,
    home,
    get args(): Type[] {
      return args();
    },
  };
}

function splitArguments(text: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const char of text) {
    depth += Number(char === "[") - Number(char === "]");
    if (char === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += char;
  }
  return parts;
}

export function instantiate(template: string, operands: Operands): Type {
  const variable = VARIABLES[template];
  if (variable) return variable(operands);
  if (/^\$\d+$/.test(template)) return typeArg(operands.receiver, Number(template.slice(1)));
  const open = template.indexOf("[");
  const head = open < 0 ? template : template.slice(0, open);
  const { receiver } = operands;
  const named = SPARK_TYPES[head as SparkKind] ?? (head.includes(".") ? head : canonicalName(`scala.${head}`));
  const args = (): Type[] =>
    open < 0 ? [] : splitArguments(template.slice(open + 1, -1)).map((arg) => instantiate(arg, operands));
  return withLazyArgs(head === "$c" ? libraryName(receiver) : named, args, {
    guessed: receiver.is === "library" && receiver.guessed,
  });
}
