// Builds what `bin/bundle.js` loads. The library is the plain output of tsc.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { BUNDLE, BYTECODE, DIST, loadBundle } from "../bin/bundle.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Each module keeps the URL that tsc gives it, so it finds packages, workers and files as it does in the library. */
const keepModuleUrls = {
  name: "keep-module-urls",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, (file) => {
      const built = path.relative(ROOT, file.path).replaceAll(path.sep, "/").replace(/ts$/, "js");
      const url = `(new URL(${JSON.stringify(built)}, distUrl).href)`;
      return { loader: "ts", contents: fs.readFileSync(file.path, "utf8").replaceAll("import.meta.url", url) };
    });
  },
};

async function bundle() {
  // V8 tells stale bytecode only by the length of the source.
  fs.mkdirSync(DIST, { recursive: true });
  for (const name of fs.readdirSync(DIST)) if (name.endsWith(".bytecode")) fs.rmSync(new URL(name, DIST));
  const { build } = await import("esbuild");
  await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/cli/main.ts"],
    outfile: fileURLToPath(BUNDLE),
    bundle: true,
    platform: "node",
    format: "cjs",
    target: "node20",
    supported: { "dynamic-import": false },
    plugins: [keepModuleUrls],
  });
}

/** V8 compiles a function at its first call, so the bytecode is taken after a real run. */
async function saveBytecode() {
  const { main, script } = loadBundle();
  await main(["--dry-run", "examples/clickstream"]);
  fs.writeFileSync(BYTECODE, script.createCachedData());
}

if (process.argv[2] === "--bytecode") {
  await saveBytecode();
} else {
  await bundle();
  spawnSync(process.execPath, [fileURLToPath(import.meta.url), "--bytecode"], { cwd: ROOT, stdio: "ignore" });
}
