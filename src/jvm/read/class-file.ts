import { BadFile, type Complain, corrupt } from "./bad-file.js";
import { type Bootstrap, decodeCode } from "./bytecode.js";
import { ConstantPool, Cursor } from "./constant-pool.js";
import { is, type JvmClass, type Member } from "./model.js";
import { checkedDescriptor, methodTypeOf, widthOf } from "./names.js";

const MAGIC = 0xcafebabe | 0;
const NEWEST_JAVA = 25;
/** Java 1 is 45. */
const VERSION_OFFSET = 44;

type Attributes = Map<string, Buffer>;

function readAttributes(cursor: Cursor, pool: ConstantPool): Attributes {
  return new Map(cursor.list(() => [pool.text(cursor.u2()), cursor.block()] as const));
}

function signatureIn(attributes: Attributes, pool: ConstantPool): string | undefined {
  const attribute = attributes.get("Signature");
  return attribute && pool.text(attribute.readUInt16BE(0));
}

function bootstrapsIn(attributes: Attributes): Bootstrap[] {
  const cursor = new Cursor(attributes.get("BootstrapMethods") ?? corrupt("its bootstrap methods are missing"));
  return cursor.list(() => ({ handle: cursor.u2(), args: cursor.list(cursor.u2) }));
}

/** The names of the locals that are live at the start of a method, by slot. */
function localNames(code: Buffer, pool: ConstantPool): Map<number, string> {
  const outer = new Cursor(code, 4);
  outer.block();
  outer.skip(8 * outer.u2());
  const table = readAttributes(outer, pool).get("LocalVariableTable");
  if (!table) return new Map();
  const cursor = new Cursor(table);
  const rows = cursor.list(() => cursor.list(cursor.u2, 5));
  return new Map(rows.filter(([start]) => start === 0).map(([, , name = 0, , slot = 0]) => [slot, pool.text(name)]));
}

function paramNamesOf(method: Member, attributes: Attributes, pool: ConstantPool): (string | undefined)[] {
  const declared = attributes.get("MethodParameters");
  if (declared) {
    const cursor = new Cursor(declared);
    return cursor
      .list(() => cursor.list(cursor.u2, 2), cursor.u1())
      .map(([name]) => (name ? pool.text(name) : undefined));
  }
  const code = attributes.get("Code");
  const names = code && localNames(code, pool);
  let slot = is(method, "static") ? 0 : 1;
  return methodTypeOf(method.descriptor).params.map((type) => {
    slot += widthOf(type);
    return names?.get(slot - widthOf(type));
  });
}

/** Throws if the class is damaged. Damage in the parts that are decoded later goes to `complain`. */
export function parseClass(bytes: Buffer, origin: JvmClass["origin"], complain: Complain): JvmClass {
  const cursor = new Cursor(bytes);
  if (cursor.s4() !== MAGIC) corrupt("it is not a class file");
  cursor.skip(2);
  const java = cursor.u2() - VERSION_OFFSET;
  if (java > NEWEST_JAVA)
    throw new BadFile("too-new", `it is for Java ${java}, and the newest known is ${NEWEST_JAVA}`);
  const pool = new ConstantPool(cursor);
  const [access, name, parent] = [cursor.u2(), pool.className(cursor.u2()), cursor.u2()];
  const superName = parent ? pool.className(parent) : undefined;
  const interfaces = cursor.list(() => pool.className(cursor.u2()));
  const readMember = () => [cursor.list(cursor.u2, 3), readAttributes(cursor, pool)] as const;
  const [fields, methods] = [cursor.list(readMember), cursor.list(readMember)];
  const own = readAttributes(cursor, pool);

  const later = <T>(decode: () => T, otherwise: T): (() => T) => {
    let decoded: { value: T } | undefined;
    return () => {
      try {
        decoded ??= { value: decode() };
      } catch (error) {
        decoded = { value: otherwise };
        complain(error, name);
      }
      return decoded.value;
    };
  };
  const bootstraps = later(() => bootstrapsIn(own), []);
  const owner: JvmClass = {
    name,
    access,
    superName,
    interfaces,
    signature: signatureIn(own, pool),
    isScala: own.has("Scala") || own.has("ScalaSig") || own.has("TASTY"),
    hasNestmates: own.has("NestHost") || own.has("NestMembers"),
    fields: [],
    methods: [],
    origin,
  };
  const memberOf = (kind: "field" | "method", [[access = 0, name = 0, type = 0], attributes]: (typeof fields)[0]) => {
    const code = attributes.get("Code");
    const member: Member = {
      owner,
      access,
      name: pool.text(name),
      descriptor: checkedDescriptor(pool.text(type), kind),
      signature: signatureIn(attributes, pool),
      isConstant: attributes.has("ConstantValue"),
      paramNames: later(() => paramNamesOf(member, attributes, pool), []),
      code: code && later(() => decodeCode(code, pool, bootstraps), undefined),
    };
    return member;
  };
  owner.fields = fields.map((field) => memberOf("field", field));
  owner.methods = methods.map((method) => memberOf("method", method));
  return owner;
}
