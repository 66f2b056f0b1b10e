import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Archive } from "#src/jvm/read/archive.js";
import { complaintsAbout } from "#src/jvm/read/bad-file.js";
import { Catalog } from "#src/jvm/read/catalog.js";
import { JDK_MODULES, PARTS } from "./artifacts.js";
import { pack } from "./pack.js";
import { rowsOf } from "./rows.js";

const stop = ({ message }) => {
  throw new Error(message);
};

function partOf(name, listed, others) {
  const open = (entry) => new Archive(entry, complaintsAbout(entry.path, stop));
  const archives = listed.map(open);
  const rows = rowsOf(archives, [...archives, ...others.jars.map(open), ...others.catalogs]);
  console.log(`${name}: ${rows.size} classes`);
  return { name, versions: Object.fromEntries(listed.map(({ artifact }) => artifact.split(" "))), rows };
}

/** The libraries are interpreted against the JDK's summaries, as a user's jars are. */
export function partsOf(javaHome, classpaths) {
  const jmod = (name) => ({ path: path.join(javaHome, "jmods", `${name}.jmod`), artifact: "JDK 17", exact: true });
  const jdk = partOf("jdk", JDK_MODULES.map(jmod), { jars: [], catalogs: [] });
  const home = fs.mkdtempSync(path.join(os.tmpdir(), "catalog-"));
  try {
    const file = path.join(home, "jdk.bin");
    fs.writeFileSync(file, pack([jdk], 1));
    const catalogs = [new Catalog({ scala: "2.12", spark: 305 }, complaintsAbout(file, stop), file)];
    const others = PARTS.map(({ name, roots, also }, at) => {
      const isListed = ({ id }) => roots.some((root) => root.split(":")[1] === id) || also?.test(id);
      const jars = classpaths[at];
      return partOf(name, jars.filter(isListed), { jars: jars.filter((jar) => !isListed(jar)), catalogs });
    });
    return [jdk, ...others];
  } finally {
    fs.rmSync(home, { recursive: true, force: true });
  }
}
