import { check, render } from "spark-ser-fix";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { fixable } from "../cli/support.js";

const checked = (source) => check({ sources: { "A.scala": source }, proposeFixes: false });

async function excerptOf(call) {
  const text = await render(await checked(fixable().replace("    values.map(value => value * factor)", call)), "text");
  return text.split("\n").slice(3, 5);
}

test("the underline allows for tabs and wide characters", async () => {
  assert.equal(await excerptOf('\tvalues.map(_ => "日本".length * factor)'), [
    '5 |     values.map(_ => "日本".length * factor)',
    "  |                                     ^^^^^^",
  ]);
});

test("a long line is cut around the focus", async () => {
  const [code, underline] = await excerptOf(`values.map(_ => ${"1 + ".repeat(100)}factor${" + 1".repeat(100)})`);
  assert.match(code, /^5 \| ….{200}…$/);
  assert.is(underline.indexOf("^"), code.indexOf("factor"));
});

test("a message cannot become a link or a placeholder in SARIF, or a second GitHub command", async () => {
  const result = await checked(fixable());
  result.findings[0].message = "[see](javascript:x) {0} 5%\n::error::x";
  const sarif = JSON.parse(await render(result, "sarif"));
  assert.is(sarif.runs[0].results[0].message.text, "\\[see\\](javascript:x) {{0}} 5% ::error::x");
  assert.match(await render(result, "github"), "::[see](javascript:x) {0} 5%25 ::error::x%0A");
});

test.run();
