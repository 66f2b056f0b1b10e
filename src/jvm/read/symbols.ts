/** A class and its Scala companion, as one symbol. */
import type { ClassSymbol, MemberSymbol, TypeSignature } from "../../core/symbols.js";
import type { Loader } from "./loader.js";
import { CONSTRUCTOR, is, isVisible, type JvmClass, type Member, MODULE_FIELD } from "./model.js";
import { decodeName, methodTypeOf, scalaNameOf } from "./names.js";
import { parseSignature } from "./signatures.js";

const ANY: TypeSignature = { name: "java.lang.Object", args: [] };
const SCALA_SEQUENCES = ["scala/collection/Seq", "scala/collection/immutable/Seq"];

/** Whether source code can name it. The compilers' own members have a `$` that encodes no operator. */
export function isNameable(member: Member): boolean {
  return (
    isVisible(member) &&
    !is(member, "synthetic") &&
    member.name !== "<clinit>" &&
    !/.\$|\$./.test(decodeName(member.name))
  );
}

/** A class file does not tell Scala's `xs: T*` from `xs: Seq[T]`. */
export function mayTakeRepeated(method: Member): boolean {
  const last = methodTypeOf(method.descriptor).params.at(-1) ?? "";
  return is(method, "varargs") || (method.owner.isScala && SCALA_SEQUENCES.includes(last));
}

/** The class that scalac makes beside an object with no companion, to forward static calls. */
function isMirror(type: JvmClass): boolean {
  return (
    type.isScala &&
    is(type, "final") &&
    type.interfaces.length === 0 &&
    type.methods.every((method) => is(method, "static"))
  );
}

function kindOf({ name, descriptor }: Member): MemberSymbol["kind"] {
  if (name === CONSTRUCTOR) return "constructor";
  return descriptor.startsWith("(") ? "method" : "field";
}

function memberSymbol(member: Member, isStatic: boolean): MemberSymbol {
  const kind = kindOf(member);
  const erased = parseSignature(member.descriptor);
  const signature = parseSignature(member.signature) ?? erased;
  const types = signature?.params ?? [];
  // A signature leaves out the parameters that the compiler puts in front, such as the outer instance.
  const hidden = (erased?.params.length ?? 0) - types.length;
  const names = kind === "field" ? [] : (member.paramNames?.() ?? []);
  const params = types.map((type, at): MemberSymbol["params"][0] => {
    const name = names[at + hidden];
    const element = is(member, "varargs") && at === types.length - 1 && "args" in type ? type.args[0] : undefined;
    return { ...(name && { name: decodeName(name) }), type: element ?? type, ...(element && { repeated: true }) };
  });
  const type = kind === "constructor" ? { name: scalaNameOf(member.owner.name), args: [] } : signature?.types[0];
  const typeParams = signature?.typeParams ?? [];
  return { kind, name: decodeName(member.name), isStatic, typeParams, params, type: type ?? ANY };
}

function formOf(type: JvmClass): ClassSymbol["form"] {
  if (is(type, "enum")) return "enum";
  if (is(type, "interface")) return "interface";
  if (is(type, "abstract")) return "abstract-class";
  return is(type, "final") ? "final-class" : "class";
}

function membersOf(type: JvmClass | undefined, module: JvmClass | undefined): MemberSymbol[] {
  const nameable = (owner?: JvmClass) => (owner ? [...owner.fields, ...owner.methods].filter(isNameable) : []);
  const ofModule = nameable(module).filter(({ name }) => name !== CONSTRUCTOR && name !== MODULE_FIELD);
  const declared = new Set(ofModule.map(({ name, descriptor }) => name + descriptor));
  // The forwarders that remain stand for what the object inherits.
  const ofType = nameable(type).filter((one) => !(is(one, "static") && declared.has(one.name + one.descriptor)));
  return [
    ...ofType.map((member) => memberSymbol(member, is(member, "static"))),
    ...ofModule.map((member) => memberSymbol(member, true)),
  ];
}

/** The class of that name, or the object's if there is only an object. */
export function mainClass(loader: Loader, name: string): JvmClass | undefined {
  const { type, module } = loader.named(name);
  return module && (!type || isMirror(type)) ? module : type;
}

export function classSymbol(loader: Loader, name: string): ClassSymbol | undefined {
  const { type, module } = loader.named(name);
  const main = mainClass(loader, name);
  if (!main || loader.hierarchy(main.name).classes.length === 0) return undefined;
  let members: MemberSymbol[] | undefined;
  const signature = parseSignature(main.signature);
  const erasedParents = main.superName ? [main.superName, ...main.interfaces] : main.interfaces;
  return {
    kind: "external-class",
    name: scalaNameOf(main.name),
    form: main === module ? "object" : formOf(main),
    origin: main.origin,
    typeParams: signature?.typeParams ?? [],
    parents: signature?.types ?? erasedParents.map((parent) => ({ name: scalaNameOf(parent), args: [] })),
    get members() {
      members ??= membersOf(type, module);
      return members;
    },
  };
}
