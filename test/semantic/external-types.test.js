import { test } from "uvu";
import * as assert from "uvu/assert";
import { Project } from "#src/project/project.js";
import { typeOfDecl } from "#src/semantic/typing.js";
import { nodesIn } from "#src/syntax/tree.js";

function spell(type) {
  const name = type.name?.split(".").at(-1) ?? "?";
  return type.args?.length ? `${name}[${type.args.map(spell)}]` : name;
}

/** The type of `it`. */
function typeIn(code) {
  const text = `import java.util._, java.net._, org.apache.spark.rdd._\nobject A { ${code} }`;
  const project = Project.of(
    [{ path: "A.scala", text, module: { root: ".", scalaVersions: ["2.12"], sparkVersion: "3.5" } }],
    {},
  );
  const it = nodesIn(project.file("A.scala")).find(({ kind, name }) => name === "it" && kind !== "name");
  return spell(typeOfDecl(project, it));
}

for (const [what, code, type] of [
  ["a constant", "val it = HttpURLConnection.HTTP_OK", "Int"],
  ["a static that is imported", "import java.nio.charset.StandardCharsets._; val it = UTF_8", "Charset"],
  ["a builder chain", 'val it = new Locale.Builder().setLanguage("en").build()', "Locale"],
  ["a class's type argument", "def f(o: Optional[URI]) = { val it = o.get }", "URI"],
  ["a method's type argument", 'val it = Optional.of(new URI("a"))', "Optional[URI]"],
  ["an overload, by its argument", "val it = java.lang.Math.abs(1L)", "Long"],
  ["a path from a top-level package", 'val it = okhttp3.HttpUrl.parse("a")', "HttpUrl"],
  ["a member of an alias", "def f(d: org.apache.spark.sql.DataFrame) = { val it = d.storageLevel }", "StorageLevel"],
  ["an inherited member", "class B extends Random { val it = doubles() }", "DoubleStream"],
  ["a companion's apply", "val it = org.apache.spark.streaming.Seconds(5)", "Duration"],
  [
    "the records of a subclass of RDD",
    "def f(r: ShuffledRDD[URI, Locale, Currency]) = { val it = r.first }",
    "Tuple[URI,Currency]",
  ],
  [
    "a callback's parameter",
    "def f(c: org.apache.spark.TaskContext) = c.addTaskCompletionListener[Unit](it => ())",
    "TaskContext",
  ],
]) {
  test(what, () => assert.is(typeIn(code), type));
}

test.run();
