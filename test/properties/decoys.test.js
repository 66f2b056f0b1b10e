// Only the tree decides: what a comment or an unused string says changes no finding and no fix.
import { createPatch } from "diff";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { generateJob } from "../differential/generator/generate.js";
import { readFixtures } from "../fixtures/fixture.js";
import { LINES } from "../support/lines.js";
import { examineFiles } from "../support/tool.js";
import { blanked, decoysFor, KNOWN_WORDS, withDecoys, withoutDecoyText } from "./decoys.js";
import { SETTINGS } from "./settings.js";

const fixtures = fc
  .constantFrom(...readFixtures())
  .chain((fixture) => fc.constantFrom(...fixture.lines).map((line) => ({ ...fixture, line })));

const generated = fc
  .tuple(fc.nat(1_000_000), fc.constantFrom(...LINES))
  .map(([index, line]) => ({ ...generateJob(0, index, line), line }));

function spelled(answer) {
  const plain = (value) => (typeof value === "string" ? withoutDecoyText(value) : value);
  return JSON.stringify(answer, (_key, value) => plain(value), 1);
}

function verdictsOf({ diagnostics, unanalysed }) {
  return spelled([diagnostics.map(({ rule, level, culprit }) => ({ rule, level, culprit })), unanalysed]);
}

function detailsOf({ diagnostics, propose, rewrite }) {
  return spelled([diagnostics, [...propose(diagnostics).values()], [...rewrite(diagnostics, { unsafe: true }).texts]]);
}

function assertSame(what, without, withThem) {
  if (without !== withThem) throw new Error(createPatch(what, without, withThem, "without the words", "with them"));
}

/**
 * A fix has to keep a comment and step around a val, so that it is there may matter. What it says may not:
 * messages, fixes and output are compared with those of a twin whose decoys are blank.
 */
async function checkDecoys({ job: { files, line }, decoys }) {
  const decoyed = await examineFiles(withDecoys(files, decoys), line);
  const blank = await examineFiles(withDecoys(files, blanked(decoys)), line);
  assertSame("findings", verdictsOf(await examineFiles(files, line)), verdictsOf(decoyed));
  assertSame("messages and fixes", detailsOf(blank), detailsOf(decoyed));
}

function describe({ name, files, line }, decoys) {
  return `${name} on Scala ${line.id}\n${Object.entries(withDecoys(files, decoys)).flat().join("\n")}`;
}

test("the decoys have the words that the analysis knows", () => {
  for (const word of ["mapPartitions", "Serializable", "writeObject"]) assert.ok(KNOWN_WORDS.includes(word), word);
});

for (const [kind, jobs] of Object.entries({ fixtures, "generated jobs": generated })) {
  test(`comments and unused strings change no finding and no fix in ${kind}`, () => {
    const cases = fc.noShrink(fc.noBias(jobs)).chain((job) =>
      decoysFor(job.files, job.line).map((decoys) => ({
        job,
        decoys,
        [fc.toStringMethod]: () => describe(job, decoys),
      })),
    );
    return fc.assert(fc.asyncProperty(cases, checkDecoys), SETTINGS);
  });
}

test.run();
