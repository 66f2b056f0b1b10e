import { test } from "uvu";
import * as assert from "uvu/assert";
import { codeOf } from "#src/project/code-text.js";

const wordsOf = (text) => codeOf({ path: "A.scala", text }).match(/\w+/g).join(" ");

for (const [text, words] of [
  ["a // b\nc", "a c"],
  ["a /* b /* c */ d */ e", "a e"],
  ['a("b // \\" c", d)', "a d"],
  ['a("""b " \n c"""") + d', "a d"],
  ["a('\"', b, '\\'', c, 'sym)", "a b c sym"],
  ['a(s"b $c $$d ${e("f") + { g }} h", i)', "a s c e g i"],
  ['a(s"""b "${c /* d */}" e""", f)', "a s c f"],
  ["`a // b` + c", "a b c"],
  ["a(<b>http://c {d}</b>)", "a b http c d b"],
  ['a("b\nc', "a c"],
  ["a /* b", "a"],
]) {
  test(JSON.stringify(text), () => assert.is(wordsOf(text), words));
}

test.run();
