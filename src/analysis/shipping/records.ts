/** The records that `collect` and its like bring to the driver, or that a shuffle writes. */

import { type OperatorCall, operatorCallAt } from "../../flow/operator-calls.js";
import type { Project } from "../../project/project.js";
import { callOf } from "../../semantic/calls.js";
import { initializerOf, isVar } from "../../semantic/declarations.js";
import { sparkKind } from "../../semantic/library-calls.js";
import { resolveReference, typeOf } from "../../semantic/typing.js";
import type { Expr } from "../../syntax/ast.js";
import { resultOf, textOf } from "../../syntax/tree.js";

export interface Records {
  value: Expr;
  isRdd: boolean;
}

/** The call that makes an RDD, also through a local val. */
function sourceOf(project: Project, rdd: Expr): Expr {
  const value = resultOf(rdd);
  const local = value.kind === "name" ? resolveReference(project, value).local : undefined;
  const defined = local?.kind === "binding" && !isVar(local) ? initializerOf(local) : undefined;
  return defined && defined.end <= value.start ? resultOf(defined) : value;
}

/** The expression that makes each record, if the RDD comes straight from `map`, and otherwise the RDD itself. */
function recordsOf(project: Project, rdd: Expr): Records[] {
  const made = sourceOf(project, rdd);
  // What is given to `parallelize` is judged there.
  if (/^(parallelize|makeRDD)$/.test(callOf(made).name)) return [];
  const source = operatorCallAt(project, made)?.call;
  const given = source?.name === "map" || source?.name === "mapValues" ? source.argLists[0]?.[0] : undefined;
  const mapper = given && resultOf(given);
  return [mapper?.kind === "lambda" ? { value: resultOf(mapper.body), isRdd: false } : { value: rdd, isRdd: true }];
}

/** These move nothing if the RDD has the right partitioner already. */
const BY_KEY = /[jJ]oin$|ByKey$|^partitionBy$/;
const KEEPS_PARTITIONER = /^(mapValues|flatMapValues|filter|cache|persist|setName)$/;
const HAS_NO_PARTITIONER = /^(map|flatMap|keyBy|zip\w*|parallelize|makeRDD|\w+File|(newAPIH|h)adoopRDD|createRDD)$/;

function isUnpartitioned(project: Project, rdd: Expr): boolean {
  const { name, receiver } = callOf(sourceOf(project, rdd));
  return receiver && KEEPS_PARTITIONER.test(name) ? isUnpartitioned(project, receiver) : HAS_NO_PARTITIONER.test(name);
}

export function movedRecords(project: Project, { call, operator, kind }: OperatorCall): Records[] {
  const [argument] = call.argLists[0] ?? [];
  const combiner = call.name === "combineByKey" && argument ? resultOf(argument) : undefined;
  // The combiners are shuffled, unless a fifth argument says not to combine before the shuffle.
  const isCombinedFirst = call.receiver && call.argLists.flat().length <= 4 && kind === "RDD";
  if (combiner?.kind === "lambda" && isCombinedFirst && isUnpartitioned(project, call.receiver as Expr))
    return [{ value: resultOf(combiner.body), isRdd: false }];
  const isPartialMap = call.name === "collect" && argument !== undefined;
  const staysInMemory = call.name === "persist" && !(argument && /_SER|DISK_ONLY|OFF_HEAP/.test(textOf(argument)));
  if (!call.receiver || !(operator.gathers || operator.shuffles) || isPartialMap || staysInMemory) return [];
  const isJoined = /[jJ]oin$/.test(call.name) && argument && sparkKind(project, typeOf(project, argument)) === "RDD";
  const isByKey = operator.shuffles && BY_KEY.test(call.name);
  return [call.receiver, ...(isJoined ? [argument] : [])]
    .filter((rdd) => !isByKey || isUnpartitioned(project, rdd))
    .flatMap((rdd) => recordsOf(project, rdd));
}
