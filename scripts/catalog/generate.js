// Regenerates data/catalog.bin. It needs Maven and JDK 17.
// Usage: npm run catalog
import fs from "node:fs";
import path from "node:path";
import { CATALOG_FILE } from "#src/jvm/read/catalog.js";
import { missingTool } from "../../test/spark/harness/jvm.js";
import { PARTS } from "./artifacts.js";
import { javaHome, resolve } from "./maven.js";
import { pack } from "./pack.js";
import { partsOf } from "./parts.js";

if (missingTool()) {
  console.error(`The catalog cannot be generated: ${missingTool()}.`);
  process.exit(2);
}
const classpaths = resolve(PARTS.map(({ roots, beside = [] }) => [...roots, ...beside]));
const catalog = pack(partsOf(javaHome(), classpaths));
fs.mkdirSync(path.dirname(CATALOG_FILE), { recursive: true });
fs.writeFileSync(CATALOG_FILE, catalog);
console.log(`Wrote ${catalog.length} bytes.`);
