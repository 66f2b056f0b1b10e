/** The library. `docs/api.md` describes it. */
export type {
  CustomOperator,
  Level,
  Location,
  PathStep,
  Refusal,
  RuleId,
  TransformId,
  Unanalysed,
} from "./engine/types.js";
export { InputError } from "./files/errors.js";
export type { RenderOptions } from "./report/options.js";
export { render } from "./report/render.js";
export { fix } from "./run/fix.js";
export { check, preview, updateBaseline } from "./run/inspect.js";
export type * from "./run/types.js";
