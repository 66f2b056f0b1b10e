// Holds the tables of operators and of result types against Spark's own jars. It starts no Spark.
import picomatch from "picomatch";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { KIND_OF_TYPE, SPARK_TYPES } from "#src/catalog/handles.js";
import { canonicalName } from "#src/catalog/names.js";
import { SPARK_OPERATORS, STATIC_OPERATORS } from "#src/catalog/operators.js";
import { SPARK_RESULTS } from "#src/catalog/spark-results.js";
import { words } from "#src/catalog/words.js";
import { linesNamed } from "../support/lines.js";
import { runWithJvm } from "./class-files/needs-jvm.js";
import { ALL_CLASSES, isFunction, mayHoldUserCode, methodsOf } from "./operators/api.js";
import { ON_DRIVER } from "./operators/on-driver.js";

const byId = (tables) =>
  Object.entries(tables).flatMap(([kind, rows]) => [...rows].map(([name, row]) => [`${kind}.${name}`, row]));
const OPERATORS = new Map([...byId(SPARK_OPERATORS), ...STATIC_OPERATORS]);
const RESULTS = new Map(byId(SPARK_RESULTS));
const EXCUSES = Object.values(ON_DRIVER)
  .flatMap(words)
  .map((pattern) => ({ pattern, matches: picomatch(pattern) }));

/** The harness has no jars of MLlib or Kafka. */
const isInOtherJars = (id) => /\.(mllib|kafka)\./.test(id);
const assertNone = (faults) => assert.equal([...new Set(faults)].sort(), []);

/** Spark 2.4's abstract methods have no parameter names, and are checked on the other lines. */
function parametersOf(methods) {
  return methods.flatMap((method) =>
    method.params.flatMap(({ name, type }, at) => (name ? { method, name, type, at, id: `${method.id}:${name}` } : [])),
  );
}

const isExcusedBy = ({ matches }, { id, method }) => matches(id) || matches(method.id);
const rowsFor = ({ method, name }) => OPERATORS.get(method.id)?.ships.filter(({ names }) => names.includes(name)) ?? [];

function isListed(param) {
  const isOrdering = param.type.name === "scala.math.Ordering" && OPERATORS.get(param.method.id)?.ordering;
  return isOrdering || rowsFor(param).length > 0;
}

/**
 * A class file joins a method's lists, so of a later list only the order is known. Java's overloads have one list,
 * but for `fold` and `aggregate`.
 */
function isInPlace(param) {
  const rows = rowsFor(param);
  const isForJava = /\.api\.java\./.test(param.type.name ?? "") && !/^JavaRDD\.(fold|aggregate)$/.test(param.method.id);
  return rows.some(({ list, position }) => (list === 0 ? position === param.at : !isForJava && param.at >= position));
}

function addOperatorTests(line, params) {
  test(`on Spark ${line.spark}, each function or value is shipped by a row or stays on the driver`, () => {
    const candidates = params.filter(({ type }) => mayHoldUserCode(type));
    assert.ok(candidates.length > 400, `only ${candidates.length} parameters were read`);
    const open = candidates.filter((one) => !isListed(one) && !EXCUSES.some((excuse) => isExcusedBy(excuse, one)));
    assertNone(open.map(({ id }) => id));
  });

  test(`on Spark ${line.spark}, each row has its parameter's position`, () => {
    const misplaced = params.filter((one) => mayHoldUserCode(one.type) && rowsFor(one).length > 0 && !isInPlace(one));
    assertNone(misplaced.map(({ id, at }) => `${id} at ${at}`));
  });

  test(`on Spark ${line.spark}, what a row calls a function is one`, () => {
    const isOnlyFunction = (one) => rowsFor(one).length > 0 && rowsFor(one).every(({ is }) => is === "function");
    const others = params.filter((one) => isOnlyFunction(one) && !isFunction(one.type));
    // These also take an object that holds a function.
    assertNone(others.map(({ id }) => id).filter((id) => !/^Registration\.register:|\.udf:|\.clean:/.test(id)));
  });
}

function addTableTests(methods, params) {
  const ids = new Set(methods.map(({ id }) => id));

  test("each operator is a method on some line, and each shipped parameter has one of its names there", () => {
    const named = new Set(params.map(({ id }) => id));
    const own = [...OPERATORS].filter(([id]) => !isInOtherJars(id));
    assertNone(own.map(([id]) => id).filter((id) => !ids.has(id)));
    const nameless = ([id, { ships }]) =>
      ships
        .filter(({ names }) => !names.some((name) => named.has(`${id}:${name}`)))
        .map(({ names }) => `${id}:${names}`);
    assertNone(own.flatMap(nameless));
  });

  test("each entry of the driver's list is needed", () => {
    const unlisted = params.filter((one) => mayHoldUserCode(one.type) && !isListed(one));
    assertNone(
      EXCUSES.filter((excuse) => !unlisted.some((one) => isExcusedBy(excuse, one))).map(({ pattern }) => pattern),
    );
  });

  test("each class that is read is on some line", () => {
    assertNone(ALL_CLASSES.filter((name) => !methods.some(({ owner }) => owner === name)));
  });
}

/** The class that a result's template names, if it names one. */
function classIn(template, kind) {
  const [head] = template.split("[");
  if (head.startsWith("$")) return undefined;
  return SPARK_TYPES[head === "self" ? kind : head] ?? canonicalName(head.includes(".") ? head : `scala.${head}`);
}

function gives({ type, classpath }, wanted) {
  // A generic array, and a type variable, are erased.
  if ("variable" in type || type.name === "java.lang.Object") return true;
  const name = canonicalName(type.name);
  const kind = KIND_OF_TYPE.get(wanted);
  // A row may name the class that is really returned, as for `collectAsMap`.
  const isRelated = classpath.isSubclass(type.name, wanted) || (!kind && classpath.isSubclass(wanted, type.name));
  return name === wanted || (kind && KIND_OF_TYPE.get(name) === kind) || isRelated;
}

function addResultTests(methods) {
  const rows = [...RESULTS].map(([id, template]) => {
    const [kind] = id.split(".");
    return { id, kind, template, wanted: classIn(template, kind), overloads: methods.filter((one) => one.id === id) };
  });

  test("each result type is that of one of the method's overloads", () => {
    const wrong = rows.filter(({ wanted, overloads }) => !overloads.some((one) => !wanted || gives(one, wanted)));
    assertNone(
      wrong.map(({ id, template, overloads }) => `${id}: ${template}, not ${overloads[0]?.type.name ?? "there"}`),
    );
  });

  // A row for one of Spark's own kinds also says that the result of a guess is a guess.
  // Dataset's rows also serve `DataFrame`, an alias that has no class file.
  test("no result type repeats what a signature says", () => {
    const isPlain = ({ template, wanted }) => !/\$|self/.test(template) && !KIND_OF_TYPE.has(wanted);
    const isSigned = ({ kind, wanted, overloads }) =>
      kind !== "Dataset" &&
      overloads.some(({ owner }) => owner === SPARK_TYPES[kind]) &&
      overloads.every(({ type }) => type.name && canonicalName(type.name) === wanted);
    assertNone(rows.filter((row) => isPlain(row) && isSigned(row)).map(({ id }) => id));
  });
}

await runWithJvm("the operator tables", async () => {
  const all = [];
  for (const line of linesNamed("2.11,2.12,2.13")) {
    const { methods, classpath } = await methodsOf(line);
    addOperatorTests(line, parametersOf(methods));
    all.push(...methods.map((method) => ({ ...method, classpath })));
  }
  addTableTests(all, parametersOf(all));
  addResultTests(all);
});
