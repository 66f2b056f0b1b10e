import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";

function lint(imports) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "layers-"));
  for (const [file, target] of Object.entries({ "transforms/index.ts": "../src/core/ids", ...imports })) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), `import type { A } from "${target}.js";\n`);
  }
  const { status, stderr } = spawnSync(process.execPath, ["scripts/layers.js", root], { encoding: "utf8" });
  fs.rmSync(root, { recursive: true });
  return [status, stderr.split("\n")[0]];
}

test("a layer may import from those below it", () => {
  assert.equal(lint({ "src/flow/a.ts": "../core/b", "src/engine/a.ts": "../../transforms/index" }), [0, ""]);
});

for (const [fault, imports] of Object.entries({
  "src/core/a.ts may not import src/flow/b.ts": { "src/core/a.ts": "../flow/b" },
  "src/fix/a.ts may not import src/rules/b.ts": { "src/fix/a.ts": "../rules/b" },
  "src/engine/a.ts may not import transforms/b.ts": { "src/engine/a.ts": "../../transforms/b" },
  "src/misc/a.ts is in no layer": { "src/misc/a.ts": "../core/b" },
  "src/flow/a.ts imports src/flow/x/b.ts, which makes a cycle between folders": {
    "src/flow/a.ts": "./x/b",
    "src/flow/x/c.ts": "../d",
  },
})) {
  test(fault, () => assert.equal(lint(imports), [1, fault]));
}

test.run();
