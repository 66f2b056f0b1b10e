import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { jdkTool } from "../../test/spark/harness/jvm.js";

const GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";

function dependency(coordinates) {
  const [group, id, version] = coordinates.split(":");
  return `<dependency><groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version></dependency>`;
}

function pomOf(dependencies, index) {
  return `<project><modelVersion>4.0.0</modelVersion><groupId>catalog</groupId><artifactId>part${index}</artifactId>
    <version>0</version><packaging>pom</packaging>${dependencies}</project>`;
}

/** A jar lies in `ID/VERSION/` of the local repository. */
function jarAt(file) {
  const [id, version] = file.split(path.sep).slice(-3);
  return { path: file, id, artifact: `${id.replace(/_[23][.\d]*$/, "")} ${version}`, exact: true };
}

/** The class path of each list of `group:id:version`, with all that they depend on. One run of Maven fetches them. */
export function resolve(lists) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "catalog-"));
  try {
    for (const [index, list] of lists.entries()) {
      fs.mkdirSync(path.join(home, `${index}`));
      const dependencies = `<dependencies>${list.map(dependency).join("")}</dependencies>`;
      fs.writeFileSync(path.join(home, `${index}/pom.xml`), pomOf(dependencies, index));
    }
    const modules = lists.map((_, index) => `<module>${index}</module>`).join("");
    fs.writeFileSync(path.join(home, "pom.xml"), pomOf(`<modules>${modules}</modules>`, "s"));
    const args = ["--quiet", "--batch-mode", GOAL, "-Dmdep.outputFile=jars.txt", "-DincludeScope=runtime"];
    execFileSync("mvn", args, { cwd: home, stdio: ["ignore", "inherit", "inherit"] });
    return lists.map((_, index) => {
      const files = fs.readFileSync(path.join(home, `${index}/jars.txt`), "utf8").split(path.delimiter);
      return files.filter((file) => file.endsWith(".jar")).map(jarAt);
    });
  } finally {
    fs.rmSync(home, { recursive: true, force: true });
  }
}

export function javaHome() {
  const { stderr } = spawnSync(jdkTool("java"), ["-XshowSettings:properties", "-version"], { encoding: "utf8" });
  return /java\.home = (.*)/.exec(stderr)[1].trim();
}
