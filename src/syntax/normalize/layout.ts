import { Copy } from "./copy.js";
import { isCaseModifier, isLeadingOperator, startsExpression } from "./lookahead.js";
import { type Purpose, type Region, Regions } from "./regions.js";
import { CONTINUES_STATEMENT, type Token, type Tokens, words } from "./tokens.js";

const OPENS_INDENT = words("= => ?=> <- catch do else finally for if match return then throw try while yield");
const TAKES_PARAMETERS = words("def class trait enum given extension");

/** What the last token was, as far as the meaning of the next one depends on it. */
export type After =
  /** Something must follow, as after `=` or `if (…)`. */
  | "opener"
  | "operand"
  /** An operand that takes no arguments, such as a block. */
  | "closed"
  | "infix"
  | "return";

/**
 * Scala's rules for line breaks and indentation. The grammar applies Scala 3's to every file, and loosely,
 * so the copy spells out each `;` and each region's braces, and leaves it nothing to infer.
 */
export class Layout {
  readonly copy = new Copy();
  readonly regions = new Regions(this.copy);
  index = 0;
  after: After = "opener";
  /** The region that closed at the last token, if one did. */
  justClosed: Region | undefined;
  /** The indentation of the current line. */
  lineIndent = 0;
  /** The index of the arrow of the lambda whose parameters are being read, if its body is the rest of the block. */
  blockArrow = -1;
  wrapsParameter = false;
  /** What the next `(` is for. */
  nextPurpose: Purpose = "plain";

  constructor(
    readonly tokens: Tokens,
    readonly scala3: boolean,
    readonly defers: boolean,
  ) {}

  get afterOperand(): boolean {
    return this.after === "operand" || this.after === "closed";
  }

  lineBreak(token: Token): void {
    this.lineIndent = token.indent;
    if (this.scala3) {
      if (this.opensIndent(token)) return;
      this.closeIndents(token);
    }
    const region = this.regions.top;
    if (token.kind === "end") return;
    if (region.hasStatements && !region.inCase && this.endsStatement(token, region)) this.endStatement();
  }

  endStatement(): void {
    const region = this.regions.top;
    this.copy.dropLooseModifiers();
    this.copy.separate();
    region.statementStart = -1;
    region.header = "";
    region.isEnum = region.isGiven = false;
    this.after = "opener";
  }

  openIndent(indent: number, purpose: Purpose): Region {
    const region = this.regions.push("indent", purpose);
    region.indent = indent;
    this.after = "opener";
    return region;
  }

  /** What a body that opens here is for. The header before it is over. */
  purposeOfBody(): Purpose {
    const region = this.regions.top;
    const { header } = region;
    if (header === "import" || header === "export") return "import";
    region.header = "";
    if (this.tokens.at(this.index - 1).kind === "for") return "for";
    if (region.isEnum) return "enum";
    return header === "" && this.afterOperand ? "argument" : "plain";
  }

  private opensIndent(token: Token): boolean {
    const region = this.regions.top;
    const previous = this.tokens.at(this.index - 1).kind;
    const isExtensionBody = region.header === "extension" && token.kind !== "(" && token.kind !== "{";
    const afterHeader = previous === ")" || previous === "}" ? this.after === "opener" : OPENS_INDENT.has(previous);
    if (!afterHeader && !isExtensionBody) return false;
    // The body of a case or of a block's lambda is a run of statements already.
    if (region.hasStatements && region.statementStart < 0) return false;
    if (region.header !== "" && !isExtensionBody) return false;
    if (region.kind === "[" || token.kind === "eof") return false;
    const alignedCases = token.kind === "case" && (previous === "match" || previous === "catch");
    const deeper = token.indent > region.statementIndent;
    if (!deeper && !alignedCases) return false;
    this.copy.add("{", "indent");
    this.after = "opener";
    this.openIndent(token.indent, this.purposeOfBody()).onlyCases = !deeper;
    return true;
  }

  private closeIndents(token: Token): void {
    for (let region = this.regions.owner; region.kind === "indent"; region = this.regions.owner) {
      const endsCases = region.onlyCases && token.indent === region.indent && token.kind !== "case";
      if (token.indent >= region.indent && !endsCases) return;
      if (this.after === "infix" && startsExpression(this.tokens, this.index)) return;
      this.regions.popThrough(region);
      this.justClosed = region;
      this.after = region.purpose === "for" ? "opener" : "closed";
      // An indented body is the last part of an anonymous class.
      if (this.regions.top.kind === "new") this.regions.pop();
    }
  }

  private endsStatement(token: Token, region: Region): boolean {
    const { tokens, index, after } = this;
    if (after === "opener" || CONTINUES_STATEMENT.has(token.kind)) return false;
    if (token.kind === "case" && !isCaseModifier(tokens, index)) return true;
    if (token.kind === "do" && this.scala3) return false;
    if (token.kind === "while" && region.openDos > 0) return false;
    if (after === "infix") return !startsExpression(tokens, index) || tokens.followsBlankLine(index);
    if (token.kind === "{") return !this.takesBraceOnNextLine(region);
    if (token.kind === "(") return !TAKES_PARAMETERS.has(region.header) || tokens.followsBlankLine(index);
    return !isLeadingOperator(tokens, index, this.scala3);
  }

  private takesBraceOnNextLine({ header }: Region): boolean {
    if (header === "import" || header === "export" || this.after !== "operand") return false;
    return !this.tokens.followsBlankLine(this.index);
  }
}
