/** Decodes a method's code into the few kinds of instruction that matter to where references go. */
import { corrupt } from "./bad-file.js";
import { type Constant, type ConstantPool, Cursor, type MemberRef } from "./constant-pool.js";
import { checkedDescriptor, INT, isArray, type MethodType, methodTypeOf, typeOf } from "./names.js";

export type Dispatch = "virtual" | "special" | "static";
export interface CallSite extends MemberRef, MethodType {
  dispatch: Dispatch;
}
export interface LambdaSite {
  /** Its parameters are what is captured, and its result is the interface. */
  factory: MethodType;
  method: string;
  body: CallSite;
  isSerializable: boolean;
}
export type Comparison = "==" | "!=" | "<" | ">=" | ">" | "<=";

/** Targets are indexes of instructions. A long or a double takes two slots of the stack, as in the JVM. */
export type Instruction =
  | { op: "compute"; pops: number; pushes: number; type?: string }
  | { op: "constant"; constant: Constant | null | undefined }
  | { op: "load" | "store" | "increment"; slot: number }
  | { op: "shuffle"; pops: number; order: number[] }
  | { op: "branch"; against: "zero" | "null" | "operand"; comparison: Comparison; targets: number[] }
  /** The first target is the default, and the only one of a `goto`. */
  | { op: "switch"; keys?: number[]; targets: number[] }
  | { op: "return"; pops: number }
  | { op: "throw" }
  | { op: "getStatic" | "putStatic" | "getField" | "putField"; field: MemberRef; type: string }
  | { op: "invoke"; site: CallSite }
  | { op: "lambda"; site: LambdaSite }
  | { op: "new" | "newArray" | "cast" | "instanceOf"; type: string }
  | { op: "getElement" | "putElement" };

export interface Code {
  instructions: Instruction[];
  /** Those of `finally` and `synchronized` are left out, as they throw again. */
  handlers: { start: number; end: number; target: number; type: string }[];
  /** Where paths may meet. */
  joins: Set<number>;
  /** The instructions from which the code runs straight into a `throw` that it does not catch. */
  doomed: Set<number>;
}

export interface Bootstrap {
  handle: number;
  args: number[];
}

interface Decoder {
  cursor: Cursor;
  pool: ConstantPool;
  bootstraps: () => Bootstrap[];
  /** The offset of the instruction being read. */
  start: number;
}
type Decode = (decoder: Decoder, nth: number) => Instruction;

const DECODERS: Decode[] = [];
const compute = (pops: number, pushes: number, type = INT): Instruction => ({ op: "compute", pops, pushes, type });

/** Defines the opcodes from `first` on. `nth` counts from it. */
function define(first: number, count: number, decode: Decode): void {
  for (let nth = 0; nth < count; nth++) DECODERS[first + nth] = (decoder) => decode(decoder, nth);
}

/** Defines opcodes that only take and leave primitives: a pair of digits for each, which count slots. */
function defineArithmetic(first: number, effects: string): void {
  for (const [nth, [pops, pushes]] of effects.split(" ").entries()) {
    define(first + nth, 1, () => compute(Number(pops), Number(pushes)));
  }
}

/** The kinds are int, long, float, double and reference. Only the first and the last are followed. */
function local(op: "load" | "store", kind: number, slot: number): Instruction {
  if (kind === 0 || kind === 4) return { op, slot };
  const width = kind === 2 ? 1 : 2;
  return op === "load" ? compute(0, width) : compute(width, 0);
}

function skipping(bytes: number, { cursor }: Decoder, instruction: Instruction): Instruction {
  cursor.skip(bytes);
  return instruction;
}

function callSite(member: MemberRef, dispatch: Dispatch): CallSite {
  return { ...member, ...methodTypeOf(checkedDescriptor(member.descriptor, "method")), dispatch };
}

function switchOf({ cursor, start }: Decoder, isTable: boolean): Instruction {
  cursor.skip(-cursor.at & 3);
  const targets = [start + cursor.s4()];
  let key = isTable ? cursor.s4() : 0;
  const count = isTable ? cursor.s4() - key + 1 : cursor.s4();
  const keys = cursor.list(() => {
    const own = isTable ? key++ : cursor.s4();
    targets.push(start + cursor.s4());
    return own;
  }, count);
  return { op: "switch", keys, targets };
}

const HANDLE_DISPATCH: Record<number, Dispatch> = { 6: "static", 7: "special", 8: "special" };
const SERIALIZABLE_LAMBDA = 1;

function dynamicCall({ cursor, pool, bootstraps }: Decoder): Instruction {
  const index = cursor.u2();
  cursor.skip(2);
  const { name, descriptor } = pool.nameAndType(index);
  const { handle, args } = bootstraps()[pool.part(index, 0)] ?? corrupt("a bootstrap method is missing");
  const { owner } = pool.handle(handle).member;
  const site = callSite({ owner, name, descriptor }, "static");
  if (owner !== "java/lang/invoke/LambdaMetafactory") return { op: "invoke", site };
  const { kind, member } = pool.handle(args[1] ?? 0);
  const flags = args[3] ? pool.constant(args[3]) : undefined;
  const isSerializable = flags !== undefined && "int" in flags && (flags.int & SERIALIZABLE_LAMBDA) !== 0;
  const body = callSite(member, HANDLE_DISPATCH[kind] ?? "virtual");
  return { op: "lambda", site: { factory: site, method: name, body, isSerializable } };
}

const COMPARISONS: Comparison[] = ["==", "!=", "<", ">=", ">", "<="];
const branch = (against: "zero" | "null" | "operand"): Decode => {
  return ({ cursor, start }, nth) => ({
    op: "branch",
    against,
    comparison: COMPARISONS[nth] ?? "==",
    targets: [start + cursor.s2()],
  });
};
const classOperand = ({ cursor, pool }: Decoder) => pool.className(cursor.u2());
const FIELD_OPS = ["getStatic", "putStatic", "getField", "putField"] as const;
const DISPATCHES: Dispatch[] = ["virtual", "special", "static", "virtual"];
/** dup, dup_x1, dup_x2, dup2, dup2_x1, dup2_x2 and swap. The deepest slot is 0. */
const SHUFFLES = ["00", "101", "2012", "0101", "12012", "230123", "10"].map((order) => [...order].map(Number));

defineArithmetic(0x00, "00");
define(0x01, 1, () => ({ op: "constant", constant: null }));
define(0x02, 7, (_, nth) => ({ op: "constant", constant: { int: nth - 1 } }));
defineArithmetic(0x09, "02 02 01 01 01 02 02");
define(0x10, 2, ({ cursor }, nth) => ({ op: "constant", constant: { int: nth ? cursor.s2() : cursor.s1() } }));
define(0x12, 2, ({ cursor, pool }, nth) => ({
  op: "constant",
  constant: pool.constant(nth ? cursor.u2() : cursor.u1()),
}));
define(0x14, 1, (decoder) => skipping(2, decoder, compute(0, 2)));
define(0x15, 5, ({ cursor }, nth) => local("load", nth, cursor.u1()));
define(0x1a, 20, (_, nth) => local("load", nth >> 2, nth & 3));
defineArithmetic(0x2e, "21 22 21 22 21 21 21 21");
define(0x32, 1, () => ({ op: "getElement" }));
define(0x36, 5, ({ cursor }, nth) => local("store", nth, cursor.u1()));
define(0x3b, 20, (_, nth) => local("store", nth >> 2, nth & 3));
defineArithmetic(0x4f, "30 40 30 40 30 30 30 30 10 20");
define(0x53, 1, () => ({ op: "putElement" }));
define(0x59, 7, (_, nth) => ({ op: "shuffle", pops: new Set(SHUFFLES[nth]).size, order: SHUFFLES[nth] ?? [] }));
define(0x60, 20, (_, nth) => (nth & 1 ? compute(4, 2) : compute(2, 1)));
defineArithmetic(0x74, "11 22 11 22 21 32 21 32 21 32 21 42 21 42 21 42");
define(0x84, 1, (decoder) => skipping(1, decoder, { op: "increment", slot: decoder.cursor.u1() }));
defineArithmetic(0x85, "12 11 12 21 21 22 11 12 12 21 22 21 11 11 11 41 21 21 41 41");
define(0x99, 6, branch("zero"));
define(0x9f, 6, branch("operand"));
define(0xa5, 2, branch("operand"));
define(0xa7, 1, ({ cursor, start }) => ({ op: "switch", targets: [start + cursor.s2()] }));
define(0xaa, 2, (decoder, nth) => switchOf(decoder, nth === 0));
define(0xac, 6, (_, nth) => ({ op: "return", pops: [1, 2, 1, 2, 1][nth] ?? 0 }));
define(0xb2, 4, ({ cursor, pool }, nth) => {
  const field = pool.member(cursor.u2());
  return { op: FIELD_OPS[nth] ?? "getField", field, type: typeOf(checkedDescriptor(field.descriptor, "field")) };
});
define(0xb6, 4, (decoder, nth) => {
  const site = callSite(decoder.pool.member(decoder.cursor.u2()), DISPATCHES[nth] ?? "virtual");
  return skipping(nth === 3 ? 2 : 0, decoder, { op: "invoke", site });
});
define(0xba, 1, dynamicCall);
define(0xbb, 1, (decoder) => ({ op: "new", type: classOperand(decoder) }));
define(0xbc, 1, ({ cursor }) => compute(1, 1, `[${"ZCFDBSIJ"[cursor.u1() - 4] ?? "I"}`));
define(0xbd, 1, (decoder) => {
  const element = classOperand(decoder);
  return { op: "newArray", type: isArray(element) ? `[${element}` : `[L${element};` };
});
defineArithmetic(0xbe, "11");
define(0xbf, 1, () => ({ op: "throw" }));
define(0xc0, 2, (decoder, nth) => ({ op: nth ? "instanceOf" : "cast", type: classOperand(decoder) }));
defineArithmetic(0xc2, "10 10");
define(0xc4, 1, (decoder) => {
  const [opcode, slot] = [decoder.cursor.u1(), decoder.cursor.u2()];
  if (opcode === 0x84) return skipping(2, decoder, { op: "increment", slot });
  return opcode < 0x36 ? local("load", opcode - 0x15, slot) : local("store", opcode - 0x36, slot);
});
define(0xc5, 1, (decoder) => {
  const type = classOperand(decoder);
  return compute(decoder.cursor.u1(), 1, type);
});
define(0xc6, 2, branch("null"));
define(0xc8, 1, ({ cursor, start }) => ({ op: "switch", targets: [start + cursor.s4()] }));

/** `jsr` and `ret`, which compilers before Java 6 made for `finally`. */
const SUBROUTINE_OPCODES = [0xa8, 0xa9, 0xc9];

function doomedIn(instructions: Instruction[], handlers: Code["handlers"]): Set<number> {
  const doomed = new Set<number>();
  for (const [at, instruction] of [...instructions.entries()].reverse()) {
    const goesOn = !("targets" in instruction) && instruction.op !== "return";
    const throws = instruction.op === "throw" || (goesOn && doomed.has(at + 1));
    if (throws && !handlers.some(({ start, end }) => start <= at && at < end)) doomed.add(at);
  }
  return doomed;
}

/** Decodes a Code attribute. Undefined if it is sound but cannot be followed. */
export function decodeCode(attribute: Buffer, pool: ConstantPool, bootstraps: () => Bootstrap[]): Code | undefined {
  const outer = new Cursor(attribute, 4);
  const decoder: Decoder = { cursor: new Cursor(outer.block()), pool, bootstraps, start: 0 };
  const { cursor } = decoder;
  const instructions: Instruction[] = [];
  const indexes = new Map<number, number>();
  while (cursor.at < cursor.bytes.length) {
    decoder.start = cursor.at;
    indexes.set(cursor.at, instructions.length);
    const opcode = cursor.u1();
    if (SUBROUTINE_OPCODES.includes(opcode)) return undefined;
    instructions.push((DECODERS[opcode] ?? corrupt("an instruction is of no known kind"))(decoder, 0));
  }
  indexes.set(cursor.at, instructions.length);

  const indexAt = (offset: number) => indexes.get(offset) ?? corrupt("a jump leads nowhere");
  const handlers = outer
    .list(() => ({
      start: indexAt(outer.u2()),
      end: indexAt(outer.u2()),
      target: indexAt(outer.u2()),
      type: outer.u2(),
    }))
    .flatMap((handler) => (handler.type ? [{ ...handler, type: pool.className(handler.type) }] : []));
  const joins = new Set(handlers.map(({ target }) => target));
  for (const jump of instructions.filter((instruction) => "targets" in instruction)) {
    jump.targets = jump.targets.map(indexAt);
    for (const target of jump.targets) joins.add(target);
  }
  return { instructions, handlers, joins, doomed: doomedIn(instructions, handlers) };
}
