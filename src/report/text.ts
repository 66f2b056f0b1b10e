import type { Result } from "../api/types.js";
import { changeBlock, findingBlock, findingLine } from "./finding.js";
import { noticeLines, noticesOf } from "./notices.js";
import type { RenderOptions } from "./options.js";
import { statisticsBlocks } from "./statistics.js";
import { type Colours, colours } from "./style.js";
import { summaryLines } from "./summary.js";

export function render(result: Result, options: RenderOptions): string {
  const paint = colours(options.colour ?? false);
  const blocks = [
    ...body(result, options, paint),
    noticesOf(result).flatMap((notice) => noticeLines(notice, paint)),
    summaryLines(result, paint),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

function body(result: Result, options: RenderOptions, paint: Colours): string[][] {
  if (options.statistics) return statisticsBlocks(result, paint);
  if (options.brief) return [result.findings.map((finding) => findingLine(finding, paint))];
  const fixed = result.fixed.map((finding) => findingBlock(finding, paint, { fixed: true }));
  const standing = result.findings.map((finding) => findingBlock(finding, paint));
  const diffs = result.changes.map((change) => changeBlock(change, paint));
  // What remains after writing is located in the new text, so it follows the diff.
  return result.mode === "fix" ? [...fixed, ...diffs, ...standing] : [...standing, ...diffs];
}
