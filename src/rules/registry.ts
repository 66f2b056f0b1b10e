import type { RuleId } from "../core/ids.js";
import { CAPTURES_THIS } from "./captures-this.js";
import { CAPTURES_UNSERIALIZABLE } from "./captures-unserializable.js";
import { DIFFERS_ON_CLUSTER } from "./differs-on-cluster.js";
import { DRIVER_ONLY_VALUE } from "./driver-only-value.js";
import { LOST_UPDATE } from "./lost-update.js";
import { MISSING_PARENT_CONSTRUCTOR } from "./missing-parent-constructor.js";
import { NULL_ON_EXECUTOR } from "./null-on-executor.js";
import { RETURN_IN_CLOSURE } from "./return-in-closure.js";
import type { Rule } from "./rule.js";

/** In the order of checking: a rule comes after those that supersede it. */
export const RULES: Record<RuleId, Rule> = {
  "return-in-closure": RETURN_IN_CLOSURE,
  "driver-only-value": DRIVER_ONLY_VALUE,
  "captures-this": CAPTURES_THIS,
  "captures-unserializable": CAPTURES_UNSERIALIZABLE,
  "missing-parent-constructor": MISSING_PARENT_CONSTRUCTOR,
  "null-on-executor": NULL_ON_EXECUTOR,
  "lost-update": LOST_UPDATE,
  "differs-on-cluster": DIFFERS_ON_CLUSTER,
};
