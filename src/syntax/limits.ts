/** The file is past a limit of the parser. The message says which. */
export class UnreadableSource extends Error {
  override name = "UnreadableSource";
}

/** Levels of the syntax tree. Each call in a chain takes two, and each `else if` one. */
export const MAX_DEPTH = 2100;
export const MAX_BRACKET_DEPTH = 200;
export const PARSE_TIMEOUT_SECONDS = 60;

export function tooDeep(): UnreadableSource {
  return new UnreadableSource(
    `it nests too deeply (the limits are ${MAX_BRACKET_DEPTH} brackets and about 1,000 calls or operators in a chain)`,
  );
}
