import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compareVersions, isInRange, nearestVersion } from "#src/workspace/dependencies/versions.js";
import {
  coordinates,
  dependency,
  jarsOf,
  leaves,
  manages,
  needs,
  parent,
  pom,
  repository,
  SOURCE,
  search,
} from "./fake-caches.js";
import { empty } from "./tree.js";

const maven = (body) => ({ "pom.xml": pom("me:app:1", body) });
const sbt = (...ids) => ({
  "build.sbt": ids.map((id) => `libraryDependencies += "${id.replaceAll(":", '" % "')}"`).join("\n"),
});
const ONLY_POM = "<packaging>pom</packaging>";
const imports = (id) => manages(dependency(id, "<type>pom</type><scope>import</scope>"));

test("Maven takes the nearest version, and sbt the newest, with what that one needs", () => {
  const home = repository({
    "g:a:1": needs("g:b:2"),
    "g:b:1": needs("g:old:1"),
    "g:b:2": needs("g:new:1"),
    ...leaves("g:old:1 g:new:1"),
  });
  assert.is(jarsOf(search(maven(needs("g:a:1", "g:b:1")), home)), "a 1, b 1, old 1");
  assert.is(jarsOf(search(sbt("g:a:1", "g:b:1"), home)), "a 1, b 2, new 1");
});

test("what is optional, provided, for tests or excluded is not passed on", () => {
  const scoped = (scope) => dependency(`g:${scope}:1`, `<scope>${scope}</scope>`);
  const home = repository({
    "g:a:1":
      manages(dependency("g:managed:1", "<scope>test</scope>")) +
      needs(
        ...["test", "provided", "runtime"].map(scoped),
        dependency("g:optional:1", "<optional>true</optional>"),
        "g:managed",
      ),
    "g:runtime:1": needs("h:excluded:1"),
    ...leaves("g:test:1 g:provided:1 g:optional:1 g:managed:1 h:excluded:1"),
  });
  const excluding = `<exclusions><exclusion>${coordinates("h:*")}</exclusion></exclusions>`;
  assert.is(jarsOf(search(maven(needs(dependency("g:a:1", excluding))), home)), "a 1, runtime 1");
});

test("cached parents and BOMs give versions, and the project's management rules over all", () => {
  const home = repository({
    "g:corporate:1": `${ONLY_POM}<properties><v>1</v></properties>${manages("g:a:${v}", "g:c:2")}${needs("g:d:1")}`,
    "g:bom:1": ONLY_POM + manages("g:b:3"),
    "g:a:2": imports("g:bom:1") + needs("g:b", "g:c:1"),
    ...leaves("g:a:1 g:b:3 g:c:1 g:c:2 g:d:1"),
  });
  const found = search(maven(`${parent("g:corporate:1")}<properties><v>2</v></properties>${needs("g:a")}`), home);
  assert.is(jarsOf(found), "a 2, d 1, b 3, c 2");
  assert.equal(Object.fromEntries(found.versions), { a: "2", b: "3", c: "2", d: "1" });
});

test("classifiers, system paths, POMs with no jar, relocations and ranges", () => {
  const home = repository({
    "g:all:1": ONLY_POM + needs("g:r:[1,2)"),
    "g:moved:1": `${ONLY_POM}<distributionManagement><relocation><groupId>h</groupId></relocation></distributionManagement>`,
    ...leaves("g:a:1 g:r:1.2 g:r:1.10 g:r:2 h:moved:1"),
  });
  const body = needs(
    dependency("g:a:1", "<type>test-jar</type>"),
    dependency("g:s:1", "<scope>system</scope><systemPath>${project.basedir}/vendor/s.jar</systemPath>"),
    dependency("g:all:1", "<type>pom</type>"),
    "g:moved:1",
  );
  const found = search({ ...maven(body), "vendor/s.jar": "" }, { ...home, ".m2/repository/g/a/1/a-1-tests.jar": "" });
  const names = found.entries.map((entry) => path.basename(entry.path));
  assert.equal(names, ["a-1-tests.jar", "s.jar", "r-1.10.jar", "moved-1.jar"]);
  assert.equal(found.missing, []);
});

test("another version stands in, and neither it nor what it needs is exact", () => {
  const home = repository({ "g:a_2.12:1.4": needs("g:b:1"), ...leaves("g:a_2.12:2.0 g:b:1") });
  const found = search(maven(needs("g:a_2.12:1.2", "g:gone:3")), home);
  assert.is(jarsOf(found), "a 1.4~, b 1~");
  assert.equal(Object.fromEntries(found.versions), { a: "1.2", gone: "3" });
  assert.equal(found.missing, ["g:gone:3"]);
});

test("versions are ordered by their numbers, with prereleases first", () => {
  const ordered = ["1.0-alpha", "1.0-RC1", "1.0-SNAPSHOT", "1.0", "1.0-jre", "1.0.1", "1.9", "1.10.Final"];
  assert.equal([...ordered].reverse().sort(compareVersions), ordered);
  assert.equal(
    ordered.filter((version) => isInRange(version, "(1.0.1,1.10]")),
    ["1.9", "1.10.Final"],
  );
  assert.is(nearestVersion("3.5.1", ["2.4.8", "3.4.0", "3.5.0", "4.0.0"]), "3.5.0");
  assert.is(nearestVersion("3.3.0", ["3.1.0", "3.4.0", "3.5.0"]), "3.4.0");
  assert.is(nearestVersion("", ["1", "2"]), "2");
});

const PAIR = { "org.g:a:1": needs("h:b:1"), "h:b:1": "" };
const IVY = `<ivy-module version="2.0"><info organisation="org.g"/><dependencies>
  <dependency org="h" name="b" rev="1" conf="compile->compile(*),master(*);runtime->runtime(*)"/>
  <dependency org="h" name="t" rev="1" conf="test->runtime(*)"></dependency></dependencies></ivy-module>`;
const GRADLE = "caches/modules-2/files-2.1";
const gradleCache = (root) => ({
  [`${root}/${GRADLE}/org.g/a/1/0a/a-1.pom`]: pom("org.g:a:1", needs("h:b:1")),
  ...empty(`${root}/${GRADLE}/org.g/a/1/1b/a-1.jar ${root}/${GRADLE}/h/b/1/2c/b-1.jar`),
});

for (const [name, home, env, project] of [
  [
    "settings.xml",
    {
      ...repository(PAIR, "r"),
      ".m2/settings.xml": "<settings><localRepository>${user.home}/r</localRepository></settings>",
    },
  ],
  ["MAVEN_OPTS", repository(PAIR, "r"), { MAVEN_OPTS: "-Xmx1g -Dmaven.repo.local=~/r" }],
  ["maven.config", {}, {}, { ...repository(PAIR, "r"), ".mvn/maven.config": "-B\n-Dmaven.repo.local=r" }],
  ["Coursier", repository(PAIR, ".cache/coursier/v1/https/repo.example/maven2")],
  ["Coursier on macOS", repository(PAIR, "Library/Caches/Coursier/v1/https/repo.example/a/b/c")],
  ["Coursier on Windows", repository(PAIR, "l/Coursier/Cache/v1/http/repo.example%3A8081"), { LOCALAPPDATA: "~/l" }],
  ["XDG_CACHE_HOME", repository(PAIR, "x/coursier/v1/https/repo.example/m"), { XDG_CACHE_HOME: "~/x" }],
  [
    "COURSIER_CACHE with two hosts",
    {
      ...repository({ "org.g:a:1": needs("h:b:1") }, "c/https/one.example/m"),
      ...repository(leaves("h:b:1"), "c/https/two.example/x/y"),
    },
    { COURSIER_CACHE: "~/c" },
  ],
  [
    "Ivy",
    {
      ".ivy2/cache/org.g/a/ivy-1.xml": IVY,
      ...empty(".ivy2/cache/org.g/a/jars/a-1.jar .ivy2/cache/h/b/bundles/b-1.jar .ivy2/cache/h/t/jars/t-1.jar"),
    },
  ],
  [
    "publishLocal",
    {
      ".ivy2/local/org.g/a/1/ivys/ivy.xml": IVY,
      ...empty(".ivy2/local/org.g/a/1/jars/a.jar .ivy2/local/h/b/1/jars/b.jar"),
    },
  ],
  ["Gradle", gradleCache(".gradle")],
  ["GRADLE_USER_HOME", gradleCache("g"), { GRADLE_USER_HOME: "~/g" }],
]) {
  test(`jars are found through ${name}`, () => {
    assert.is(jarsOf(search({ ...maven(needs("org.g:a:1")), ...project }, home, { env })), "a 1, b 1");
    assert.is(jarsOf(search({ ...maven(needs("org.g:a:1.1")), ...project }, home, { env })), "a 1~, b 1~");
  });
}

const CORE = "org.apache.spark:spark-core_2.12";
const INSTALLED = empty("spark/jars/spark-core_2.12-3.5.1.jar spark/jars/guava-14.jar");
const WITH_SPARK = { env: { SPARK_HOME: "~/spark" } };

test("Spark and what it brings come first, then lib, then the rest", () => {
  const home = repository({ [`${CORE}:3.5.1`]: needs("g:z:1"), ...leaves("g:a:1 g:z:1") });
  const found = search({ ...maven(needs("g:a:1", "g:own:2", "g:z:1", `${CORE}:3.5.1`)), "lib/own-2.jar": "" }, home);
  assert.is(jarsOf(found), "z 1, spark-core 3.5.1, own 2, a 1");
  assert.equal(found.missing, []);
});

test("SPARK_HOME comes first if it is the build's Spark, and otherwise only stands in", () => {
  const home = { ...INSTALLED, ...repository(leaves(`g:guava:30 ${CORE}:3.5.1 ${CORE}:3.4.0`)) };
  const jars = (version, files) => jarsOf(search(maven(needs("g:guava:30", `${CORE}:${version}`)), files, WITH_SPARK));
  assert.is(jars("3.5.1", home), "guava 14~, spark-core 3.5.1, guava 30");
  assert.is(jars("3.4.0", home), "spark-core 3.4.0, guava 30");
  assert.is(jars("3.4.0", INSTALLED), "guava 14~, spark-core 3.5.1~");
  assert.is(jarsOf(search({}, INSTALLED, WITH_SPARK)), "guava 14, spark-core 3.5.1");
});

for (const [name, home, words] of [
  ["a cycle of dependencies", repository({ "g:a:1": needs("g:b:1"), "g:b:1": needs("g:a:1") }), "cycle"],
  ["a cycle of parents", repository({ "g:a:1": parent("g:b:1"), "g:b:1": parent("g:a:1") }), "own parent"],
  [
    "a cycle of BOMs",
    repository({ "g:a:1": imports("g:b:1") + needs("g:x"), "g:b:1": imports("g:a:1") + needs("g:y") }),
    "BOM",
  ],
  [
    "a truncated POM",
    { ...repository(leaves("g:a:1 g:b:1")), ".m2/repository/g/a/1/a-1.pom": "<project><depend" },
    "corrupt",
  ],
  [
    "an error page",
    { ...repository(leaves("g:a:1 g:b:1")), ".m2/repository/g/a/1/a-1.pom": "<html>404</html>" },
    "corrupt",
  ],
]) {
  test(`${name} gives one notice, and the jars are still found`, () => {
    const project = {
      "x/pom.xml": pom("me:x:1", needs("g:a:1", "g:b:1")),
      "y/pom.xml": pom("me:y:1", needs("g:b:1", "g:a:1")),
    };
    const { modules, notices } = search({ ...project, ...empty(`x/${SOURCE} y/${SOURCE}`) }, home);
    assert.equal([jarsOf(modules.x), jarsOf(modules.y)], ["a 1, b 1", "b 1, a 1"]);
    assert.equal(
      notices.map(({ file }) => path.basename(file)),
      ["a-1.pom"],
    );
    assert.match(notices[0].message, words);
  });
}

test("what is cut from a cached POM changes nothing that it brings", () => {
  const profile = (activation, body) => `<profile><activation>${activation}</activation>${body}</profile>`;
  const excluding = `<dependency><exclusions><exclusion><groupId>g</groupId><artifactId>gone</artifactId></exclusion></exclusions>
    <groupId>g</groupId><artifactId> b </artifactId><version>\${b.version}</version></dependency>`;
  const home = repository({
    "g:a:1": `<!-- <build> --><name><![CDATA[<profile> <!-- &]]></name>
      <properties><description>text</description><site>2</site><b.version>\${site}</b.version></properties>
      <build><plugins><plugin>${needs("g:plugin:1")}</plugin></plugins></build>
      <profiles>${profile("<jdk>8</jdk>", needs("g:off:1"))}
        ${profile("<activeByDefault>true</activeByDefault>", manages("g:c:2") + needs("g:c"))}</profiles>
      ${manages(excluding, "g:c:1")}${needs("g:b", dependency("g:tests:1", "<scope>test</scope>"))}`,
    "g:b:2": needs("g:gone:1"),
    ...leaves("g:b:1 g:b:3 g:c:1 g:c:2 g:gone:1 g:off:1 g:plugin:1 g:tests:1"),
  });
  assert.is(jarsOf(search(maven(needs("g:a:1")), home)), "a 1, c 2, b 2");
});

test("a plugin's setting may have the name of a section of a cached POM", () => {
  const settings = "<configuration><build>remove</build><properties>remove</properties></configuration>";
  const home = repository({
    "g:a:1": `<properties><v>1</v></properties><build><plugins><plugin>${settings}</plugin></plugins></build>${needs("g:b:${v}")}`,
    ...leaves("g:b:1 g:b:2"),
  });
  assert.is(jarsOf(search(maven(needs("g:a:1")), home)), "a 1, b 1");
});

test("a cached parent gives the project its provided libraries too", () => {
  const home = repository({
    "g:top:1": `<packaging>pom</packaging>${needs(dependency("g:a:1", "<scope>provided</scope>"))}`,
    "g:a:1": "",
  });
  assert.is(jarsOf(search(maven(parent("g:top:1")), home)), "a 1");
});

test("a POM that names its own classifiers is no cycle", () => {
  const home = repository({
    "g:a:1": needs(...["x", "y"].map((os) => dependency("g:a:1", `<classifier>${os}</classifier>`))),
  });
  assert.equal(search(maven(needs("g:a:1")), home).notices, []);
});

test("the project's own POM, if corrupt or its own parent, gives one notice", () => {
  const cyclic = {
    ...maven(`${parent("me:b:1")}<modules><module>b</module></modules>`),
    "b/pom.xml": pom("me:b:1", parent("me:app:1")),
  };
  assert.equal(
    search(cyclic).notices.map(({ message }) => message.includes("own parent")),
    [true],
  );
  const { notices, cwd } = search({ "pom.xml": "<project>" });
  assert.equal(
    notices.map(({ file }) => file),
    [path.join(cwd, "pom.xml")],
  );
});

test("modules that need the same share one answer", () => {
  const files = {
    "build.sbt": `val common = Seq(libraryDependencies += "g" % "a" % "1")
      lazy val x = project.settings(common)\nlazy val y = project.settings(common)`,
    ...empty(`x/${SOURCE} y/${SOURCE}`),
  };
  const { modules } = search(files, repository(leaves("g:a:1")));
  assert.is(jarsOf(modules.x), "a 1");
  assert.is(modules.x, modules.y);
});

test("a class path overrules the search, and the build still gives the versions", () => {
  const project = {
    ...maven(needs("g:a:1", "g:gone:2")),
    ...empty("j/x_2.12-1.0.jar j/y.jar j/y-sources.jar out/p/A.class lib/z.jar"),
    "j/maven.txt": ["x_2.12-1.0.jar", "y.jar"].join(path.delimiter),
    "sbt.txt": `\x1b[0m[info] loading: x\ncore / Compile / fullClasspath\r\n${["target/classes", "out", "j/y.jar"].join(path.delimiter)}\r\n`,
  };
  for (const [classpath, expected] of [
    ["none", ""],
    [["j/y.jar", "out"].join(path.delimiter), "y, out"],
    ["j", "x 1.0, y"],
    ["j/*", "x 1.0, y"],
    ["j/maven.txt", "x 1.0, y"],
    ["sbt.txt", "out, y"],
  ]) {
    const found = search(project, repository(leaves("g:a:1")), { classpath });
    assert.is(jarsOf(found), expected, classpath);
    assert.equal([Object.fromEntries(found.versions), found.missing], [{ a: "1", gone: "2" }, []]);
  }
});

test.run();
