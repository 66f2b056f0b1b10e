import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import "./no-caches.js";

const base = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "spark-ser-fix-files-")));
process.on("exit", () => fs.rmSync(base, { recursive: true, force: true }));
let count = 0;

/** Writes files into a folder. A value is text, bytes, or `{ link: target }`. */
export function put(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (typeof content.link === "string") fs.symlinkSync(content.link, file);
    else fs.writeFileSync(file, content);
  }
  return root;
}

/** A new folder with these files. */
export function tree(files) {
  const root = path.join(base, String(count++));
  fs.mkdirSync(root);
  return put(root, files);
}

/** Empty files, from names separated by white space. */
export function empty(names) {
  return Object.fromEntries(names.match(/\S+/g).map((name) => [name, ""]));
}

export function read(root, name) {
  return fs.readFileSync(path.join(root, name), "utf8");
}

/** The change of a file from one text to another. */
export function change(root, name, before, after) {
  return { path: name, realPath: path.join(root, name), before: Buffer.from(before), after: Buffer.from(after) };
}
