// Writes small jars and class files, and spells library expressions.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import zlib from "node:zlib";
import { openClasspath } from "#src/jvm/classpath.js";

export const CATALOG = { scala: "2.12", spark: 305 };

export const HOME = fs.mkdtempSync(path.join(os.tmpdir(), "class-files-"));
process.on("exit", () => fs.rmSync(HOME, { recursive: true, force: true }));

export function saved(name, bytes) {
  const file = path.join(HOME, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, bytes);
  return file;
}

export function open(paths, { catalog = CATALOG, exact = true } = {}) {
  const notices = [];
  const entries = paths.map((file) => ({ path: file, artifact: "lib 1.0", exact }));
  return { notices, classpath: openClasspath({ entries, catalog, onNotice: (notice) => notices.push(notice) }) };
}

const argument = (value) => (value?.op ? value : { op: "literal", value });
export const make = (name, ...args) => ({ op: "new", class: name, args: args.map(argument) });
export const field = (name, member) => ({ op: "static", class: name, member });
export const factory = (name, member, ...args) => ({ ...field(name, member), args: args.map(argument) });
export const call = (receiver, member, ...args) => ({ op: "call", receiver, member, args: args.map(argument) });
export const after = (value, member, ...args) => ({
  op: "after",
  value,
  calls: [{ member, args: args.map(argument) }],
});
export const given = (serializes, more) => ({ op: "value", serializes, ...more });

/** Such as `likely-no (may-be-null): .parser Parser`. */
export function told({ verdict: { serializes, reason, culprit } }) {
  if (!culprit) return serializes;
  const steps = culprit.path.map((step) => (step.field ? `.${step.field} ` : `${step.via} `));
  return `${serializes}${reason ? ` (${reason})` : ""}: ${steps.join("")}${culprit.class.split(".").at(-1)}`;
}

/** Little-endian numbers, each given as [bytes, value]. */
function packed(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, size);
    }),
  );
}

/** A gzip stream is a header of ten bytes, the deflated data, its checksum and its size. */
export function zipOf(files, { zip64 = false, statedSize, comment = "" } = {}) {
  const [locals, entries] = [[], []];
  let offset = 0;
  const short = (value) => [4, zip64 ? 0xffffffff : value];
  for (const [text, bytes] of Object.entries(files)) {
    const [name, gzip, size] = [Buffer.from(text), zlib.gzipSync(bytes), statedSize ?? bytes.length];
    const data = gzip.subarray(10, -8);
    const extra = zip64 ? packed([2, 1], [2, 24], [8, size], [8, data.length], [8, offset]) : Buffer.alloc(0);
    const common = [
      [4, 20],
      [2, 8],
      [4, 0],
      [4, gzip.readUInt32LE(gzip.length - 8)],
      short(data.length),
      short(size),
      [2, name.length],
    ];
    locals.push(packed([4, 0x04034b50], ...common, [2, 0]), name, data);
    entries.push(packed([4, 0x02014b50], [2, 20], ...common, [4, extra.length], [8, 0], short(offset)), name, extra);
    offset += 30 + name.length + data.length;
  }
  const [directory, count] = [Buffer.concat(entries), Object.keys(files).length];
  const end64 = packed(
    [4, 0x06064b50],
    [8, 44],
    [4, 45],
    [8, 0],
    [8, count],
    [8, count],
    [8, directory.length],
    [8, offset],
  );
  const locator = packed([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]);
  const end = packed([4, 0x06054b50], [4, 0], [2, count], [2, count], short(directory.length), short(offset), [
    2,
    comment.length,
  ]);
  return Buffer.concat([...locals, directory, ...(zip64 ? [end64, locator] : []), end, Buffer.from(comment)]);
}

const u2 = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));

/** A public final class whose constructor takes nothing. `holds` gives the class that it makes for a final field, `held`. */
export function constructibleClass(name, { interfaces = [], holds } = {}) {
  const pool = [];
  const constant = (tag, ...bytes) => pool.push(Buffer.concat([Buffer.of(tag), ...bytes]));
  const text = (value) => constant(1, u2(value.length), Buffer.from(value));
  const type = (value) => constant(7, u2(text(value)));
  const member = (tag, owner, ...names) => constant(tag, u2(type(owner), constant(12, u2(...names.map(text)))));
  const [aload0, dup, create, invokespecial, putfield, done] = [0x2a, 0x59, 0xbb, 0xb7, 0xb5, 0xb1];
  const construct = (owner) => [invokespecial, ...u2(member(10, owner, "<init>", "()V"))];
  const code = [aload0, ...construct("java/lang/Object")];
  if (holds) {
    const field = member(9, name, "held", `L${holds};`);
    code.push(aload0, create, ...u2(type(holds)), dup, ...construct(holds), putfield, ...u2(field));
  }
  code.push(done);
  const body = [
    u2(0x31, type(name), type("java/lang/Object"), interfaces.length, ...interfaces.map(type)),
    holds ? u2(1, 0x12, text("held"), text(`L${holds};`), 0) : u2(0),
    u2(1, 1, text("<init>"), text("()V"), 1, text("Code"), 0, 12 + code.length, 3, 1, 0, code.length),
    Buffer.from(code),
    u2(0, 0, 0),
  ];
  return Buffer.concat([u2(0xcafe, 0xbabe, 0, 52, pool.length + 1), ...pool, ...body]);
}

/** A public final class with no members. */
export function classFile(name, { parent = "java/lang/Object", interfaces = [], java = 8 } = {}) {
  const names = [name, parent, ...interfaces];
  const pool = names.flatMap((text, at) => [
    Buffer.of(1),
    u2(text.length),
    Buffer.from(text),
    Buffer.of(7),
    u2(2 * at + 1),
  ]);
  const body = u2(0x31, 2, 4, interfaces.length, ...interfaces.map((_, at) => 6 + 2 * at), 0, 0, 0);
  return Buffer.concat([u2(0xcafe, 0xbabe, 0, 44 + java, 2 * names.length + 1), ...pool, body]);
}

/** Copies of `bytes`, each cut short or with a few bytes changed. The same seed gives the same copies. */
export function* mutationsOf(bytes, seed, count) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 8) % limit;
  };
  for (let made = 0; made < count; made++) {
    const copy = Buffer.from(bytes);
    for (let changes = 1 + below(3); changes > 0; changes--)
      copy[below(copy.length)] = below(2) ? below(256) : below(8);
    yield below(20) === 0 ? copy.subarray(0, below(copy.length)) : copy;
  }
}
