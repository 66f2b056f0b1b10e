// How the definitions are spread over files, and how those are written.
import { namesToImport } from "./scala.js";

function importsOf(text, wildcards) {
  const names = namesToImport(text);
  // Spark 4 has a package called udf, so the function of that name must be imported by name.
  const widen = (name) => (/^org\.apache\.spark\.(?!.*udf$)/.test(name) ? name.replace(/\w+$/, "_") : name);
  return [...new Set(wildcards ? names.map(widen) : names)].map((name) => `import ${name}`);
}

function file(definitions, { header = [], wildcards = false } = {}) {
  const text = definitions.join("\n\n");
  const preamble = [...header, ...importsOf(text, wildcards)].join("\n");
  return `${preamble ? `${preamble}\n\n` : ""}${text}\n`;
}

/** Scala 3's syntax for the bodies of classes, objects and methods. */
function withoutBraces(text) {
  const open = [];
  const lines = text.split("\n").flatMap((line) => {
    const margin = /^ */.exec(line)[0];
    if (line === `${margin}}` && open.at(-1) === margin) {
      open.pop();
      return [];
    }
    const isTemplate = /^ *(\w+ )?(class|object|trait) .* \{$/.test(line);
    if (!isTemplate && !/^ *def \w+\(.*\): \w+ = \{$/.test(line)) return [line];
    open.push(margin);
    return [line.slice(0, -2) + (isTemplate ? ":" : "")];
  });
  return lines.join("\n");
}

const everything = (job) => [...job.support, ...job.definitions];

export const LAYOUTS = [
  { id: "one-file", weight: 6, files: (job) => ({ "Job.scala": file(everything(job)) }) },
  { id: "wildcard-imports", files: (job) => ({ "Job.scala": file(everything(job), { wildcards: true }) }) },
  {
    id: "two-packages",
    weight: 3,
    when: (job) => job.support.length > 0,
    files: (job) => ({
      "Job.scala": file(job.definitions, { header: ["import common._"] }),
      "common/Common.scala": file(job.support, { header: ["package common", ""] }),
    }),
  },
  {
    id: "indented",
    weight: 8,
    when: (job) => job.line.id === "3",
    files: (job) => ({ "Job.scala": withoutBraces(file(everything(job))) }),
  },
];
