// A Maven project with a repository of its own, as an object that maps a path to its text or bytes.
import { classFile, constructibleClass, zipOf } from "../test/jvm/support.js";
import { dependency, manages, needs, parent, pom, repository } from "../test/workspace/fake-caches.js";

const CLASSES_PER_JAR = 50;
const FAN_OUT = 4;

const range = (count) => Array.from({ length: count }, (_, at) => at);
const PLUGIN = `<plugin><artifactId>plugin</artifactId><configuration><skip>false</skip></configuration></plugin>\n`;
const BUILD = `<build><plugins>${PLUGIN.repeat(20)}</plugins></build>`;

function jarOf(number) {
  const folder = `com/acme/lib${number}`;
  const others = range(CLASSES_PER_JAR - 1).map((at) => [`${folder}/C${at}.class`, classFile(`${folder}/C${at}`)]);
  return zipOf({ [`${folder}/Parser.class`]: constructibleClass(`${folder}/Parser`), ...Object.fromEntries(others) });
}

/** The libraries form a tree, and a parent manages their versions. The job holds a value from the last of them. */
export function manyJars(count, job) {
  const all = range(count);
  const properties = all.map((at) => `<lib${at}.version>1.0</lib${at}.version>`).join("\n");
  const managed = manages(...all.map((at) => `com.acme:lib${at}:\${lib${at}.version}`));
  const artifacts = {
    "com.acme:parent:1.0": `<packaging>pom</packaging><properties>${properties}</properties>${managed}`,
  };
  for (const at of all) {
    const needed = all.slice(at * FAN_OUT + 1, (at + 1) * FAN_OUT + 1).map((other) => `com.acme:lib${other}`);
    const tests = dependency("junit:junit:4.13", "<scope>test</scope>");
    artifacts[`com.acme:lib${at}:1.0`] = parent("com.acme:parent:1.0") + needs(...needed, tests) + BUILD;
  }
  return {
    ...repository(artifacts, ".repository"),
    ...Object.fromEntries(all.map((at) => [`.repository/com/acme/lib${at}/1.0/lib${at}-1.0.jar`, jarOf(at)])),
    ".mvn/maven.config": "-Dmaven.repo.local=.repository",
    "pom.xml": pom("com.example:job:1", needs("com.acme:lib0:1.0")),
    [job]: `import com.acme.lib${count - 1}.Parser
import org.apache.spark.rdd.RDD

object Job {
  def run(lines: RDD[String]): RDD[String] = {
    val parser = new Parser()
    lines.map(line => line + parser.toString)
  }
}
`,
  };
}
