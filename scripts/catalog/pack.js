// Writes the format that src/jvm/read/catalog.ts reads.
import zlib from "node:zlib";
import { packageOf } from "#src/jvm/read/names.js";

/** Before packing. Larger shards pack better, and cost more to a run that needs one class. */
const SHARD_BYTES = 64 * 1024;

function packed(text, quality) {
  return zlib.brotliCompressSync(text, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: quality } });
}

function mark(map, key, bit) {
  map.set(key, (map.get(key) ?? 0) | (1 << bit));
}

function lineOf(name, parts) {
  const [headers, members] = [new Map(), new Map()];
  for (const [bit, { rows }] of parts.entries()) {
    const row = rows.get(name);
    if (row) mark(headers, JSON.stringify(row.header), bit);
    for (const member of row?.members ?? []) mark(members, JSON.stringify(member).slice(1, -1), bit);
  }
  const listed = (map) => [...map].map(([text, bits]) => `[${bits},${text}]`).join(",");
  const inParts = [...headers.values()].reduce((all, bits) => all | bits);
  return `${name}\t${inParts}\t[[${listed(headers)}],[${listed(members)}]]\n`;
}

/** Each part has a `name`, `versions` by artifact id, and `rows` by class name. */
export function pack(parts, quality = 9) {
  const packages = new Map();
  for (const [bit, { rows }] of parts.entries()) for (const name of rows.keys()) mark(packages, packageOf(name), bit);

  const shards = [];
  for (const name of [...new Set(parts.flatMap(({ rows }) => [...rows.keys()]))].sort()) {
    if (shards.length === 0 || shards.at(-1).text.length > SHARD_BYTES) shards.push({ first: name, text: "" });
    shards.at(-1).text += lineOf(name, parts);
  }
  const bodies = shards.map(({ text }) => packed(text, quality));
  let offset = 0;
  const index = {
    parts: parts.map(({ name, versions }) => ({ name, versions })),
    packages: Object.fromEntries(packages),
    shards: bodies.map(({ length }, at) => {
      offset += length;
      return [shards[at].first, offset - length, length];
    }),
  };
  const head = packed(JSON.stringify(index), quality);
  const length = Buffer.alloc(4);
  length.writeUInt32BE(head.length);
  return Buffer.concat([length, head, ...bodies]);
}
