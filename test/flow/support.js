import { analysesOf } from "#src/analysis/analysis.js";
import { sitesIn } from "#src/analysis/shipping/sites.js";
import { Project } from "#src/project/project.js";
import { nodesIn, textOf } from "#src/syntax/tree.js";

const MODULE = { root: ".", scalaVersions: ["2.12.18"], sparkVersion: "3.5.1" };
const DECLARATIONS = ["def", "class", "binding", "param"];

/** A project of these Scala texts, with ways to point at the nodes of the first. */
export function scala(...texts) {
  const sources = texts.map((text, index) => ({
    path: `File${index}.scala`,
    text: `import org.apache.spark.rdd.RDD\nimport scala.collection.mutable\n${text}\n`,
    module: MODULE,
  }));
  const project = Project.of(sources, {});
  const file = project.file("File0.scala");
  const find = (what, test) => {
    const node = nodesIn(file).find(test);
    if (!node) throw new Error(`the text has no ${what}`);
    return node;
  };
  return {
    project,
    decl: (name) => find(name, (node) => DECLARATIONS.includes(node.kind) && node.name === name),
    /** The argument of `probe(…)`. */
    probe: () => find("probe", (node) => node.kind === "apply" && node.callee.name === "probe").args[0],
    sites: () => sitesIn(analysesOf(project, file)[0], file),
  };
}

export function texts(nodes) {
  return nodes.map(textOf);
}

/** `count` lines, numbered from 1. */
export function lines(count, line) {
  return Array.from({ length: count }, (_, index) => line(index + 1)).join("\n");
}

/** Defs `f1` to `f<count>`, each of which calls the one before. `f0` has the probe. */
export function callChain(count, body = "probe(1)") {
  return `def f0(): Int = ${body}\n${lines(count, (n) => `def f${n}(): Int = f${n - 1}()`)}`;
}
