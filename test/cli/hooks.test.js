// Runs the commands that action.yml and .pre-commit-hooks.yaml hold, as their hosts would.
import fs from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parse } from "yaml";
import { COUNTER, execute, fixable, project, ROOT } from "./support.js";

const definition = (name) => parse(fs.readFileSync(`${ROOT}/${name}`, "utf8"));

function runAction(here, given) {
  const { inputs, runs } = definition("action.yml");
  const step = runs.steps.at(-1);
  const filled = Object.entries(step.env).map(([variable, template]) => {
    const name = /^\$\{\{ inputs\.([\w-]+) \}\}$/.exec(template)[1];
    return [variable, given[name] ?? inputs[name].default ?? ""];
  });
  const env = { ...Object.fromEntries(filled), GITHUB_ACTION_PATH: ROOT };
  return execute("bash", ["--noprofile", "--norc", "-eo", "pipefail", "-c", step.run], { cwd: here.folder, env });
}

test("the action annotates, writes SARIF, and fails by its inputs", async () => {
  const here = project({ "my jobs/Counter.scala": COUNTER, "$(touch x)/Empty.scala": "", "Scale.scala": fixable() });
  const [plain, narrow] = await Promise.all([
    runAction(here, { "sarif-file": "out.sarif" }),
    runAction(here, { paths: "my jobs\n$(touch x)\n" }),
  ]);
  assert.equal([plain.status, narrow.status, fs.existsSync(here.path("x"))], [1, 0, false]);
  assert.match(plain.stdout, "::error file=Scale.scala,line=5");
  assert.match(narrow.stdout, "::warning file=my jobs/Counter.scala");
  assert.is(JSON.parse(here.read("out.sarif")).runs[0].results.length, 2);
});

test("the pre-commit hooks check and fix the files that they are given", async () => {
  const here = project({ "A.scala": fixable("A"), "B.scala": fixable("B") });
  const { bin } = JSON.parse(fs.readFileSync(`${ROOT}/package.json`, "utf8"));
  const outcomes = [];
  for (const { entry, files } of definition(".pre-commit-hooks.yaml")) {
    const [command, ...args] = entry.split(" ");
    const staged = ["A.scala", "README.md"].filter((name) => new RegExp(files).test(name));
    const { status } = await execute(`${ROOT}/${bin[command]}`, [...args, ...staged], { cwd: here.folder });
    outcomes.push([status, here.read("A.scala") !== fixable("A")]);
  }
  assert.equal(outcomes, [
    [1, false],
    [0, true],
  ]);
  assert.is(here.read("B.scala"), fixable("B"));
});

test.run();
