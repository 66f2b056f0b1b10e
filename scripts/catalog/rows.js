// Chooses the classes of one part of the catalog, and makes their rows. src/jvm/read/catalog.ts describes the format.
import { implementationsOf } from "#src/jvm/judge/implementations.js";
import { Runtime } from "#src/jvm/judge/machine.js";
import { classNamesIn, Loader } from "#src/jvm/read/loader.js";
import { CONSTRUCTOR, is, isVisible, SERIALIZABLE } from "#src/jvm/read/model.js";
import { packageOf } from "#src/jvm/read/names.js";
import { isNameable } from "#src/jvm/read/symbols.js";
import { LEFT_OUT, WITHOUT_MEMBERS } from "./artifacts.js";
import { summaryOf, verdictOn } from "./summarize.js";

const ANONYMOUS = /\$\d|\$\$|\$mc\w+\$sp|\$class$|-info$/;
const matches = (patterns, name) => patterns.some((pattern) => pattern.test(name));

function withoutTrailingBlanks(row) {
  return row.slice(0, row.findLastIndex((cell) => cell !== undefined) + 1);
}

function memberRow(runtime, member) {
  const { name, descriptor, access, signature } = member;
  if (is(member, "bridge") && descriptor.startsWith("(")) return [name, descriptor, access];
  const detail = descriptor.startsWith("(") ? member.paramNames().join(",").replace(/^,+$/, "") : member.isConstant;
  return withoutTrailingBlanks([name, descriptor, access, signature, detail || undefined, summaryOf(runtime, member)]);
}

/** Bridges are kept so that a call is not taken for one of the method that they override. */
function listedMembers(loader, type) {
  const module = type.isScala ? loader.load(`${type.name}$`) : undefined;
  const isForwarder = ({ name, descriptor }) =>
    module?.methods.some((one) => one.name === name && one.descriptor === descriptor);
  const isNeeded = (member) => member.name === "MODULE$" || (is(member, "bridge") && is(member, "synthetic"));
  const members = [...type.fields, ...type.methods].filter((member) => isNameable(member) || isNeeded(member));
  return members.filter((member) => !(is(member, "static") && isForwarder(member)));
}

function headerOf(runtime, type) {
  const { access, superName, interfaces, signature, isScala, origin } = type;
  const isSerializable = runtime.loader.isSubtype(type.name, SERIALIZABLE);
  const verdict = isSerializable && !is(type, "interface") ? verdictOn(runtime, type) : undefined;
  const implementations =
    isSerializable === false && !is(type, "final") ? implementationsOf(runtime.loader, type) : "open";
  return {
    access,
    superName,
    interfaces,
    signature,
    artifact: origin.artifact.split(" ")[0],
    isScala: isScala || undefined,
    verdict: verdict?.serializes === "likely-yes" ? undefined : verdict,
    implementations: implementations === "open" ? undefined : implementations,
  };
}

/** The public classes of `listed`, and those that they extend or are known to return. */
export function rowsOf(listed, sources) {
  const loader = new Loader(sources);
  const runtime = new Runtime(loader);
  const all = listed.flatMap(classNamesIn).filter(packageOf);
  const isPublic = (name) => !ANONYMOUS.test(name) && !matches(LEFT_OUT, name) && is(loader.load(name) ?? {}, "public");
  const names = new Set(all.filter(isPublic).sort());
  const rows = new Map();
  for (const name of names) {
    const type = listed.includes(loader.sourceOf(name)) ? loader.load(name) : undefined;
    if (!type) continue;
    const isBare = matches([...LEFT_OUT, ...WITHOUT_MEMBERS, ANONYMOUS], name);
    const wanted = (member) => (isBare ? member.name === "MODULE$" : isVisible(type) || member.name !== CONSTRUCTOR);
    const members = listedMembers(loader, type)
      .filter(wanted)
      .map((member) => memberRow(runtime, member));
    rows.set(name, { header: headerOf(runtime, type), members });
    const results = members.map(([, , , , , summary]) => summary?.type);
    for (const other of [type.superName, ...type.interfaces, ...results]) if (other) names.add(other);
  }
  return rows;
}
