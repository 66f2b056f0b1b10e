/** What the subclasses in a type's own jar say about a type that is not Serializable. */

import { addTo } from "../../core/collections.js";
import { cached, perObject } from "../../core/memo.js";
import { classNamesIn, type Loader } from "../read/loader.js";
import {
  type ClassSource,
  CONSTRUCTOR,
  type Implementations,
  is,
  isVisible,
  type JvmClass,
  OBJECT,
  SERIALIZABLE,
} from "../read/model.js";

/** A jar with more, such as an assembly, is not searched. */
const MAX_CLASSES_SEARCHED = 10_000;

const childrenIn = perObject((loader: Loader) =>
  cached((source: ClassSource): Map<string, string[]> | undefined => {
    const names = classNamesIn(source);
    if (names.length > MAX_CLASSES_SEARCHED) return undefined;
    const children = new Map<string, string[]>();
    for (const name of names) {
      // Not through the loader, which would keep them all.
      const type = loader.sourceOf(name)?.load(name);
      if (!type) return undefined;
      for (const parent of [type.superName ?? OBJECT, ...type.interfaces]) addTo(children, parent, name);
    }
    return children;
  }),
);

/** Only its own package can extend it. */
function isClosed(type: JvmClass): boolean {
  if (is(type, "final") || !isVisible(type)) return true;
  return !is(type, "interface") && !type.methods.some((method) => method.name === CONSTRUCTOR && isVisible(method));
}

export function implementationsOf(loader: Loader, type: JvmClass): Implementations {
  if (type.origin.from === "catalog") return type.implementations ?? "open";
  const source = loader.sourceOf(type.name);
  const children = source && type.name !== OBJECT ? childrenIn(loader)(source) : undefined;
  if (!children) return "open";
  const names = new Set([type.name]);
  for (const name of names) {
    if (loader.isSubtype(name, SERIALIZABLE) !== false) return "open";
    for (const child of children.get(name) ?? []) names.add(child);
  }
  const family = [...names].flatMap((name) => loader.load(name) ?? []);
  // A lambda may implement an interface, and Scala's are Serializable.
  if (family.every((one) => is(one, "abstract"))) return "open";
  return !is(type, "interface") && family.every(isClosed) ? "closed" : "none-serializable";
}
