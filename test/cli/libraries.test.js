import { test } from "uvu";
import * as assert from "uvu/assert";
import { constructibleClass, zipOf } from "../jvm/support.js";
import { needs, pom, repository, SOURCE } from "../workspace/fake-caches.js";
import { brief, project } from "./support.js";

const interfaces = ["java/io/Serializable"];
const JAR = zipOf({
  "com/acme/Lexer.class": constructibleClass("com/acme/Lexer"),
  "com/acme/Grammar.class": constructibleClass("com/acme/Grammar", { interfaces, holds: "com/acme/Lexer" }),
  "com/acme/Palette.class": constructibleClass("com/acme/Palette", { interfaces }),
});

const jarPath = (version) => `.repository/com/acme/text/${version}/text-${version}.jar`;

/** The build asks for text 1.0, and the closure on line 7 holds a new `type`. `cached` is the version in the repository. */
function jobWith(type, { cached, jar = JAR, config } = {}) {
  return project({
    "pom.xml": pom("me:job:1", needs("com.acme:text:1.0")),
    ".mvn/maven.config": "-Dmaven.repo.local=.repository",
    ...(cached && { ...repository({ [`com.acme:text:${cached}`]: "" }, ".repository"), [jarPath(cached)]: jar }),
    ...(config && { "spark-ser-fix.json": config }),
    [SOURCE]: `import com.acme.${type}
import org.apache.spark.rdd.RDD

object A {
  def run(lines: RDD[String]): RDD[String] = {
    val value = new ${type}()
    lines.map(line => line + value.toString)
  }
}
`,
  });
}

const levelsOf = ({ findings }) => findings.map(({ line, level }) => `${line} ${level}`);
const unwrapped = (text) => text.replace(/\s+/g, " ");

test("an error's path goes on into the library, and names the artifact", async () => {
  const { status, stdout } = await jobWith("Grammar", { cached: "1.0" }).run();
  assert.is(status, 1);
  assert.match(stdout, /error\[/);
  assert.match(unwrapped(stdout), /Grammar.*field `held`.*Lexer.{0,2}\(text 1\.0\)/);
});

test("a class that its jar shows to serialize gives nothing", async () => {
  const { status, findings, summary } = await jobWith("Palette", { cached: "1.0" }).json(["--level", "info"]);
  assert.equal([status, brief(findings), summary.unjudged], [0, [], 0]);
});

test("another version of the library gives a warning, and no error", async () => {
  const result = await jobWith("Grammar", { cached: "2.0" }).json();
  assert.equal([result.status, levelsOf(result)], [0, ["7 warning"]]);
  assert.match(JSON.stringify(result.findings), "text 2.0, and the build may use another version");
});

test("the summary counts what could not be judged, and says what is missing and how to fetch it", async () => {
  const job = jobWith("Grammar");
  const { status, stdout } = await job.run();
  assert.is(status, 0);
  assert.match(
    stdout,
    `1 closure could not be judged: --level info shows it.
1 dependency was not found: com.acme:text:1.0.
To fetch it, run: mvn dependency:resolve
`,
  );
  assert.equal(levelsOf(await job.json(["--level", "info"])), ["7 info"]);
});

test("a corrupt jar gives one notice, and its closure is not judged", async () => {
  const { status, findings, notices, summary } = await jobWith("Grammar", {
    cached: "1.0",
    jar: JAR.subarray(0, 200),
  }).json();
  assert.equal([status, findings, summary.unjudged], [0, [], 1]);
  assert.equal(
    notices.map(({ file }) => file),
    [jarPath("1.0")],
  );
  assert.match(notices[0].message, "cut short");
});

test("a pattern in unserializableTypes overrules the jar, and an entry that matches nothing is reported", async () => {
  const config = { unserializableTypes: ["com.acme.Pal*", "com.acme.Nowhere"] };
  const result = await jobWith("Palette", { cached: "1.0", config }).json();
  assert.equal([result.status, levelsOf(result)], [1, ["7 error"]]);
  assert.equal(
    result.notices.map(({ message }) => message),
    ['"com.acme.Nowhere" in unserializableTypes matches no type in the project or its libraries.'],
  );
});

test.run();
