// The lint rule for the layers of docs/architecture.md. Usage: node scripts/layers.js [ROOT]
import fs from "node:fs";
import path from "node:path";

/** The lowest first. Each may import only from those before it. */
const LAYERS = [
  ...["core", "syntax", "catalog", "jvm", "project", "semantic", "flow", "analysis", "rules", "fix"].map(inSource),
  "transforms",
  ...["engine", "workspace", "log", "api", "report", "index.ts", "cli"].map(inSource),
];

/** A fix depends on what is wrong with a closure, not on how that is reported. */
const FORBIDDEN = {
  "src/fix": /^src\/rules\//,
  transforms: /^src\/rules\//,
  "src/engine": /^transforms\/(?!index\.ts)/,
};

function inSource(name) {
  return `src/${name}`;
}

function importsUnder(root) {
  return ["src", "transforms"]
    .flatMap((top) => fs.readdirSync(path.join(root, top), { recursive: true }).map((name) => path.join(top, name)))
    .map((file) => file.replaceAll(path.sep, "/"))
    .filter((file) => file.endsWith(".ts"))
    .sort()
    .flatMap((from) =>
      [...fs.readFileSync(path.join(root, from), "utf8").matchAll(/\b(?:from |import\(?\s*)"(\.[^"]*)\.js"/g)].map(
        ([, target]) => ({ from, to: `${path.posix.join(path.posix.dirname(from), target)}.ts` }),
      ),
    );
}

function layerFault({ from, to }) {
  const [own, other] = [from, to].map((file) => LAYERS.findIndex((layer) => `${file}/`.startsWith(`${layer}/`)));
  if (own < 0) return `${from} is in no layer`;
  const isAllowed = other <= own && !FORBIDDEN[LAYERS[own]]?.test(to);
  return isAllowed ? [] : `${from} may not import ${to}`;
}

/** The imports that lead from one folder to another, from which some chain of imports leads back. */
function cycleFaults(imports) {
  const edges = imports
    .map((edge) => ({ ...edge, folders: [edge.from, edge.to].map((file) => path.posix.dirname(file)) }))
    .filter(({ folders: [from, to] }) => from !== to);
  const leadsTo = (start, end) => {
    const reached = new Set([start]);
    for (const folder of reached) for (const { folders } of edges) if (folders[0] === folder) reached.add(folders[1]);
    return reached.has(end);
  };
  return edges
    .filter(({ folders: [from, to] }) => leadsTo(to, from))
    .map(({ from, to }) => `${from} imports ${to}, which makes a cycle between folders`);
}

const imports = importsUnder(process.argv[2] ?? ".");
const layerFaults = imports.flatMap(layerFault);
const faults = new Set(layerFaults.length > 0 ? layerFaults : cycleFaults(imports));
for (const fault of faults) console.error(fault);
process.exitCode = faults.size > 0 ? 1 : 0;
