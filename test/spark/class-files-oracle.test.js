// Compares the verdicts on thousands of library classes with what ObjectOutputStream does.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openClasspath } from "#src/jvm/classpath.js";
import { scalaNameOf } from "#src/jvm/read/names.js";
import { PARTS } from "../../scripts/catalog/artifacts.js";
import { resolve } from "../../scripts/catalog/maven.js";
import { CATALOG, make } from "../jvm/support.js";
import { runWithJvm } from "./class-files/needs-jvm.js";
import { fatesOf, plainClasses } from "./class-files/oracle.js";

const VERDICTS = ["no", "likely-no", "unknown", "likely-yes", "yes"];

/** Only the classes that `classpath` has from the very artifact that the JVM had. */
function addComparison(source, classpath, { fates, jars }, { atLeast, percentSure }) {
  const artifactIn = (from, name) => from.classNamed(name)?.origin.artifact;
  const rows = [...fates]
    .map(([name, fate]) => ({ name: scalaNameOf(name), fate }))
    .filter(({ name }) => artifactIn(classpath, name) === artifactIn(jars, name))
    .map((row) => ({ ...row, said: classpath.judge(make(row.name)).verdict.serializes }));
  const those = (said, fate) => rows.filter((row) => row.said === said && row.fate === fate).map(({ name }) => name);
  const counts = (fate) => VERDICTS.map((said) => `${those(said, fate).length} ${said}`).join(", ");
  console.log(
    `From ${source}, ${rows.length} classes.\n  Those that fail: ${counts("no")}\n  Those that serialize: ${counts("yes")}`,
  );

  test(`from ${source}, no "no" is wrong`, () => assert.equal(those("no", "yes"), []));
  test(`from ${source}, no "yes" is wrong`, () => assert.equal(those("yes", "no"), []));
  test(`from ${source}, ${percentSure}% of at least ${atLeast} classes get a sure verdict`, () => {
    assert.ok(rows.length >= atLeast, `only ${rows.length} classes were compared`);
    assert.ok(those("no", "no").length + those("yes", "yes").length >= (percentSure / 100) * rows.length);
  });
}

await runWithJvm("class files against ObjectOutputStream", async () => {
  const { roots, beside } = PARTS.find(({ name }) => name === "libraries");
  const [entries] = resolve([[...roots, ...beside]]);
  const fates = await fatesOf(plainClasses(entries, CATALOG), entries);
  const jars = openClasspath({ entries, catalog: CATALOG });
  addComparison("jars", jars, { fates, jars }, { atLeast: 3000, percentSure: 90 });
  addComparison(
    "the catalog",
    openClasspath({ entries: [], catalog: CATALOG }),
    { fates, jars },
    { atLeast: 1000, percentSure: 85 },
  );
});
