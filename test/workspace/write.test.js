import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { loadWorkspace } from "#src/workspace/load.js";
import { restore, writeGroup } from "#src/workspace/write.js";
import { change, put, read, tree } from "./tree.js";

function pair() {
  const root = tree({ A: "a", B: "b" });
  const contents = () => Object.fromEntries(fs.readdirSync(root).map((name) => [name, read(root, name)]));
  return { root, contents, group: [change(root, "A", "a", "A"), change(root, "B", "b", "B")] };
}

/** Runs `action` while the second call of an `fs` function fails. */
function withFault(name, code, action) {
  const real = fs[name];
  let calls = 0;
  fs[name] = (...args) => {
    if (++calls === 2) throw Object.assign(new Error(code), { code });
    return real(...args);
  };
  try {
    action();
  } finally {
    fs[name] = real;
  }
}

test("keeps the mode, the owner and a symbolic link", () => {
  const outside = tree({ "Real.scala": "old" });
  const real = path.join(outside, "Real.scala");
  const root = tree({ "A.scala": { link: real } });
  fs.chmodSync(real, 0o754);
  if (process.getuid() === 0) fs.chownSync(real, 1234, 4321);
  const { mode, uid, gid } = fs.statSync(real);
  writeGroup([loadWorkspace({ cwd: root }).change("A.scala", "new")]);
  const now = fs.statSync(real);
  assert.equal([read(outside, "Real.scala"), now.mode, now.uid, now.gid], ["new", mode, uid, gid]);
  assert.ok(fs.lstatSync(path.join(root, "A.scala")).isSymbolicLink());
});

test("replaces a file in one step, so a kill cannot leave part of it", () => {
  const { root, group, contents } = pair();
  const open = fs.openSync(path.join(root, "A"));
  writeGroup(group);
  assert.equal([fs.readFileSync(open, "utf8"), contents()], ["a", { A: "A", B: "B" }]);
  fs.closeSync(open);
});

test("a file that changed since it was read stops its whole group", () => {
  const { root, group, contents } = pair();
  put(root, { B: "x" });
  assert.throws(() => writeGroup(group), /^B: it has changed since it was read$/);
  assert.equal(contents(), { A: "a", B: "x" });
  fs.rmSync(path.join(root, "B"));
  assert.throws(() => writeGroup(group), /^B: no such file/);
  assert.equal(contents(), { A: "a" });
});

test("a read-only file is left alone, even by root", () => {
  const { root, group, contents } = pair();
  fs.chmodSync(path.join(root, "B"), 0o444);
  assert.throws(() => writeGroup(group), /^B: it is read-only$/);
  assert.equal(contents(), { A: "a", B: "b" });
});

for (const step of ["writeFileSync", "fsyncSync", "renameSync"]) {
  test(`a full disk in ${step} leaves the old files and nothing else`, () => {
    const { group, contents } = pair();
    withFault(step, "ENOSPC", () => assert.throws(() => writeGroup(group), /^B: the disk is full$/));
    assert.equal(contents(), { A: "a", B: "b" });
  });
}

test("restoring spares a file that someone has edited since", () => {
  const { root, group, contents } = pair();
  writeGroup(group);
  put(root, { A: "mine" });
  assert.equal(
    restore(group).map((error) => error.message),
    ["A: it has changed since it was read"],
  );
  assert.equal(contents(), { A: "mine", B: "b" });
});

test.run();
