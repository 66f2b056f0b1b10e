// A job is `{ name, files }`, where `files` maps each path to its text.
import fs from "node:fs";
import path from "node:path";
import { isJavaPath } from "#src/core/source.js";

const SCALA_FILE = /\.(scala|sc)$/;

function sourcesIn(folder) {
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => SCALA_FILE.test(name) || isJavaPath(name))
    .map((name) => name.replaceAll(path.sep, "/"))
    .sort();
}

/** Reads one Scala file, or a folder of Scala and Java files, as one job. */
export function readJob(place) {
  const isFolder = fs.statSync(place).isDirectory();
  const [folder, names] = isFolder ? [place, sourcesIn(place)] : [path.dirname(place), [path.basename(place)]];
  const textOf = (name) => fs.readFileSync(path.join(folder, name), "utf8").replace(/^\uFEFF/, "");
  const files = Object.fromEntries(names.map((name) => [name, textOf(name)]));
  return { name: path.basename(place).replace(SCALA_FILE, ""), files };
}

/** In a folder, each Scala file and each subfolder is one job, unless it is named as the output of another. */
export function placesOfJobs(folder) {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => (entry.isDirectory() || SCALA_FILE.test(entry.name)) && !/\.fixed\b/.test(entry.name))
    .map((entry) => path.join(folder, entry.name))
    .sort();
}

/** The job in a file, or the jobs in a folder. */
export function readJobs(place) {
  return fs.statSync(place).isDirectory() ? placesOfJobs(place).map(readJob) : [readJob(place)];
}

/** Writes a job as `folder/NAME.scala`, or as `folder/NAME/` if it has several files. */
export function writeJob(folder, { name, files }) {
  const entries = Object.entries(files);
  for (const [file, text] of entries) {
    const place = entries.length === 1 ? path.join(folder, name + path.extname(file)) : path.join(folder, name, file);
    fs.mkdirSync(path.dirname(place), { recursive: true });
    fs.writeFileSync(place, text);
  }
}

export function sameFiles(a, b) {
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => a[name] === b[name]);
}
