import fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { CATALOG_FILE } from "#src/jvm/read/catalog.js";
import { after, CATALOG, call, classFile, factory, field, given, make, open, saved, told, zipOf } from "./support.js";

const { classpath } = open([]);
const on = (catalog) => open([], { catalog }).classpath;
const membersOf = (name, member) => classpath.classNamed(name).members.filter((one) => one.name === member);
const FORMATTER = factory("java.time.format.DateTimeFormatter", "ofPattern", "yyyy");
const LIST = make("java.util.ArrayList");

const VERDICTS = [
  [make("java.lang.Object"), "no: Object"],
  [make("java.util.Random", 1), "likely-yes"],
  [FORMATTER, "no: DateTimeFormatter"],
  [field("java.time.format.DateTimeFormatter", "ISO_DATE"), "no: DateTimeFormatter"],
  [factory("java.util.Optional", "of", "x"), "no: Optional"],
  [field("java.util.concurrent.TimeUnit", "DAYS"), "yes"],
  [LIST, "yes"],
  [after(LIST, "add", FORMATTER), "no: element DateTimeFormatter"],
  [after(after(LIST, "add", FORMATTER), "clear"), "likely-no (on-some-paths): element DateTimeFormatter"],
  [factory("java.util.Arrays", "asList", "x", FORMATTER), "no: .a element DateTimeFormatter"],
  [factory("java.util.Collections", "singletonList", FORMATTER), "no: .element DateTimeFormatter"],
  [make("org.apache.hadoop.conf.Configuration"), "no: Configuration"],
  [make("org.apache.spark.mllib.evaluation.MulticlassMetrics", given("yes")), "no: MulticlassMetrics"],
  [factory("org.apache.spark.sql.SparkSession", "builder"), "no: Builder"],
  [{ op: "object", class: "scala.None" }, "yes"],
  [factory("scala.Some", "apply", FORMATTER), "no: .value DateTimeFormatter"],
  [call(make("com.google.gson.GsonBuilder"), "create"), "no: Gson"],
  [
    factory("org.joda.time.format.DateTimeFormat", "forPattern", "yyyy"),
    "likely-no (on-some-paths): DateTimeFormatter",
  ],
  [make("no.such.Class"), "unknown"],
  [factory("java.lang.String", "noSuchMethod"), "unknown"],
];
for (const [expression, expected] of VERDICTS) {
  test(`${JSON.stringify(expression).slice(0, 100)} is ${expected}`, () =>
    assert.is(told(classpath.judge(expression)), expected));
}

test("judges declared types", () => {
  const expected = {
    "scala.Int": "yes",
    "java.lang.Integer": "yes",
    "java.util.Map": "unknown",
    "java.lang.Object": "unknown",
    "com.typesafe.config.Config": "unknown",
    "org.apache.spark.SparkContext": "likely-no (no-serializable-implementation): SparkContext",
    "org.apache.spark.sql.types.StructType": "likely-yes",
  };
  for (const [type, verdict] of Object.entries(expected)) assert.is(told(classpath.judgeType(type)), verdict, type);
});

test("gives generic signatures and parameter names", () => {
  const [map] = membersOf("org.apache.spark.rdd.RDD", "map");
  assert.equal(map.params[0], {
    name: "f",
    type: { name: "scala.Function1", args: [{ variable: "T" }, { variable: "U" }] },
  });
  assert.equal(map.type, { name: "org.apache.spark.rdd.RDD", args: [{ variable: "U" }] });
  assert.equal(membersOf("org.apache.spark.rdd.RDD", "count")[0].type, { name: "scala.Long", args: [] });
});

test("merges an object with its class, and decodes operators", () => {
  assert.equal(
    membersOf("org.apache.spark.sql.SparkSession", "builder").map(({ isStatic }) => isStatic),
    [true],
  );
  assert.is(classpath.classNamed("org.apache.spark.sql.functions").form, "object");
  assert.is(membersOf("org.apache.spark.sql.Column", "===").length, 1);
  assert.ok(membersOf("scala.math.package", "sqrt")[0].isStatic);
});

test("tells constants from other static fields", () => {
  assert.ok(classpath.isConstant("java.net.HttpURLConnection", "HTTP_OK"));
  assert.not(classpath.isConstant("java.io.File", "separator"));
});

test("holds each line of Spark and of Hadoop", () => {
  const artifacts = (catalog) =>
    ["scala.Option", "org.apache.spark.graphx.Graph", "org.apache.hadoop.fs.Path"].map(
      (name) => on(catalog).classNamed(name).origin.artifact,
    );
  assert.match(artifacts({ scala: "2.11", spark: 204 }).join(), /library 2\.11.*graphx 2\.4.*common 2\./);
  assert.match(artifacts({ scala: "2.12", spark: 300 }).join(), /library 2\.12.*graphx 3\.5.*common 2\./);
  assert.match(artifacts({ scala: "2.12", spark: 301 }).join(), /library 2\.12.*graphx 3\.5.*common 3\./);
  assert.match(artifacts({ scala: "3", spark: 403 }).join(), /library 2\.13.*graphx 4\..*common 3\./);
  const pathIsSerializable = (hadoop) =>
    on({ ...CATALOG, hadoop }).isSubclass("org.apache.hadoop.fs.Path", "java.io.Serializable");
  assert.equal([2, 3].map(pathIsSerializable), [false, true]);
});

test("a library is exact only if the build asks for the catalog's version", () => {
  const inexactWith = (version) =>
    on({ ...CATALOG, versions: new Map([["gson", version]]) }).judge(make("com.google.gson.Gson")).inexact;
  assert.equal(inexactWith("2.8.0"), ["gson 2.10.1"]);
  assert.equal(inexactWith("2.10.1"), []);
});

test("a jar comes before the catalog", () => {
  const own = classFile("com/google/gson/Gson", { interfaces: ["java/io/Serializable"] });
  const jar = saved("gson.jar", zipOf({ "com/google/gson/Gson.class": own }));
  assert.is(told(open([jar]).classpath.judgeType("com.google.gson.Gson")), "yes");
});

test("lists packages", () => {
  const { classes, packages } = classpath.packageContents("org.apache.spark.sql");
  assert.ok(["Dataset", "functions"].every((name) => classes.includes(name)) && packages.includes("types"));
  assert.equal(["org", "org.apache.spark.ml", "org.apache.sparkle"].map(classpath.hasPackage), [true, true, false]);
});

test("is at most 6 MB", () => assert.ok(fs.statSync(CATALOG_FILE).size <= 6e6));

test.run();
