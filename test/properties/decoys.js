// Comments and unused strings that look like code. A decoy is `{ file, at, write, phrases }`.
import fc from "fast-check";
import { parse } from "#src/syntax/lower/file.js";
import { ancestors, isExpr, nodesIn } from "#src/syntax/tree.js";
import { literalsIn } from "../support/literals.js";

const unique = (items) => [...new Set(items)].sort();
const wordsOf = (text) => text.match(/[A-Za-z_]\w+(?:\.[A-Za-z_]\w*)*/g) ?? [];

/** Every word and dotted name in the tool's strings and regexes. */
export const KNOWN_WORDS = unique(
  literalsIn(["src", "transforms"], { any: [{ kind: "string_fragment" }, { kind: "regex_pattern" }] }).flatMap(
    ({ text }) => wordsOf(text.replaceAll("\\.", ".").replace(/\\\w/g, " ")),
  ),
);

export const CODE = [
  '.setMaster("local")',
  '.master("local[2]")',
  '.master("yarn")',
  '.set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")',
  "import org.apache.spark._",
  "import spark.implicits._",
  "import scala.collection.JavaConverters._",
  "package com.example.other",
  "def collect(f: A => B)",
  "def map[U](f: T => U): RDD[U]",
  "def main(args: Array[String]): Unit",
  "implicit val ordering: Ordering[Int]",
  "implicit def convert(value: Int): String",
  "private def writeObject(out: ObjectOutputStream): Unit = out.defaultWriteObject()",
  "private def readObject(in: ObjectInputStream): Unit = in.defaultReadObject()",
  "Locale.setDefault(Locale.GERMANY)",
  "ssc.checkpoint(folder)",
  "required = true",
  "} else { return this }",
  "(a: Int, b: [",
];

/** Ways to make a word look like code. */
export const FORMS = [
  (word) => word,
  (word) => `x.${word}(y)`,
  (word) => `${word} = null`,
  (word) => `new ${word}()`,
  (word) => `import ${word}._`,
  (word) => `class ${word} extends RDD`,
  (word) => `class Other extends ${word} with Serializable`,
  (word) => `object ${word} extends App`,
  (word) => `def ${word}(f: A => B)`,
  (word) => `@transient lazy val ${word}: ${word}`,
];

const inline = (phrases) => ` /* « ${phrases.join(" ")} » */ `;

/** These go before a line, and start each phrase on a line of its own where they can. */
const COMMENTS_ABOVE = [
  (phrases, margin) => `// « ${phrases.join(" ")} »\n${margin}`,
  (phrases, margin) => `/* «\n${phrases.join("\n")}\n» */\n${margin}`,
];
const unusedVal = (phrases, margin, at) => `val unused${at} = """«\n${phrases.join("\n")}\n»"""\n${margin}`;

const EXTRA_FILE = [
  (phrases) => `/* «\n${phrases.join("\n")}\n» */\n`,
  (phrases) => `object Unrelated${phrases.length} {\n  ${unusedVal(phrases, "", 0)}}\n`,
];

/** Not before a function that is the whole block, a second constructor's first call, or a brace. */
function takesValBefore(node, text) {
  const isStatement = ["block", "class"].includes(node.parent.kind) && node.parent.statements.includes(node);
  const isWholeBlock = node.parent.statements?.length === 1 && node.parent.kind === "block";
  return isStatement && !isWholeBlock && !/^(\{|this\(|case\b)/.test(text.slice(node.start, node.start + 5));
}

function placesAround(node, text) {
  const margin = text.slice(text.lastIndexOf("\n", node.start - 1) + 1, node.start);
  const after = { at: node.end, write: inline };
  // A comment before the first word of a line would change its indentation.
  if (margin.trim() !== "") return [{ at: node.start, write: inline }, after];
  const writers = [...COMMENTS_ABOVE, ...(takesValBefore(node, text) ? [unusedVal] : [])];
  return [...writers.map((write) => ({ at: node.start, write: (all) => write(all, margin, node.start) })), after];
}

/** Every place for a decoy: around each expression, parameter and definition, and in a file of its own. */
export function placesIn(files, line) {
  const isInString = (node) => ancestors(node).some(({ kind }) => kind === "interpolation");
  const isCode = (node) => isExpr(node) || ["param", "val", "def", "class", "import"].includes(node.kind);
  const inside = Object.entries(files).flatMap(([file, text]) =>
    nodesIn(parse(file, text, { scala3: line.id === "3" }))
      .filter((node) => isCode(node) && node.start < node.end && !isInString(node))
      .flatMap((node) => placesAround(node, text).map((place) => ({ file, ...place }))),
  );
  return { inside, outside: EXTRA_FILE.map((write, index) => ({ file: `Unrelated${index}.scala`, at: 0, write })) };
}

export const namesIn = (files) => unique(wordsOf(Object.values(files).join("\n").replaceAll(".", " ")));

/** The files with these decoys, at most one at each offset. */
export function withDecoys(files, decoys) {
  const texts = { ...files };
  const distinct = new Map(decoys.map((decoy) => [`${decoy.file} ${decoy.at}`, decoy]));
  for (const { file, at, write, phrases } of [...distinct.values()].sort((a, b) => b.at - a.at)) {
    const text = texts[file] ?? "";
    texts[file] = text.slice(0, at) + write(phrases) + text.slice(at);
  }
  return texts;
}

/** The same decoys, of the same length, with nothing to read in them. */
export const blanked = (decoys) =>
  decoys.map((decoy) => ({ ...decoy, phrases: decoy.phrases.map((phrase) => phrase.replace(/\S/g, "·")) }));

/** A message may quote a decoy, and cut it short. */
export const withoutDecoyText = (text) => text.replace(/«[^»…]*/g, "«");

/** A decoy takes a long run of words, since a leak needs one word in one place. */
const runOf = (words) =>
  fc
    .record({
      start: fc.nat(words.length - 1),
      length: fc.nat(Math.min(words.length, 600)),
      form: fc.constantFrom(...FORMS),
    })
    .map(({ start, length, form }) => [...words, ...words].slice(start, start + length).map(form));

export function decoysFor(files, line) {
  const { inside, outside } = placesIn(files, line);
  const phrases = fc.oneof(fc.subarray(CODE), runOf(KNOWN_WORDS), runOf(namesIn(files)));
  const decoysAt = (places, maxLength) =>
    fc.array(
      fc.tuple(fc.constantFrom(...places), phrases).map(([place, chosen]) => ({ ...place, phrases: chosen })),
      { maxLength, size: "max" },
    );
  return fc.tuple(decoysAt(inside, 30), decoysAt(outside, 3)).map((both) => both.flat());
}
