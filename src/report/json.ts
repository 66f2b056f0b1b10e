import { unifiedDiff } from "../api/patch.js";
import type { Result } from "../api/types.js";
import type { RenderOptions } from "./options.js";
import { statisticsOf } from "./statistics.js";
import { inertJson } from "./style.js";

export function render(result: Result, options: RenderOptions): string {
  const { mode, changes, originalText, patch, summary, ...lists } = result;
  return inertJson({
    ...lists,
    changes: changes.map(({ file, before, after, outsidePaths }) => {
      return { file, outsidePaths, diff: unifiedDiff(file, before, after) };
    }),
    summary,
    statistics: options.statistics ? statisticsOf(result) : undefined,
  });
}
