import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { binaryNamesOf, scalaNameOf } from "#src/jvm/read/names.js";
import { classFile, HOME, mutationsOf, open, saved, told, zipOf } from "./support.js";

const PLAIN = classFile("a/b/C");
const SERIALIZABLE = classFile("a/b/C", { interfaces: ["java/io/Serializable"] });
const jarWith = (bytes, options) => zipOf({ "a/b/C.class": bytes }, options);
const verdictIn = (...paths) => told(open(paths).classpath.judgeType("a.b.C"));

const READABLE = {
  "a jar": () => saved("plain.jar", jarWith(PLAIN)),
  "a zip64 jar": () => saved("long.jar", jarWith(PLAIN, { zip64: true })),
  "a jar with a comment": () =>
    saved("comment.jar", jarWith(PLAIN, { comment: "PK\x05\x06 is not where this file ends" })),
  "a jmod": () => saved("m.jmod", Buffer.concat([Buffer.from("JM\x01\0"), zipOf({ "classes/a/b/C.class": PLAIN })])),
  "a folder": () => path.resolve(saved("classes/a/b/C.class", PLAIN), "../../.."),
};
for (const [name, write] of Object.entries(READABLE)) {
  test(`reads ${name}`, () => {
    const { classpath, notices } = open([write()]);
    assert.is(told(classpath.judgeType("a.b.C")), "no: C");
    assert.equal(classpath.classNamed("a.b.C").origin, { from: "jar", artifact: "lib 1.0", exact: true });
    assert.equal(classpath.packageContents("a"), { classes: [], packages: ["b"] });
    assert.equal(classpath.packageContents("a.b"), { classes: ["C"], packages: [] });
    assert.equal(["a", "a.b", "a.c"].map(classpath.hasPackage), [true, true, false]);
    assert.equal(notices, []);
  });
}

test("takes a later release's class only from a multi-release jar, and only up to Java 17", () => {
  const jar = (release, manifest) =>
    zipOf({
      "META-INF/MANIFEST.MF": manifest,
      [`META-INF/versions/${release}/a/b/C.class`]: SERIALIZABLE,
      "a/b/C.class": PLAIN,
    });
  assert.is(verdictIn(saved("r.jar", jar(11, "Multi-Release: true\n"))), "yes");
  assert.is(verdictIn(saved("r.jar", jar(21, "Multi-Release: true\n"))), "no: C");
  assert.is(verdictIn(saved("r.jar", jar(11, "Manifest-Version: 1.0\n"))), "no: C");
});

test("opens no jar that a question does not need", () => {
  const { classpath, notices } = open([saved("first.jar", jarWith(PLAIN)), path.join(HOME, "missing.jar")]);
  assert.is(told(classpath.judgeType("java.lang.String")), "yes");
  assert.is(classpath.classNamed("a.b.C").form, "final-class");
  assert.equal(notices, []);
});

test("says which inexact artifacts an answer rests on", () => {
  const { classpath } = open([saved("other.jar", jarWith(PLAIN))], { exact: false });
  assert.equal(classpath.judgeType("a.b.C").inexact, ["lib 1.0"]);
  assert.equal(classpath.judgeType("java.lang.String").inexact, []);
});

const HUGE = Buffer.alloc(17 * 2 ** 20);
const BAD = [
  ["an empty file", "corrupt", Buffer.alloc(0)],
  ["a truncated jar", "corrupt", jarWith(PLAIN).subarray(0, -9)],
  ["a truncated class", "corrupt", jarWith(PLAIN.subarray(0, -3))],
  ["a class under another name", "corrupt", jarWith(classFile("a/b/D"))],
  ["a class that is too new", "too-new", jarWith(classFile("a/b/C", { java: 99 }))],
  ["an entry that is too large", "too-large", jarWith(HUGE)],
  ["an entry that is larger than it says", "too-large", jarWith(HUGE, { statedSize: 100 })],
  [
    "a cycle of parents",
    "cyclic",
    zipOf({
      "a/b/C.class": classFile("a/b/C", { parent: "a/b/D" }),
      "a/b/D.class": classFile("a/b/D", { parent: "a/b/C" }),
    }),
  ],
  ["a missing jar", "unreadable"],
];
for (const [name, problem, bytes] of BAD) {
  test(`${name} gives one notice, and no verdict`, () => {
    const file = bytes ? saved("bad.jar", bytes) : path.join(HOME, "missing.jar");
    const { classpath, notices } = open([file]);
    for (const type of ["a.b.C", "a.b.D", "a.b.C"]) {
      assert.is(told(classpath.judgeType(type)), "unknown");
      assert.is(classpath.judgeParent(type).isSerializable, undefined);
      assert.is(classpath.classNamed(type), undefined);
    }
    assert.equal(
      notices.map((notice) => [notice.problem, notice.path, notice.message.includes(file)]),
      [[problem, file, true]],
    );
  });
}

test("a missing parent, or a damaged class in front of a sound one, leaves the verdict open", () => {
  assert.is(verdictIn(saved("orphan.jar", jarWith(classFile("a/b/C", { parent: "x/Gone" })))), "unknown");
  assert.is(verdictIn(saved("cut.jar", jarWith(PLAIN.subarray(0, 20))), saved("sound.jar", jarWith(PLAIN))), "unknown");
});

test("a mutated jar never throws, never turns a yes into a no, and leaves no file open", () => {
  const lowestFreeDescriptor = () => {
    const descriptor = fs.openSync(process.execPath);
    fs.closeSync(descriptor);
    return descriptor;
  };
  const before = lowestFreeDescriptor();
  const verdicts = new Set();
  for (const zip64 of [false, true]) {
    for (const bytes of mutationsOf(jarWith(SERIALIZABLE, { zip64 }), 1, 400))
      verdicts.add(verdictIn(saved("fuzz.jar", bytes)));
  }
  assert.equal([...verdicts].sort(), ["unknown", "yes"]);
  assert.is(lowestFreeDescriptor(), before);
});

test("gives classes their Scala names, and finds them by those", () => {
  const names = {
    "java/util/Map$Entry": "java.util.Map.Entry",
    "scala/collection/immutable/$colon$colon": "scala.collection.immutable.::",
    "scala/Predef$$less$colon$less": "scala.Predef.<:<",
    "a/Outer$attributes": "a.Outer.attributes",
    "a/package$Helper": "a.Helper",
  };
  for (const [binary, scala] of Object.entries(names)) {
    assert.is(scalaNameOf(binary), scala);
    assert.ok(binaryNamesOf(scala).includes(binary), scala);
  }
  assert.is(scalaNameOf("a/B$$anon$1"), "a.B$$anon$1");
});

test.run();
