// The rules, on small classes that are compiled here. A JVM confirms each expected verdict.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { after, call, factory, field, given, HOME, make, mutationsOf, open, told } from "../jvm/support.js";
import { runWithJvm } from "./class-files/needs-jvm.js";
import { jdkTool } from "./harness/jvm.js";

const CLASSES = path.join(HOME, "classes");
const PARSER = make("lib.Lib.Parser");

const CASES = {
  held: "no: .item Parser",
  empty: "yes",
  cleared: "yes",
  shared: "no: Parser",
  replaceable: "unknown",
  enumConstant: "yes",
  optionOn: "no: .parser Parser",
  optionOff: "yes",
  optionUnknown: "likely-no (may-be-null): .parser Parser",
  either: "unknown",
  transientField: "yes",
  plainParent: "yes",
  replaced: "yes",
  restoring: "yes",
  writing: "no: written Parser",
  refusing: "likely-no (hook-throws): Refusing",
  external: "yes",
  registry: "no: element Parser",
  overwritten: "yes",
  removed: "likely-no (on-some-paths): element Parser",
  inner: "no: .this$0 Lib",
  array: "no: element Parser",
  filled: "likely-no (on-some-paths): element Parser",
  lambda: "no: Supplier",
  capturing: "no: captured Parser",
  supplied: "no: Parser",
  cycle: "yes",
  caught: "unknown",
  lateInLoop: "unknown",
  noRounds: "likely-no (may-be-empty): element Parser",
  calledBack: "likely-no (on-some-paths): .item Parser",
  iterated: "likely-no (on-some-paths): .item Parser",
  wandering: "no: Parser",
};

function addCases(classpath) {
  const names = Object.keys(CASES);
  const fates = execFileSync(jdkTool("java"), ["-cp", CLASSES, "lib.Lib", ...names], { encoding: "utf8" }).split(/\s+/);
  for (const [at, name] of names.entries()) {
    test(`${name} is ${CASES[name]}`, () => {
      const answer = classpath.judge(factory("lib.Lib", name));
      assert.is(told(answer), CASES[name]);
      if (["yes", "no"].includes(answer.verdict.serializes)) assert.is(answer.verdict.serializes, fates[at]);
    });
  }

  test("no answer depends on the order of questions", () => {
    const ask = (other) => (name) => other.judge(factory("lib.Lib", name));
    assert.equal(
      names
        .toReversed()
        .map(ask(open([CLASSES]).classpath))
        .reverse(),
      names.map(ask(classpath)),
    );
  });
}

function addExpressions(classpath) {
  const verdict = (expression) => told(classpath.judge(expression));

  test("follows a builder, and names each class on the path with its artifact", () => {
    const parser = { class: "lib.Lib.Parser", artifact: "lib 1.0" };
    assert.equal(classpath.judge(call(call(make("lib.Lib.Builder"), "with", PARSER), "build")), {
      verdict: { serializes: "no", culprit: { ...parser, path: [{ via: "field", field: "item", ...parser }] } },
      kept: [],
      exactClass: "lib.Lib.Box",
      inexact: [],
    });
    assert.is(verdict(call(make("lib.Lib.Builder"), "build")), "yes");
  });

  test("takes later calls into account", () => {
    assert.is(verdict(after(make("lib.Lib.Box"), "set", PARSER)), "no: .item Parser");
    assert.is(verdict(after(make("lib.Lib.Box", PARSER), "set", "text")), "yes");
    assert.match(verdict(after(make("lib.Lib.Box", PARSER), "addedByAnImplicit")), /^likely-no/);
  });

  test("tells which tagged values are kept", () => {
    const { kept } = classpath.judge(make("lib.Lib.Box", given("unknown", { tag: 7 })));
    assert.equal(
      kept.map(({ tag, path, surely }) => [tag, path[0].field, surely]),
      [[7, "item", true]],
    );
    assert.is(classpath.judge(make("lib.Lib.Box", given("no", { tag: 7 }))).verdict.culprit.tag, 7);
    assert.equal(classpath.judge(after(make("lib.Lib.Box", given("no", { tag: 7 })), "set", null)).kept, []);
  });

  test("picks an overload by the types that are known, and merges the rest", () => {
    const of = (argument) => verdict(factory("lib.Lib.Overloads", "of", argument));
    assert.equal(["text", 1, PARSER, given("yes")].map(of), ["yes", "no: Parser", "no: PlainCodec", "unknown"]);
  });

  test("judges a declared type", () => {
    const types = ["Parser", "Single", "Codec", "Shape", "Square", "Mode"];
    assert.equal(
      types.map((type) => told(classpath.judgeType(`lib.Lib.${type}`))),
      ["no: Parser", "no: Single", "likely-no (no-serializable-implementation): Codec", "unknown", "likely-yes", "yes"],
    );
  });

  test("judges a parent", () => {
    const parent = (name, args) => {
      const answer = classpath.judgeParent(`lib.Lib.${name}`, args);
      return [told(answer), answer.isSerializable, answer.hasNoArgConstructor, answer.controlsWriting];
    };
    assert.equal(parent("Base", [given("yes")]), ["no: .parser Parser", true, false, false]);
    assert.equal(parent("PlainBase"), ["yes", false, true, false]);
    assert.equal(parent("Replaced"), ["yes", true, true, true]);
  });

  test("tells a constant from a static field", () => {
    assert.equal(
      ["LIMIT", "SHARED"].map((name) => classpath.isConstant("lib.Lib", name)),
      [true, false],
    );
    assert.is(verdict(field("lib.Lib", "SHARED")), "no: Parser");
  });

  test("gives a method's symbol", () => {
    const type = (name, ...args) => ({ name, args });
    assert.equal(
      classpath.classNamed("lib.Lib.Box").members.find(({ name }) => name === "pair"),
      {
        kind: "method",
        name: "pair",
        isStatic: true,
        typeParams: ["U"],
        params: [
          { name: "from", type: type("java.util.List", { variable: "U" }) },
          { name: "at", type: type("scala.Long") },
          { name: "tags", type: type("java.lang.String"), repeated: true },
        ],
        type: type("java.util.Map.Entry", { variable: "U" }, type("scala.Array", type("scala.Int"))),
      },
    );
  });
}

function addFuzzing() {
  test("no mutation of a class file makes a question throw", () => {
    const copy = path.join(HOME, "mutated");
    fs.cpSync(CLASSES, copy, { recursive: true });
    const names = Object.keys(CASES).filter((name) => name !== "wandering");
    const outcomes = new Set();
    for (const [seed, name] of ["Lib", "Lib$Box", "Lib$Restoring", "Lib$Registry"].entries()) {
      const file = path.join(copy, `lib/${name}.class`);
      const original = fs.readFileSync(file);
      for (const bytes of mutationsOf(original, seed, 150)) {
        fs.writeFileSync(file, bytes);
        const { classpath, notices } = open([copy]);
        for (const method of names) classpath.judge(factory("lib.Lib", method));
        classpath.classNamed(`lib.${name.replace("$", ".")}`);
        outcomes.add(notices.length > 0 ? "noticed" : "read");
      }
      fs.writeFileSync(file, original);
    }
    assert.equal([...outcomes].sort(), ["noticed", "read"]);
  });
}

await runWithJvm("class files", () => {
  const source = fileURLToPath(new URL("class-files/Lib.java", import.meta.url));
  execFileSync(jdkTool("javac"), ["-g", "-d", CLASSES, source]);
  const { classpath } = open([CLASSES]);
  addCases(classpath);
  addExpressions(classpath);
  addFuzzing();
});
