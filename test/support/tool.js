import { examine } from "#src/engine/examine.js";
import { sameFiles } from "./jobs.js";

/** Examines the files as one module, built for this line. */
export function examineFiles(files, line, { only } = {}) {
  const module = { root: ".", scalaVersions: [line.scala], sparkVersion: line.spark };
  const sources = Object.entries(files).map(([path, text]) => ({ path, text, module }));
  return examine({ sources, targets: Object.keys(files), settings: { only, jobs: 1 } });
}

function rewriteAll(examination, files, unsafe) {
  const { texts } = examination.rewrite(examination.diagnostics, { unsafe });
  return { ...files, ...Object.fromEntries(texts) };
}

/**
 * Does what `--write --level info` does, twice. `files` is the text after the first run, `remaining` is what the
 * second run finds, and `settled` says that the second run changed nothing.
 */
export async function runTool(original, line, { only, unsafe = false, rewrite = true } = {}) {
  const examination = await examineFiles(original, line, { only });
  const files = rewrite ? rewriteAll(examination, original, unsafe) : original;
  const changed = !sameFiles(files, original);
  const second = changed ? await examineFiles(files, line, { only }) : examination;
  const settled = !changed || sameFiles(rewriteAll(second, files, unsafe), files);
  return { examination, diagnostics: examination.diagnostics, files, changed, settled, remaining: second.diagnostics };
}
