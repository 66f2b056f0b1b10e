// Asks a real ObjectOutputStream about the plain data classes of some jars.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { Archive } from "#src/jvm/read/archive.js";
import { Catalog } from "#src/jvm/read/catalog.js";
import { classNamesIn, Loader } from "#src/jvm/read/loader.js";
import { is } from "#src/jvm/read/model.js";
import { Jvm, jdkTool } from "../harness/jvm.js";

const ACTIVE_TYPES = [
  "java/lang/AutoCloseable",
  "java/lang/Runnable",
  "java/lang/ClassLoader",
  "java/util/concurrent/Executor",
];
const ACTIVE_NAMES =
  /server|client|socket|connect|service|daemon|launch|shell|process|thread|provider|credential|metadata(?!\w)|resolver|native|netty|jetty|zookeeper|\/(net|ipc|rpc|security|auth|tools?|cli)\//i;

/** Public classes with a public no-argument constructor, but for those that look as if they do more than hold data. */
export function plainClasses(entries, catalog) {
  const archives = entries.map((entry) => new Archive(entry, () => {}));
  const loader = new Loader([...archives, new Catalog(catalog, () => {})]);
  const isPlain = (type) =>
    is(type, "public") &&
    !is(type, "abstract") &&
    type.methods.some((method) => method.name === "<init>" && method.descriptor === "()V" && is(method, "public")) &&
    !type.methods.some((method) => method.name === "main") &&
    ACTIVE_TYPES.every((active) => loader.isSubtype(type.name, active) === false);
  const names = archives.flatMap(classNamesIn);
  const named = [...new Set(names)].filter((name) => !ACTIVE_NAMES.test(name) && !/\$\d|\$\$|\$mc|\$$/.test(name));
  return named.filter((name) => isPlain(loader.sourceOf(name)?.load(name) ?? {})).sort();
}

/** "yes" or "no" for each class that could be built, by binary name. */
export async function fatesOf(names, entries) {
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "oracle-"));
  let jvm;
  try {
    execFileSync(jdkTool("javac"), ["-d", home, fileURLToPath(new URL("Oracle.java", import.meta.url))]);
    fs.writeFileSync(path.join(home, "names.txt"), names.join("\n").replaceAll("/", "."));
    const classPath = [home, ...entries.map((entry) => entry.path)].join(path.delimiter);
    jvm = new Jvm(
      ["-Djava.security.manager=allow", "-Djava.awt.headless=true", "-cp", classPath, "Oracle", "names.txt"],
      { cwd: home },
    );
    const rows = (await jvm.answer(900)).map((row) => row.replaceAll(".", "/").split("\t"));
    return new Map(rows.filter(([, fate]) => fate === "yes" || fate === "no"));
  } finally {
    await jvm?.stop();
    fs.rmSync(home, { recursive: true, force: true });
  }
}
