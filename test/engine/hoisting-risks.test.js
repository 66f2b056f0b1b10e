// A fixture shows that a risky copy is not made. These tests show that `--unsafe` would offer it, and with which risk.
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { FIXTURES, readFixture } from "../fixtures/fixture.js";
import { lineNamed } from "../support/lines.js";
import { examineFiles } from "../support/tool.js";

const STALE_VAR = "is a var that may be assigned before the job runs";

const RISKS = {
  "hoist-member/var-reassigned-before-action": STALE_VAR,
  "hoist-member/var-set-through-setter": STALE_VAR,
  "hoist-member/var-set-through-bean-setter": STALE_VAR,
  "hoist-member/var-set-under-imported-name": STALE_VAR,
  "hoist-member/var-set-by-constructor": STALE_VAR,
  "hoist-member/var-set-by-callback": STALE_VAR,
  "hoist-member/var-set-after-apply": STALE_VAR,
  "hoist-member/var-in-def-that-driver-calls": STALE_VAR,
  "hoist-member/var-in-registered-udf": STALE_VAR,
  "hoist-member/lazy-member-follows-var": "no longer follow a later value of `base`",
  "hoist-member/transient-number-is-zero": "instead of null or zero",
  "hoist-value/getter-moves-on": "may not give the same result each time",
  "lazy-val-to-val/local-lazy-val-would-throw": "would be computed at once",
  "strict-view/view-function-may-throw": "would run for every element",
  "strict-view/shipped-view-of-changing-map": "later changes to the Map",
  "strict-view/shipped-view-reads-var": "would read `factor` at once",
  "strict-view/shipped-view-keeps-order": "would lose their order",
};

for (const [name, risk] of Object.entries(RISKS)) {
  test(name, async () => {
    const { files } = readFixture(path.join(FIXTURES, `${name}.scala`));
    const topic = path.dirname(name);
    // The closure that reads through a holder may read plain members too.
    const only = topic === "hoist-value" ? [topic, "hoist-member"] : [topic];
    const examination = await examineFiles(files, lineNamed("2.12"), { only });
    const [proposal] = examination.propose(examination.problems).values();
    assert.match(proposal.fix?.risk ?? JSON.stringify(proposal), risk);
  });
}

test.run();
