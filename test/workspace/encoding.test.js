import { execFileSync } from "node:child_process";
import fc from "fast-check";
import iconv from "iconv-lite";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "#src/core/errors.js";
import { checkEncoding, decode } from "#src/workspace/encoding/decode.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 300);
const raw = (text) => Buffer.from(text, "latin1");
const job = (words) => `// ${words}\r\nobject Job {\r\n  val label = "${words}"\r\n}\r\n`;

const SAMPLES = [
  ["utf-8", "größe 😀 中文"],
  ["gb18030", "计算每个用户的订单总数，并且保存结果"],
  ["gb18030", "测试数据"],
  ["euc-kr", "사용자별 주문 합계를 계산하고 결과를 저장합니다"],
  ["shift_jis", "ユーザーごとの注文を集計して、結果を表示する機能"],
  ["shift_jis", "ソース ボタン マップ チェック 表"],
  ["euc-jp", "ユーザーごとの注文を集計して、結果を表示する"],
  ["big5", "計算每個用戶的訂單總數，並且保存結果，成功"],
  ["windows-1252", "Größe der Aufträge, déjà calculée – l’été"],
  ["windows-1252", "café"],
  ["windows-1251", "Считаем сумму заказов для каждого пользователя и сохраняем результат"],
  ["utf-16le", "größe 😀 中文"],
  ["utf-16be", "größe 😀 中文"],
];

for (const [encoding, words] of SAMPLES) {
  for (const addBOM of encoding.startsWith("utf") ? [false, true] : [false]) {
    test(`${encoding}${addBOM ? " with a mark" : ""}: ${words}`, () => {
      const decoded = decode(iconv.encode(job(words), encoding, { addBOM }));
      assert.equal([decoded.encoding, decoded.text], [encoding, job(words)]);
      const moved = job(words).split("\r\n").reverse().join("\r\n  val x = 1\r\n");
      assert.equal(decoded.encode(moved), iconv.encode(moved, encoding, { addBOM }));
    });
  }
}

test("a trail byte that looks like a backslash, brace or backtick stays in its character", () => {
  for (const [encoding, words] of [
    ["shift_jis", "表"],
    ["shift_jis", "能"],
    ["big5", "功"],
    ["gbk", "玕"],
  ]) {
    const text = `object A { val a = f("${words}", "b") }`;
    const decoded = decode(iconv.encode(text, encoding));
    assert.match(decoded.text, /^object A \{ val a = f\("\P{ASCII}", "b"\) \}$/u);
    assert.equal(decoded.encode(`${decoded.text}\n`), iconv.encode(`${text}\n`, encoding));
  }
  const names = decode(iconv.encode("object A { val ボ = 1; val チ = 2 }", "shift_jis"));
  assert.match(names.text, /^object A \{ val \P{ASCII} = 1; val \P{ASCII} = 2 \}$/u);
});

test("a Latin-1 letter does not swallow the punctuation after it", () => {
  const text = 'object A { val é = s"${é}" + "\\"été\\"" }';
  assert.is(decode(raw(text)).text, text);
});

test("stray bytes in UTF-8 keep their place", () => {
  const bytes = Buffer.concat([Buffer.from("\uFEFF// é größer 中文 "), raw("caf\xe9 \x81\nobject A")]);
  for (const file of [bytes, bytes.subarray(3)]) {
    const { text, encode, encoding } = decode(file);
    assert.is(encoding, "utf-8");
    assert.match(text, /^\/\/ é größer 中文 caf. .\nobject A$/);
    assert.equal(encode(`${text} // ü`), Buffer.concat([file, Buffer.from(" // ü")]));
  }
});

test("two spellings of one character both survive a move", () => {
  const [first, second] = [raw("// \x87\x90\n"), raw("// \x81\xe0\n")];
  assert.is(iconv.decode(first, "shift_jis"), iconv.decode(second, "shift_jis"));
  const { text, encode } = decode(Buffer.concat([first, second]), "shift_jis");
  assert.equal(encode(text.slice(5) + text.slice(0, 5)), Buffer.concat([second, first]));
});

test("refuses to edit when the readings disagree about the code, until it is told", () => {
  const bytes = raw('val a = "\xe9\\" // "\n');
  const guessed = decode(bytes);
  assert.equal(guessed.encode(guessed.text), bytes);
  assert.throws(() => guessed.encode(`${guessed.text}\n`), /reads differently .* pass --encoding/);
  const told = decode(bytes, "latin1");
  assert.equal(told.encode(`${told.text}\n`), raw('val a = "\xe9\\" // "\n\n'));
});

test("a new character needs a known encoding that has it", () => {
  const bytes = raw("val \xe9lan = 1");
  assert.equal(decode(bytes).encode("localÉlan"), raw("local\xc9lan"));
  assert.throws(() => decode(bytes).encode("ü"), /only a guess/);
  assert.equal(decode(bytes, "latin1").encode("ü"), raw("\xfc"));
  assert.throws(() => decode(bytes, "latin1").encode("中"), /latin1 has no "中"/);
  assert.throws(() => decode(Buffer.from("😀")).encode("\ud83d"), /split a character/);
});

test("refuses to put text where a stray byte would swallow it", () => {
  const { text, encode } = decode(raw("// \xd6\xd0\xce"), "gbk");
  assert.throws(() => encode(`${text}x`), /stray byte/);
});

test("--encoding yields to a mark, and to UTF-8 that it cannot read", () => {
  assert.is(decode(Buffer.from("\uFEFF// é"), "gbk").text, "// é");
  assert.is(decode(Buffer.from("// 中\n"), "gbk").text, "// 中\n");
  assert.is(decode(raw("// \xd6\xd0"), "EUC-KR").text, "// 櫓");
  for (const name of ["GBK", "sjis", "latin1", "UTF-16", "utf8", "cp949", "big5"]) checkEncoding(name);
  for (const name of ["klingon", "", "utf-7", "utf-32", "base64", "hex"]) {
    assert.throws(
      () => checkEncoding(name),
      (error) => error instanceof InputError,
      name,
    );
  }
});

test("tells binary files from text with a control character", () => {
  const noise = Buffer.from(fc.sample(fc.noBias(fc.nat(255)), { seed: 1, numRuns: 4000 }));
  for (const bytes of [noise, Buffer.alloc(100), Buffer.concat([raw("\xff\xfe"), noise]), raw("PK\x03\x04\0\0\0")]) {
    assert.throws(() => decode(bytes), /binary/);
  }
  assert.throws(() => decode(iconv.encode("object A", "utf-32le", { addBOM: true })), /UTF-32/);
  const text = `${job("x").repeat(5)}val separator = "\0\x01"`;
  assert.is(decode(raw(text)).text, text);
});

test("UTF-8 loads no codec", () => {
  const script = `import { decode } from "#src/workspace/encoding/decode.js";
    import { createRequire } from "node:module";
    decode(Buffer.from("// é"));
    console.log(Object.keys(createRequire(import.meta.url).cache).length)`;
  assert.is(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" }), "0\n");
});

const highByte = fc.integer({ min: 0x80, max: 0xff }).map((code) => String.fromCharCode(code));
const flag = fc.constantFrom(undefined, undefined, "gbk", "shift_jis", "big5", "euc-kr", "latin1", "utf-8");

test("comments of any bytes can be moved, under any guess", () => {
  const comment = fc
    .array(fc.oneof(highByte, highByte, fc.constantFrom(...'a1 \\{}`"')))
    .map((c) => `// ${c.join("")}\n`);
  const property = fc.property(fc.array(comment, { minLength: 1 }), flag, (lines, encoding) => {
    const { text, encode } = decode(raw(lines.join("")), encoding);
    const reorder = (some) => some.toReversed().join("val x = 1\n");
    assert.equal(encode(reorder(text.match(/[^\n]*\n/g))), raw(reorder(lines)));
  });
  fc.assert(property, { seed: 3, numRuns });
});

test("a damaged file is refused, or comes back byte for byte", () => {
  const file = fc.tuple(fc.constantFrom(...SAMPLES), fc.boolean());
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 8 });
  const property = fc.property(file, damage, fc.nat(9), flag, ([[name, words], addBOM], edits, cut, encoding) => {
    const whole = iconv.encode(job(words), name, { addBOM });
    for (const [at, byte] of edits) whole[at % whole.length] = byte;
    const bytes = whole.subarray(0, whole.length - cut);
    let decoded;
    try {
      decoded = decode(bytes, encoding);
    } catch (error) {
      assert.match(error.message, /^it is (a binary file|UTF-32)/);
      return;
    }
    assert.equal(decoded.encode(decoded.text), bytes);
  });
  fc.assert(property, { seed: 5, numRuns });
});

test.run();
