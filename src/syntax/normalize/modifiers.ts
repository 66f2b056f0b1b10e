import type { Layout } from "./layout.js";
import { afterAnnotation, isCaseModifier } from "./lookahead.js";
import { DEFINITION_KEYWORDS, MODIFIERS } from "./soft-keywords.js";
import { type Token, words } from "./tokens.js";

const AFTER_MODIFIER = new Set([...MODIFIERS, ...DEFINITION_KEYWORDS, ...words("case enum given modifier @")]);

/** Modifiers and annotations reach lowering beside the tree, since the grammar accepts only some of their orders. */
export function setsAside(layout: Layout, token: Token): boolean {
  const { tokens, copy } = layout;
  const after = afterModifier(layout, token);
  if (after < 0) return false;
  const { end } = tokens.at(after - 1);
  layout.index = after - 1;
  if (token.kind === "@" && copy.lastText === ":") {
    copy.keep({ ...token, end }, "_", "annotation");
    layout.after = "operand";
  } else if (token.kind !== "forSome") copy.looseModifiers.push({ start: token.start, end });
  return true;
}

/** The index after the modifier that starts here, or -1. One that is out of place stays for the grammar to reject. */
function afterModifier(layout: Layout, { kind }: Token): number {
  const { tokens, index } = layout;
  const { purpose, header } = layout.regions.top;
  switch (kind) {
    case "@":
      return startsAnnotation(layout) ? afterAnnotation(tokens, index) : -1;
    case "forSome":
      return tokens.at(index + 1).kind === "{" ? tokens.after(index + 1) : -1;
    case "val":
    case "var":
      return purpose === "constructor" || purpose === "for" ? index + 1 : -1;
    case "case":
      return isCaseModifier(tokens, index) ? index + 1 : -1;
    case "implicit":
    case "modifier":
      return index + 1;
    case "abstract":
    case "final":
    case "lazy":
    case "override":
    case "private":
    case "protected":
    case "sealed": {
      const after = tokens.at(index + 1).kind === "[" ? tokens.after(index + 1) : index + 1;
      return header === "class" || header === "enum" || AFTER_MODIFIER.has(tokens.at(after).kind) ? after : -1;
    }
    default:
      return -1;
  }
}

/** After a name, `@` binds a pattern or annotates a type, and the grammar reads both. */
function startsAnnotation({ tokens, index, regions, after }: Layout): boolean {
  const previous = tokens.at(index - 1).kind;
  const next = tokens.at(index + 1).kind;
  const followsName = (previous === "name" || previous === "_") && after === "operand";
  return (next === "name" || next === "(") && (!followsName || regions.top.header === "class");
}
