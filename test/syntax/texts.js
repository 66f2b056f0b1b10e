import fs from "node:fs";
import { ROOT } from "./installation.js";
import { SAMPLES } from "./samples.js";

const FAULTY = [
  "object A { val = ; rdd.map(f); def g = { class class; xs foreach h } }",
  "object A { f(a,, b) { rdd.map(g) } }",
  'object A { rdd.map(x => "open\n) }',
  "",
];

const fixtures = fs
  .readdirSync(`${ROOT}fixtures`, { recursive: true })
  .filter((name) => /\.(scala|sc)$/.test(name) && !/\.fixed\b/.test(name))
  .map((name) => fs.readFileSync(`${ROOT}fixtures/${name}`, "utf8"));

const samples = Object.values(SAMPLES).flatMap((rows) => rows.map(([source]) => source));

/** Every fixture, every sample of syntax, and some faulty files. */
export const TEXTS = [...fixtures, ...samples, ...FAULTY];
