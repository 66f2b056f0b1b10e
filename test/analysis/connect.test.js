// The harness has no Spark Connect, so these cannot be fixtures.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { examine } from "#src/engine/examine.js";

const job = (builder, body = "println(scale.by)") => `
import org.apache.spark.sql.{DataFrame, SparkSession}
class Scale(val by: Int)
object Job {
  def run(isRemote: Boolean): Unit = {
    val spark = ${builder}.getOrCreate()
    val scale = new Scale(2)
    val table = spark.range(2)
    spark.readStream.format("rate").load().writeStream.foreachBatch((batch: DataFrame, id: Long) => ${body}).start()
  }
}`;
const PLAIN = "SparkSession.builder()";
const REMOTE = `${PLAIN}.remote("sc://server")`;
const CLIENT = "spark-connect-client-jvm";

async function findings(files, artifacts = []) {
  const found = { entries: [], versions: new Map(artifacts.map((name) => [name, "4.3.0"])), missing: [] };
  const module = { root: ".", scalaVersions: ["2.13"], sparkVersion: "4.3.0", dependencies: () => found };
  const sources = files.map((text, at) => ({ path: `File${at}.scala`, text, module }));
  const { diagnostics } = await examine({ sources, targets: ["File0.scala"], settings: { jobs: 1 } });
  return diagnostics.map(({ level, rule }) => `${level} ${rule}`);
}

test("foreachBatch ships its function when the build has only a client", async () => {
  assert.equal(await findings([job(PLAIN)], [CLIENT]), ["error captures-unserializable"]);
});

test("it ships nothing when the build can make a classic session and nothing asks for another", async () => {
  assert.equal(await findings([job(PLAIN)]), []);
  assert.equal(await findings([job(PLAIN)], [CLIENT, "spark-sql"]), []);
});

test("it ships its function when the file asks for a remote session", async () => {
  assert.equal(await findings([job(REMOTE)], [CLIENT, "spark-sql"]), ["error captures-unserializable"]);
});

test("a session that may be remote gives a warning", async () => {
  const elsewhere = `import org.apache.spark.sql.SparkSession\nobject Other { def session = ${REMOTE}.getOrCreate() }`;
  assert.equal(await findings([job(`(if (isRemote) ${REMOTE} else ${PLAIN})`)]), ["warning captures-unserializable"]);
  assert.equal(await findings([job(PLAIN), elsewhere]), ["warning captures-unserializable"]);
});

test("another class's `remote` says nothing", async () => {
  assert.equal(await findings([`${job(PLAIN)}\nobject Git { def origin(repo: Repo) = repo.remote("origin") }`]), []);
});

test("the function runs on the server's driver, where a session and a Dataset work", async () => {
  assert.equal(await findings([job(REMOTE, "println(batch.join(table))")]), []);
  assert.equal(await findings([job(REMOTE, "println(spark.range(2))")]), []);
});

test("the types of sql.connect are Spark's", async () => {
  const text = `
import org.apache.spark.sql.connect.Dataset
class Scale(val by: Int)
object Job { def run(ids: Dataset[Long]) = { val scale = new Scale(2); ids.map(_ * scale.by).collect() } }`;
  assert.equal(await findings([text], [CLIENT]), ["error captures-unserializable"]);
});

test.run();
