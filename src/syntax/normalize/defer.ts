/** Leaves blocks out of the copy, to be parsed if and when something reads them. Most never are. */
import type { Layout } from "./layout.js";
import { type Tokens, words } from "./tokens.js";

/** A smaller block costs less to parse now than to put off. */
const MIN_TOKENS = 16;
const IN_PARENT = words("name operator . # ( [");

/** Whether the `{` at hand opens a block that reads the same wherever it stands. */
function opensPlainBlock({ tokens, index, regions, scala3, afterOperand }: Layout): boolean {
  const { header, inPattern, inImport } = regions.top;
  if (scala3 || inPattern || inImport || tokens.at(index + 1).kind === "case") return false;
  const before = tokens.at(index - 1).kind;
  if (header === "def") return before === ")";
  return header === "" && (before === "=" || (afterOperand && before !== "}"));
}

function isAnonymousClass(tokens: Tokens, keyword: number): boolean {
  let at = keyword + 1;
  while (IN_PARENT.has(tokens.at(at).kind)) at = tokens.after(at);
  return tokens.at(at).kind === "{" || tokens.at(at).kind === "with" || tokens.at(at).kind === "@";
}

/** If the block that opens here is deferred, returns the index of its closing brace. */
export function deferBlock(layout: Layout): number | undefined {
  const { tokens, index, defers } = layout;
  const opener = tokens.at(index);
  if (!defers || opener.partner - index < MIN_TOKENS || !opensPlainBlock(layout)) return undefined;
  const found = new Set<string>();
  for (let at = index; at < opener.partner; at++) {
    const { kind, word } = tokens.at(at);
    if (word) found.add(word[0] === "`" ? word.slice(1, -1) : word);
    if (kind === "object" || kind === "trait" || (kind === "new" && isAnonymousClass(tokens, at))) found.add("class");
  }
  layout.copy.deferred.set(opener.start, `\n${[...found].join("\n")}\n`);
  return opener.partner;
}
