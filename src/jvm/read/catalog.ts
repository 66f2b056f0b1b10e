/**
 * Reads the generated catalog: the length of the index in four bytes, the index, and the shards, each packed with
 * Brotli. A shard is a run of lines in order of class name, each `NAME<tab>PARTS<tab>ROW`.
 */
import { fileURLToPath } from "node:url";
import zlib from "node:zlib";
import type { CatalogChoice, LibraryVerdict } from "../../core/classpath.js";
import { cached } from "../../core/memo.js";
import type { Complain } from "./bad-file.js";
import type { ClassSource, Implementations, JvmClass, Member, Summary } from "./model.js";
import { packageOf, simpleNameOf } from "./names.js";
import { withFile } from "./zip.js";

export const CATALOG_FILE = fileURLToPath(new URL("../../../../data/catalog.bin", import.meta.url));

/** A bit for each of the index's parts that has the thing, so that what they share is stored once. */
type Parts = number;

interface Index {
  /** The versions are by artifact id. */
  parts: { name: string; versions: Record<string, string> }[];
  packages: Record<string, Parts>;
  shards: [first: string, offset: number, length: number][];
}

interface Header extends Pick<JvmClass, "access" | "superName" | "interfaces" | "signature"> {
  artifact: string;
  isScala?: boolean;
  verdict?: LibraryVerdict;
  implementations?: Implementations;
}
/** `detail` is a method's parameter names, or whether a field is a constant. */
type MemberRow = [
  name: string,
  descriptor: string,
  access: number,
  signature?: string | null,
  detail?: string | boolean | null,
  summary?: Summary,
];
type Row = [headers: [Parts, Header][], members: [Parts, ...MemberRow][]];

const THIRD_PARTY = "libraries";
const NO_INDEX: Index = { parts: [], packages: {}, shards: [] };

function partNames({ scala, spark, hadoop = spark < 301 ? 2 : 3 }: CatalogChoice): string[] {
  const line = Math.min(Math.max(Math.floor(spark / 100), 2), 4);
  return ["jdk", `scala-${scala === "3" ? "2.13" : scala}`, `spark-${line}`, `hadoop-${hadoop}`, THIRD_PARTY];
}

function memberOf(owner: JvmClass, [name, descriptor, access, signature, detail, summary]: MemberRow): Member {
  const paramNames = () => (typeof detail === "string" ? detail.split(",").map((param) => param || undefined) : []);
  const isConstant = detail === true;
  return { owner, name, descriptor, access, signature: signature ?? undefined, isConstant, paramNames, summary };
}

/** A catalog does not change, so the class paths of all modules share what has been unpacked. */
const unpacked = cached((file: string) => {
  const unpack = (offset: number, length: number) =>
    zlib.brotliDecompressSync(withFile(file, (readAt) => readAt(offset, length)));
  const indexLength = withFile(file, (readAt) => readAt(0, 4).readUInt32BE());
  const index: Index = JSON.parse(unpack(4, indexLength).toString());
  const shard = cached((number: number) => {
    const [, offset = 0, length = 0] = index.shards[number] ?? [];
    const text = unpack(4 + indexLength + offset, length);
    const rows = new Map<string, { parts: Parts; row: Buffer }>();
    for (let at = 0, end = text.indexOf("\n"); end >= 0; at = end + 1, end = text.indexOf("\n", at)) {
      const row = text.indexOf("[", at);
      const [name = "", parts] = text.toString("utf8", at, row).split("\t");
      rows.set(name, { parts: Number(parts), row: text.subarray(row, end) });
    }
    return rows;
  });
  return { index, shard };
});

export class Catalog implements ClassSource {
  #opened: { index: Index; chosen: Parts } | undefined;

  constructor(
    readonly choice: CatalogChoice,
    readonly complain: Complain,
    readonly file = CATALOG_FILE,
  ) {}

  #orElse<T>(otherwise: T, read: () => T): T {
    try {
      return read();
    } catch (error) {
      this.complain(error);
      return otherwise;
    }
  }

  get #open(): { index: Index; chosen: Parts } {
    if (!this.#opened) {
      const index = this.#orElse(NO_INDEX, () => unpacked(this.file).index);
      const names = partNames(this.choice);
      const chosen = index.parts.reduce((bits, { name }, bit) => (names.includes(name) ? bits | (1 << bit) : bits), 0);
      this.#opened = { index, chosen };
    }
    return this.#opened;
  }

  #shard(number: number): Map<string, { parts: Parts; row: Buffer }> {
    return this.#orElse(new Map(), () => unpacked(this.file).shard(number));
  }

  #rowOf(name: string): Buffer | undefined {
    const found = this.#hasPackage(packageOf(name)) ? this.#shard(this.#shardWith(name)).get(name) : undefined;
    return found && found.parts & this.#open.chosen ? found.row : undefined;
  }

  #shardWith(name: string): number {
    return Math.max(
      0,
      this.#open.index.shards.findLastIndex(([first]) => first <= name),
    );
  }

  #hasPackage(name: string): boolean {
    return ((this.#open.index.packages[name] ?? 0) & this.#open.chosen) !== 0;
  }

  packages(): string[] {
    return Object.keys(this.#open.index.packages).filter((name) => this.#hasPackage(name));
  }

  *classesIn(packageName: string): Iterable<string> {
    if (!this.#hasPackage(packageName)) return;
    const last = this.#shardWith(`${packageName}/\uffff`);
    for (let shard = this.#shardWith(`${packageName}/`); shard <= last; shard++) {
      for (const name of this.#shard(shard).keys())
        if (packageOf(name) === packageName && this.has(name)) yield simpleNameOf(name);
    }
  }

  mayHave(): boolean {
    return true;
  }

  has(name: string): boolean {
    return this.#rowOf(name) !== undefined;
  }

  load(name: string): JvmClass | undefined {
    const row = this.#rowOf(name);
    return row && this.#orElse(undefined, () => this.#classOf(name, JSON.parse(row.toString())));
  }

  #classOf(name: string, [headers, members]: Row): JvmClass | undefined {
    const { index, chosen } = this.#open;
    const [parts = 0, header] = headers.find(([parts]) => parts & chosen) ?? [];
    const bit = index.parts.findIndex((_, bit) => parts & chosen & (1 << bit));
    const part = index.parts[bit];
    if (!header || !part) return undefined;
    const { artifact: id, isScala = false, ...rest } = header;
    const version = part.versions[id];
    const exact = part.name !== THIRD_PARTY || this.choice.versions?.get(id) === version;
    const origin = { from: "catalog" as const, artifact: `${id} ${version}`, exact };
    const owner: JvmClass = { ...rest, name, isScala, hasNestmates: false, fields: [], methods: [], origin };
    for (const [inParts, ...row] of members) {
      if (inParts & (1 << bit)) (row[1].startsWith("(") ? owner.methods : owner.fields).push(memberOf(owner, row));
    }
    return owner;
  }
}
