/** The pairs of Scala and Spark that the tool is proven on. Scala 3 runs on the Spark built for 2.13. */
export const LINES = [
  { id: "2.11", scala: "2.11.12", library: "2.11.12", spark: "2.4.8" },
  { id: "2.12", scala: "2.12.20", library: "2.12.20", spark: "3.5.10" },
  { id: "2.13", scala: "2.13.18", library: "2.13.18", spark: "4.3.0" },
  { id: "3", scala: "3.3.9", library: "2.13.18", spark: "4.3.0" },
];

export function lineNamed(id) {
  const line = LINES.find((candidate) => candidate.id === id);
  if (!line) throw new Error(`There is no Scala line "${id}". Use ${LINES.map((known) => known.id).join(", ")}.`);
  return line;
}

/** Reads the value of a `--scala` flag: `all`, or a list such as `2.12,3`. */
export function linesNamed(list) {
  return list === "all" ? LINES : list.split(",").map(lineNamed);
}
