import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dependency, jarsOf, leaves, manages, needs, parent, pom, repository, SOURCE, search } from "./fake-caches.js";

const builds = [];

/** With no caches, all that a build declares is missing. `expected` is by module. */
function declares(name, files, expected) {
  builds.push(files);
  test(name, () => {
    const sources = Object.fromEntries(Object.keys(expected).map((root) => [`${root}/${SOURCE}`, ""]));
    const { modules, notices } = search({ ...sources, ...files });
    const found = Object.keys(expected).map((root) => [root, modules[root].missing.join(" ")]);
    assert.equal(Object.fromEntries(found), expected);
    assert.equal(notices, []);
  });
}

declares(
  "Maven: properties, management, scopes and default profiles, but no plugins or comments",
  {
    "pom.xml": pom(
      "me:app:7",
      `<properties><a.v><![CDATA[1.10]]></a.v><s>2.12</s><none/></properties>
      ${manages("g:b_${s}:2", "g:unused:1")}
      <!-- ${needs("g:comment:1")} -->
      ${needs("g:a:${a.v}", dependency("g:b_2.12", "<scope>provided</scope>"), dependency("${project.groupId}:c:${project.version}", "<scope>test</scope>"), "g:d:${unset}")}
      <build><plugins><plugin>${needs("g:plugin:1")}</plugin></plugins></build>
      <profiles>
        <profile><activation><activeByDefault>true</activeByDefault></activation>${needs("g:on:1")}</profile>
        <profile><id>off</id>${needs("g:off:1")}</profile>
      </profiles>`,
    ),
  },
  { ".": "g:on:1 g:a:1.10 g:b_2.12:2 me:c:7 g:d:?" },
);

declares(
  "Maven: a parent, a BOM among the modules, and a sibling that has no sources here",
  {
    "pom.xml": pom(
      "me:top:1",
      `<modules><module>app</module><module>core</module><module>bom</module></modules>${needs("g:all:1")}
      ${manages(dependency("me:bom:1", "<type>pom</type><scope>import</scope>"))}`,
    ),
    "bom/pom.xml": pom("me:bom:1", manages("g:a:3")),
    "core/pom.xml": pom("me:core", parent("me:top:1") + needs("g:a")),
    "app/pom.xml": pom("me:app", parent("me:top:1") + needs("me:core:1", "other:core:5")),
  },
  { app: "other:core:5 g:all:1 g:a:3" },
);

declares(
  "sbt: vals, objects, defs and maps over lists, but no plugins",
  {
    "build.sbt": `scalaVersion := "2.13.14"
      val group = "g"
      libraryDependencies += group % "a" % V.a % Provided
      libraryDependencies ++= Deps.all ++ Seq(Deps.part("x").value % Test, ("g" %% "b" % "2").exclude("h", "i"))
      libraryDependencies ++= Seq("c", "d").map(name => "g" %% s"p-$name" % "3")
      libraryDependencies ++= parts.map("g" % _ % "4")
      lazy val parts = List("e")
      libraryDependencies ++= Seq("g" % "f", "g" %% "h").map(_ % V.a % Test)
      val unused = "g" % "unused" % "1"
      addCompilerPlugin("g" %% "plugin" % "1")
      mimaPreviousArtifacts := Set("g" %% "old" % "1")`,
    "project/Deps.scala": `object V { val a = "1.0" }
      object Deps {
        val a = "g" %% "deps-a" % V.a
        val unused = "g" %% "unused" % "1"
        val all = Seq(a, "g" % "computed" % compute()).map(_ % Provided)
        def part(name: String) = Def.setting { "g" %% s"part-$name" % "5" }
      }`,
  },
  {
    ".": "g:a:1.0 g:deps-a_2.13:1.0 g:computed:? g:part-x_2.13:5 g:b_2.13:2 g:p-c_2.13:3 g:p-d_2.13:3 g:e:4 g:f:1.0 g:h_2.13:1.0",
  },
);

declares(
  "sbt: each project's own, those of what it depends on, and the union where none can be read",
  {
    "build.sbt": `ThisBuild / scalaVersion := "3.3.3"
      ThisBuild / libraryDependencies += "g" % "wide" % "1"
      lazy val core = project.settings(libraryDependencies += ("g" %% "a" % "1").cross(CrossVersion.for3Use2_13))
      lazy val app = project.dependsOn(core).settings(libraryDependencies += "g" %% "b" % "1")
      lazy val plain = project.enablePlugins(Ours)`,
  },
  {
    core: "g:a_2.13:1 g:wide:1",
    app: "g:b_3:1 g:wide:1 g:a_2.13:1",
    plain: "g:wide:1 g:a_2.13:1 g:b_3:1",
  },
);

declares(
  "Gradle: Groovy's notations, properties and subprojects, but no buildscript",
  {
    "settings.gradle": "include 'app', 'core', 'other'",
    "gradle.properties": "bVersion=2",
    "build.gradle": `buildscript { dependencies { classpath 'g:plugin:1' } }
      ext { aVersion = '1'; libraries = [f: 'g:f:6'] }
      subprojects { dependencies { compileOnly "org.apache.spark:spark-core_2.11:2.4.8" } }
      project(':core') { dependencies { api 'g:core:1' } }
      project(':other') { dependencies { api 'g:other:1' } }`,
    "app/build.gradle": `dependencies {
        implementation project(':core')
        implementation "g:a:$aVersion", 'g:c:3'
        testImplementation group: 'g', name: 'b',
          version: bVersion
        compile("g:d$scalaSuffix:\${unknown()}") { exclude group: 'h' }
        runtimeOnly libraries.f
      }`,
  },
  { app: "g:a:1 g:c:3 g:b:2 g:d_2.11:? g:f:6 org.apache.spark:spark-core_2.11:2.4.8 g:core:1" },
);

declares(
  "Gradle: Kotlin and a version catalog",
  {
    "build.gradle.kts": `val v = "4"
      dependencies {
        implementation(libs.a.core)
        testImplementation(libs.bundles.both)
        api(group = "g", name = "d", version = v)
      }`,
    "gradle/libs.versions.toml": `[versions]\na = "1"\n[libraries]\na-core = { module = "g:a", version.ref = "a" }
      b = "g:b:2"\nc = { group = "g", name = "c", version = "3" }\nunused = "g:u:1"\n[bundles]\nboth = ["b", "c"]`,
  },
  { ".": "g:a:1 g:b:2 g:c:3 g:d:4" },
);

declares(
  "of two tools, the one that declares most is read",
  { "build.sbt": 'scalaVersion := "2.12.20"', "pom.xml": pom("me:app:1", needs("g:a:1")) },
  { ".": "g:a:1" },
);

const HOME = repository({
  "g:a:1": needs("g:b:1", "h:c:1"),
  "g:bom:1": `<packaging>pom</packaging>${manages("g:a:1")}`,
  ...leaves("g:b:1 g:b:2 h:c:1"),
});

for (const [file, text, expected] of [
  ["build.sbt", 'libraryDependencies += "g" % "a" % "1" exclude("g", "b")', "a 1, c 1"],
  ["build.sbt", 'libraryDependencies += ("g" % "a" % "1").excludeAll(ExclusionRule(organization = "h"))', "a 1, b 1"],
  ["build.sbt", 'libraryDependencies ++= Seq("g" % "a" % "1").map(_.intransitive())', "a 1"],
  ["build.sbt", 'val a = "g" % "a" % "1"\nlibraryDependencies += a.exclude("h", "c")', "a 1, b 1"],
  ["build.sbt", 'libraryDependencies += "g" % "a" % "1"\ndependencyOverrides += "g" % "b" % "2"', "a 1, b 2, c 1"],
  ["build.gradle", "dependencies { api('g:a:1') { exclude group: 'g', module: 'b' } }", "a 1, c 1"],
  ["build.gradle.kts", 'dependencies { api("g:a:1") { isTransitive = false } }', "a 1"],
  ["build.gradle", "dependencies {\n api platform('g:bom:1')\n api 'g:a'\n}", "a 1, b 1, c 1"],
  ["build.gradle", "dependencies { api 'g:b:+' }", "b 2"],
]) {
  test(`${file}: ${text}`, () => assert.is(jarsOf(search({ [file]: text }, HOME)), expected));
}

test("the command that fetches the dependencies suits the build and its folder", () => {
  const commandOf = (files, root = ".") => search({ [`${root}/${SOURCE}`]: "", ...files }).modules[root].fetchCommand;
  assert.is(commandOf({ "pom.xml": pom("me:a:1") }), "mvn dependency:resolve");
  const reactor = { mvnw: "", "pom.xml": pom("me:top:1", "<modules><module>a</module></modules>") };
  assert.is(commandOf({ ...reactor, "a/pom.xml": pom("me:a:1") }, "a"), "./mvnw test-compile");
  assert.is(commandOf({ "my jobs/build.sbt": "" }, "my jobs"), "cd './my jobs' && sbt update");
  assert.is(commandOf({ "build.gradle": "", gradlew: "" }), "./gradlew testClasses");
  assert.is(commandOf({}), undefined);
});

test("a damaged build file never makes the search fail", () => {
  const junk = fc.constantFrom("", "(", ")", "{", "}", '"', "'", "${", "<", "</", ",", "%", "\n");
  const property = fc.property(fc.constantFrom(...builds), fc.nat(), fc.nat(30), junk, (files, at, cut, add) => {
    const damage = (text) => text.slice(0, at % text.length) + add + text.slice((at % text.length) + cut);
    const damaged = Object.entries(files).map(([name, text]) => [name, damage(text)]);
    const { notices } = search({ [`app/${SOURCE}`]: "", [SOURCE]: "", ...Object.fromEntries(damaged) });
    for (const { message } of notices) assert.not.match(message, "failed");
  });
  fc.assert(property, { seed: 12, numRuns: Number(process.env.FUZZ_RUNS ?? 100) });
});

test.run();
