// Generated jobs, saved the ways that people save files. None of these changes what a program means.
import fc from "fast-check";
import { generateJob } from "../differential/generator/generate.js";
import { LINES } from "../support/lines.js";

/** Odd on purpose: a rewrite that reformats what it does not fix would tidy this. */
export const BYSTANDER = 'object   Bystander{ val  naïve="🦆" ;def f( x:Int )=x }   ';

function mapFiles(files, change) {
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text)]));
}

const withCrlf = (text) => text.replaceAll("\n", "\r\n");
const withTabs = (text) => text.replace(/^(?: {2})+/gm, (margin) => "\t".repeat(margin.length / 2));

/** Each comment has a number of its own, and text that would be code if it were not a comment. */
const COMMENT_PLACES = [
  (row, note) => `${row} // ${note}`,
  (row, note) => `${row} /* ${note} */`,
  (row, note) => `${/^ */.exec(row)[0]}// ${note}\n${row}`,
  (row, note) => `${/^ */.exec(row)[0]}/** ${note} /* nested */ */\n${row}`,
  (row, note) => row.replace(/ = (?=\S)/, ` = /* ${note} */ `),
  (row, note) => row.replace(/ => (?=\S)/, ` => /* ${note} */ `),
];

export const COMMENT_MARK = /note-\d+: é😀 \{ this\.factor "/g;

function withComments(text, sprinkles) {
  const rows = text.split("\n");
  const used = new Set();
  for (const [number, [at, place]] of sprinkles.entries()) {
    const index = at % (rows.length - 1);
    if (used.has(index) || rows[index].trim() === "" || /\/[/*]/.test(rows[index])) continue;
    used.add(index);
    rows[index] = COMMENT_PLACES[place](rows[index], `note-${number}: é😀 { this.factor "`);
  }
  return rows.join("\n");
}

const sprinkles = fc.array(fc.tuple(fc.nat(999), fc.nat(COMMENT_PLACES.length - 1)), { maxLength: 25, size: "max" });

/** `{ line, plain, files, crlf, tabs }`: `files` is the job `plain`, dressed. */
export const dressedJobs = fc
  .record({
    index: fc.noBias(fc.noShrink(fc.nat(1_000_000))),
    line: fc.constantFrom(...LINES),
    sprinkles,
    crlf: fc.boolean(),
    tabs: fc.boolean(),
    finalNewline: fc.boolean(),
  })
  .map(({ index, line, sprinkles, crlf, tabs, finalNewline }) => {
    const plain = generateJob(0, index, line).files;
    const files = mapFiles(plain, (original) => {
      const text = `${withComments(original, sprinkles)}\n${BYSTANDER}${finalNewline ? "\n" : ""}`;
      return [tabs && withTabs, crlf && withCrlf].filter(Boolean).reduce((done, change) => change(done), text);
    });
    return { line, plain, files, crlf, tabs, [fc.toStringMethod]: () => describe(line, files) };
  });

function describe(line, files) {
  return `Scala ${line.id}\n${Object.entries(files).flat().join("\n")}`;
}
