import type { Transform } from "../src/fix/transform.js";
import { buildInTask } from "./build-in-task.js";
import { extendsSerializable } from "./extends-serializable.js";
import { hoistMember } from "./hoist-member.js";
import { hoistValue } from "./hoist-value.js";
import { lazyValToVal } from "./lazy-val-to-val.js";
import { localImplicit } from "./local-implicit.js";
import { moveCaseClass } from "./move-case-class.js";
import { moveToCompanion } from "./move-to-companion.js";
import { moveWithArguments } from "./move-with-arguments.js";
import { strictView } from "./strict-view.js";
import { transientField } from "./transient-field.js";
import { transientHandle } from "./transient-handle.js";
import { transientLazyVal } from "./transient-lazy-val.js";
import { useAccumulator } from "./use-accumulator.js";

/** In order of preference: ship the least, then change the least. */
export const TRANSFORMS: Transform[] = [
  lazyValToVal,
  localImplicit,
  hoistValue,
  buildInTask,
  transientField,
  transientLazyVal,
  hoistMember,
  moveToCompanion,
  moveWithArguments,
  moveCaseClass,
  transientHandle,
  strictView,
  extendsSerializable,
  useAccumulator,
];
