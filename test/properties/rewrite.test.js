import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { examineFiles, runTool } from "../support/tool.js";
import { BYSTANDER, COMMENT_MARK, dressedJobs } from "./dressing.js";
import { SETTINGS } from "./settings.js";

/** `check` gets a job that was changed, and the run that changed it. It is an error if few are. */
function forEveryRewrite(name, check) {
  test(name, async () => {
    let rewrites = 0;
    const property = fc.asyncProperty(dressedJobs, fc.boolean(), async (job, unsafe) => {
      const run = await runTool(job.files, job.line, { unsafe });
      if (!run.changed) return;
      rewrites += 1;
      await check(job, run);
    });
    await fc.assert(property, SETTINGS);
    assert.ok(rewrites >= SETTINGS.numRuns / 10, `only ${rewrites} jobs were rewritten, which shows little`);
  });
}

const whole = (files) => Object.values(files).join("");

function applied(files, edits) {
  const texts = { ...files };
  for (const { file, start, end, text } of edits.toSorted((a, b) => a.start - b.start || a.end - b.end).reverse()) {
    texts[file] = texts[file].slice(0, start) + text + texts[file].slice(end);
  }
  return texts;
}

forEveryRewrite("the output parses", async ({ line }, { files }) => {
  assert.equal((await examineFiles(files, line)).unanalysed, []);
});

forEveryRewrite("every comment survives, once", (job, run) => {
  const comments = (files) => (whole(files).match(COMMENT_MARK) ?? []).sort();
  assert.equal(comments(run.files), comments(job.files));
});

forEveryRewrite("a second run changes nothing", (_job, { settled }) => assert.ok(settled));

forEveryRewrite("a fix changes no byte outside its edits", ({ files }, { examination, diagnostics }) => {
  for (const diagnostic of diagnostics) {
    const { fix } = examination.propose([diagnostic]).get(diagnostic.id);
    const { texts } = examination.rewrite([diagnostic], { unsafe: true, isWanted: () => false });
    assert.equal({ ...files, ...Object.fromEntries(texts) }, applied(files, fix?.edits ?? []));
  }
});

forEveryRewrite("code that no fix concerns keeps its bytes", (job, run) => {
  const ending = (text) => text.slice(text.indexOf(BYSTANDER));
  for (const [path, text] of Object.entries(job.files)) assert.is(ending(run.files[path]), ending(text));
});

forEveryRewrite("new lines end and are indented as the old ones are", ({ crlf, tabs }, { files }) => {
  assert.not.match(whole(files), crlf ? /(?<!\r)\n/ : /\r/);
  assert.not.match(whole(files), tabs ? /^\t* +[^ *]/m : /\t/);
});

test("comments, tabs and line ends change no finding", async () => {
  const findings = async (files, line) => {
    const { diagnostics, unanalysed } = await examineFiles(files, line);
    return { unanalysed, diagnostics: diagnostics.map(({ rule, level, culprit }) => ({ rule, level, culprit })) };
  };
  const property = fc.asyncProperty(dressedJobs, async ({ plain, files, line }) => {
    assert.equal(await findings(files, line), { ...(await findings(plain, line)), unanalysed: [] });
  });
  await fc.assert(property, SETTINGS);
});

test.run();
