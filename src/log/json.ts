const MAX_DEPTH = 12;

/** The lines of plain text that a line of a log stands for: itself, or the messages and traces of a JSON record. */
export function plainLines(line: string): string[] {
  const start = line.indexOf('{"');
  if (start < 0 || !line.trimEnd().endsWith("}")) return [line];
  let record: unknown;
  try {
    record = JSON.parse(line.slice(start));
  } catch {
    return [line];
  }
  return [line.slice(0, start), ...flatten(record, 0)].filter(Boolean);
}

function flatten(value: unknown, depth: number): string[] {
  if (depth > MAX_DEPTH) return [];
  // A container's log wraps each line, which may be JSON itself. Words alone are levels, times and names.
  if (typeof value === "string") return /\s/.test(value) ? value.split("\n").flatMap(plainLines) : [];
  if (typeof value !== "object" || value === null) return [];
  const { class: className, method, file, line, ...rest } = value as Record<string, unknown>;
  if (typeof className === "string" && typeof method === "string") {
    return [
      `at ${className}.${method}(${typeof file === "string" && typeof line === "number" ? `${file}:${line}` : ""})`,
    ];
  }
  if (typeof className === "string" && typeof rest.msg === "string") rest.msg = `${className}: ${rest.msg}`;
  else if (typeof className === "string" && "stacktrace" in rest) return [className, ...flatten(rest, depth + 1)];
  return Object.entries(rest).flatMap(([key, inner]) => {
    const lines = flatten(inner, depth + 1);
    return /^cause/i.test(key) && lines.length > 0 ? lines.with(0, `Caused by: ${lines[0]}`) : lines;
  });
}
