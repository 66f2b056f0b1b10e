/** Each question gets a machine of its own. */

import type { LibraryAnswer, LibraryExpression, ParentAnswer } from "../../core/classpath.js";
import { hidesMethods } from "../read/loader.js";
import { CONSTRUCTOR, is, isVisible, SERIALIZABLE } from "../read/model.js";
import { scalaNameOf } from "../read/names.js";
import { exactTypeOf } from "./conditions.js";
import { Evaluator } from "./expressions.js";
import { CANNOT_TELL, YES } from "./findings.js";
import { Machine, OutOfSteps, type Runtime } from "./machine.js";
import { EXTERNALIZABLE, replacerOf, Serializer } from "./serializer.js";
import type { Value } from "./values.js";

function answer(machine: Machine, evaluate: () => Value): LibraryAnswer {
  const inexact = () => [...machine.inexact].sort();
  try {
    const value = evaluate();
    const type = exactTypeOf(machine.loader, value);
    return {
      ...new Serializer(machine).judge(value),
      ...(type && { exactClass: scalaNameOf(type) }),
      inexact: inexact(),
    };
  } catch (error) {
    if (error instanceof OutOfSteps) return { ...CANNOT_TELL, inexact: inexact() };
    throw error;
  }
}

export function judgeExpression(runtime: Runtime, expression: LibraryExpression): LibraryAnswer {
  const machine = new Machine(runtime);
  return answer(machine, () => new Evaluator(machine).evaluate(expression));
}

export function judgeParent(runtime: Runtime, name: string, args: LibraryExpression[] = []): ParentAnswer {
  const machine = new Machine(runtime);
  const { type } = runtime.loader.named(name);
  const hierarchy = type && machine.hierarchy(type.name);
  const isSerializable = type && runtime.loader.isSubtype(type.name, SERIALIZABLE);
  const inexact = [...machine.inexact].sort();
  if (!type || isSerializable === undefined) {
    return { ...CANNOT_TELL, inexact, isSerializable, hasNoArgConstructor: undefined, controlsWriting: false };
  }
  const constructors = type.methods.filter((method) => method.name === CONSTRUCTOR);

  const hasNoArgs = is(type, "interface") || constructors.some((one) => one.descriptor === "()V" && isVisible(one));
  const replacer = replacerOf(machine, type.name);
  const facts = {
    isSerializable,
    hasNoArgConstructor: hasNoArgs || (hidesMethods(type) ? undefined : false),
    controlsWriting: (replacer !== undefined && isVisible(replacer)) || (hierarchy?.names.has(EXTERNALIZABLE) ?? false),
  };
  if (!isSerializable || is(type, "interface")) return { ...YES, inexact, ...facts };
  const object = machine.heap.allocate(type.name, { exact: false });
  return { ...answer(machine, () => new Evaluator(machine).construct(object, args)), ...facts };
}
