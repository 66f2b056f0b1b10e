import type { Layout } from "./layout.js";
import { afterAnnotation, isCaseModifier } from "./lookahead.js";
import { MODIFIERS } from "./soft-keywords.js";
import type { Token } from "./tokens.js";

/** Modifiers and annotations reach lowering beside the tree, since the grammar accepts only some of their orders. */
export function setsAside(layout: Layout, token: Token): boolean {
  const { tokens, index, copy } = layout;
  let end = index + 1;
  if (token.kind === "@") {
    if (isBinderOrTypeAnnotation(layout)) return false;
    end = afterAnnotation(tokens, index);
    if (copy.lastText === ":") {
      copy.keep({ ...token, end: tokens.at(end - 1).end }, "_", "annotation");
      layout.after = "operand";
      layout.index = end - 1;
      return true;
    }
  } else if (token.kind === "private" || token.kind === "protected") {
    if (tokens.at(end).kind === "[") end = tokens.after(end);
  } else if (token.kind === "forSome") {
    layout.index = Math.min(tokens.after(end), tokens.list.length - 1) - 1;
    return true;
  } else if (token.kind === "val" || token.kind === "var") {
    if (layout.regions.top.hasStatements && layout.regions.top.purpose !== "for") return false;
  } else if (!MODIFIERS.has(token.kind) && token.kind !== "modifier" && !isCaseModifier(tokens, index)) return false;
  copy.setAsideModifier(token.start, tokens.at(end - 1).end);
  layout.index = end - 1;
  return true;
}

function isBinderOrTypeAnnotation(layout: Layout): boolean {
  const { kind } = layout.tokens.at(layout.index - 1);
  const { header } = layout.regions.top;
  return (kind === "name" || kind === "_") && layout.after === "operand" && header !== "class";
}
