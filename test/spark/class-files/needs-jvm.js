import { test } from "uvu";
import * as assert from "uvu/assert";
import { missingTool } from "../harness/jvm.js";

/** Runs the tests that `addTests` adds. With no JVM they are skipped, except under CI=true, where that fails. */
export async function runWithJvm(subject, addTests) {
  const missing = missingTool();
  if (missing && process.env.CI === "true") {
    test(subject, () => assert.unreachable(`CI=true needs the tests of ${subject}, but ${missing}.`));
  } else if (missing) {
    console.log(`SKIPPED: the tests of ${subject} did not run, because ${missing}. They need JDK 17 and Maven.`);
    test.skip(subject);
  } else {
    await addTests();
  }
  test.run();
}
