// Works out what the catalog says in place of a member's code, by interpreting that code on unknown arguments.
import { perObject } from "#src/core/memo.js";
import { exactTypeOf } from "#src/jvm/judge/conditions.js";
import { Machine, OutOfSteps } from "#src/jvm/judge/machine.js";
import { Serializer } from "#src/jvm/judge/serializer.js";
import { changesReceiver } from "#src/jvm/judge/summaries.js";
import { MAYBE_NULL, NULL, PRIMITIVE, referencesIn } from "#src/jvm/judge/values.js";
import { cached } from "#src/jvm/read/loader.js";
import { CONSTRUCTOR, is, SERIALIZABLE, STRING } from "#src/jvm/read/model.js";
import { isPrimitive, methodTypeOf, typeOf } from "#src/jvm/read/names.js";

/** Constructors and factories are what jobs call to make the values that they ship. */
const STEPS = { making: 20_000, other: 600 };
const MAX_PATH = 4;
const SERIALIZES = { serializes: "yes" };

function within(runtime, budget, work) {
  try {
    return work(new Machine(runtime, budget));
  } catch (error) {
    if (error instanceof OutOfSteps) return undefined;
    throw error;
  }
}

const shortened = (path) => (path.length > MAX_PATH ? [...path.slice(0, MAX_PATH - 1), path.at(-1)] : path);

function findingOn(machine, value) {
  const { verdict, kept } = new Serializer(machine).judge(value);
  const culprit = verdict.culprit && { ...verdict.culprit, path: shortened(verdict.culprit.path) };
  // The class of a path's last step is that of the argument, which each call supplies.
  const open = (path) => path.map((step, at) => (at < path.length - 1 ? step : { via: step.via, field: step.field }));
  const keeps = kept.map((value) => ({ ...value, path: open(shortened(value.path)) }));
  return { verdict: { ...verdict, culprit }, keeps: keeps.length > 0 ? keeps : undefined };
}

/** Whether a class's own row gives the verdict. One from another artifact may have no row. */
function isToldByClass({ loader }, name, owner) {
  const type = name && loader.load(name);
  return (
    type?.origin.artifact === owner.origin.artifact &&
    (is(type, "enum") || loader.isSubtype(name, SERIALIZABLE) === false)
  );
}

/** Undefined if it says no more than the declared type. */
function resultSummary(machine, value, declared, owner) {
  const references = referencesIn(value);
  if (references.length === 0) return undefined;
  const [first] = references;
  const nullable = [NULL, MAYBE_NULL].flatMap((atom, at) =>
    value.includes(atom) ? [["seen", "possible"][at]] : [],
  )[0];
  if (first.tag !== undefined && references.every(({ tag }) => tag === first.tag))
    return { returns: first.tag, nullable };
  const exactType = exactTypeOf(machine.loader, value);
  const known = exactType ?? (references.every(({ type }) => type === first.type) ? first.type : declared);
  const summary = { type: known === declared ? undefined : known, exact: exactType ? true : undefined, nullable };
  const isBare = references.length === 1 && first.kind === "opaque" && !first.verdict;
  if (isBare) return known === declared && nullable === "possible" && !first.exact ? undefined : summary;
  return isToldByClass(machine, exactType, owner) ? summary : { ...summary, ...findingOn(machine, references) };
}

function argumentsOf(method, receiver) {
  const given = (type, tag) => [{ kind: "opaque", type, verdict: SERIALIZES, tag }, MAYBE_NULL];
  const first = receiver ? [[receiver]] : [];
  const { params } = methodTypeOf(method.descriptor);
  return [...first, ...params.map((type, at) => (isPrimitive(type) ? PRIMITIVE : given(type, at + first.length)))];
}

/** As that very method: the catalog is asked only once it is known which method runs. */
function run(machine, method, args) {
  const dispatch = is(method, "static") ? "static" : "special";
  return machine.call(
    { ...method, ...methodTypeOf(method.descriptor), owner: method.owner.name, dispatch },
    args,
    true,
  );
}

function constructorSummary(runtime, method) {
  const { owner } = method;
  if (!runtime.loader.isSubtype(owner.name, SERIALIZABLE)) return {};
  return within(runtime, STEPS.making, (machine) => {
    const object = machine.heap.allocate(owner.name, { exact: !is(owner, "abstract") });
    return run(machine, method, argumentsOf(method, object)).length > 0 ? findingOn(machine, [object]) : undefined;
  });
}

/** Whether a later call replaces what a mutator stores is not known, so it is never kept for sure. */
function keptByMutator(runtime, method) {
  const { owner } = method;
  const takesObjects = methodTypeOf(method.descriptor).params.some((type) => !isPrimitive(type) && type !== STRING);
  if (!takesObjects || !runtime.loader.isSubtype(owner.name, SERIALIZABLE)) return undefined;
  return within(runtime, STEPS.other, (machine) => {
    const object = machine.heap.allocate(owner.name, { exact: false, isOpen: true });
    run(machine, method, argumentsOf(method, object));
    return findingOn(machine, [object]).keeps?.map((kept) => ({ ...kept, surely: false }));
  });
}

/** Whether the type alone gives the verdict. */
function isSettled(runtime, name) {
  const type = runtime.loader.load(name);
  if (!type || !is(type, "final")) return false;
  return !runtime.loader.isSubtype(name, SERIALIZABLE) || verdictOn(runtime, type)?.serializes === "yes";
}

function methodSummary(runtime, method) {
  const { owner } = method;
  const { result } = methodTypeOf(method.descriptor);
  const isModule = owner.isScala && owner.name.endsWith("$");
  const receiver = { kind: "opaque", type: owner.name, exact: isModule, verdict: SERIALIZES, tag: 0 };
  const interpret = (machine) => {
    const module =
      isModule && machine.fields.getStatic({ owner: owner.name, name: "MODULE$", descriptor: `L${owner.name};` });
    const self = module?.[0]?.kind === "instance" ? module[0] : receiver;
    const args = argumentsOf(method, is(method, "static") ? undefined : self);
    return resultSummary(machine, run(machine, method, args), result, owner);
  };
  const isFactory = is(method, "static") || isModule || /^(build|create)$/.test(method.name);
  const budget = isFactory && !isSettled(runtime, result) ? STEPS.making : STEPS.other;
  const summary = isPrimitive(result) || result === STRING ? undefined : within(runtime, budget, interpret);
  const keeps = changesReceiver(method, summary) ? keptByMutator(runtime, method) : undefined;
  return keeps ? { ...summary, keeps } : summary;
}

export function summaryOf(runtime, member) {
  if (member.name === CONSTRUCTOR) return constructorSummary(runtime, member);
  if (member.descriptor.startsWith("("))
    return member.code && !is(member, "bridge") ? methodSummary(runtime, member) : undefined;
  const type = typeOf(member.descriptor);
  if (!is(member, "static") || isPrimitive(type) || type === STRING) return undefined;
  return within(runtime, STEPS.making, (machine) =>
    resultSummary(machine, machine.fields.getStatic({ ...member, owner: member.owner.name }), type, member.owner),
  );
}

/** The verdict on an instance of exactly this Serializable class, of unknown origin. */
export const verdictOn = (runtime, type) => verdicts(runtime)(type.name);

const verdicts = perObject((runtime) =>
  cached((type) =>
    within(runtime, STEPS.making, (machine) => findingOn(machine, [{ kind: "opaque", type, exact: true }]).verdict),
  ),
);
