import fs from "node:fs";
import { check } from "spark-ser-fix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { ruleDocuments } from "#src/report/rule-documents.js";
import { RULE_PAGES } from "#src/rules/pages.js";

test("docs/rules is current (npm run docs writes it)", () => {
  const folder = new URL("../../docs/rules/", import.meta.url);
  const onDisk = fs.readdirSync(folder).map((name) => [name, fs.readFileSync(new URL(name, folder), "utf8")]);
  assert.equal(Object.fromEntries(onDisk), Object.fromEntries(ruleDocuments()));
});

async function verdicts(source) {
  const options = { sources: { "Job.scala": source }, scalaVersion: "2.12", sparkVersion: "3.5", proposeFixes: false };
  const { findings, unanalysed } = await check(options);
  return [...findings.map(({ level, rule }) => `${level} ${rule}`), ...unanalysed];
}

for (const [rule, { level, failing, fixed }] of Object.entries(RULE_PAGES)) {
  test(`${rule} is found in its failing example, and nothing in the fixed one`, async () => {
    assert.equal(await verdicts(failing), [`${level} ${rule}`]);
    assert.equal(await verdicts(fixed), []);
  });
}

test.run();
