import { test } from "uvu";
import * as assert from "uvu/assert";
import { rebuildingOf } from "#src/fix/safety/rebuilding.js";
import { fallbackRisk } from "#src/flow/handlers.js";
import { setupOf } from "#src/flow/rebuildable-values.js";
import { configuringCalls } from "#src/flow/settings.js";
import { filesAround } from "#src/semantic/references.js";
import { scala } from "./support.js";

test("a comment does not give a formatter a Locale", () => {
  const isRefused = (rest) => {
    const { project, decl } = scala(`import java.util.Locale
      object A { Locale.setDefault(Locale.US); val format = new java.text.SimpleDateFormat("MMM"${rest}) }`);
    return "reason" in rebuildingOf(project, decl("format"));
  };
  assert.equal(["", " /* Locale.US */", ", Locale.US"].map(isRefused), [true, true, false]);
});

test("only its transformation says that a Cipher draws no vector", () => {
  const isSetUp = (args) => {
    const { project, decl } = scala(
      `class A { val cipher = javax.crypto.Cipher.getInstance(${args}); cipher.init(1, key) }`,
    );
    return setupOf(project, decl("cipher")).length === 1;
  };
  assert.equal(['"AES"', '"AES/ECB/NoPadding"'].map(isSetUp), [true, true]);
  assert.equal(['"AES/CBC/NoPadding" /* not "AES" */', '"AES/CBC/NoPadding", "BC"'].map(isSetUp), [false, false]);
});

test("a comment in a guard does not make it catch Spark's failure", () => {
  const hasFallback = (guard) => {
    const { project, probe } = scala(`object A { def f = try probe(1) catch { case e: Exception if ${guard} => 0 } }`);
    return fallbackRisk(project, probe()) !== undefined;
  };
  assert.ok(hasFallback('e.getMessage.contains("not serializable")'));
  assert.not.ok(hasFallback('e.getMessage.contains(/* not serializable */ "timeout")'));
});

test("a file that names a class in a comment is not around it", () => {
  const count = (use) => {
    const { project, decl } = scala("class Scale", `object B { val x = ${use} }`);
    return filesAround(project, decl("Scale")).length;
  };
  assert.equal(["new Scale", "1 /* new Scale */"].map(count), [2, 1]);
});

test("a comment does not decide whose settings are searched", () => {
  const count = (comment) => {
    const { project } = scala(`object A { def f(s: org.apache.hadoop.mapred.JobConf) = s.set("a", "b") } ${comment}`);
    return configuringCalls(project, "org.apache.hadoop.conf.Configuration").length;
  };
  assert.equal(["", "// conf"].map(count), [1, 1]);
});

test.run();
