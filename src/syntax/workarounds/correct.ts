import type { Copy } from "./copy.js";
import { Layout } from "./layout.js";
import { afterAnnotation, arrowOfBlockLambda, bodyAfterColon, hasWholeCondition, isCaseModifier } from "./lookahead.js";
import type { Purpose } from "./regions.js";
import { MODIFIERS } from "./soft-keywords.js";
import { PREFIX_OPERATORS, type Token, type Tokens, words } from "./tokens.js";

const STARTS_HEADER = words("def val var type class trait object enum given extension package import export");
const COLON_STARTS_TYPE = words("def val var type : given");

/** Respells the tokens in the part of Scala that the grammar reads correctly. docs/parser.md lists each respelling. */
export function correct(tokens: Tokens, scala3: boolean): Copy {
  return new Corrector(tokens, scala3).run();
}

class Corrector extends Layout {
  /** The index of the arrow of the lambda whose parameters are being read, if its body is the rest of the block. */
  private blockArrow = -1;
  private wrapsParameter = false;
  /** What the next `(` is for. */
  private nextPurpose: Purpose = "plain";

  run(): Copy {
    const { tokens, copy, regions } = this;
    for (; ; this.index++) {
      const token = tokens.at(this.index);
      copy.nextStart = token.start;
      if (token.kind === "eof") break;
      if (regions.top.kind === "new" && !this.continuesNew(token)) {
        regions.pop();
        this.after = "closed";
      }
      if (token.indent >= 0) this.lineBreak(token);
      this.read(token);
    }
    regions.popAdded();
    return copy;
  }

  private read(token: Token): void {
    const region = this.regions.top;
    if (token.kind === "end") {
      this.copy.lastEnd = this.tokens.at(++this.index).end;
      this.copy.endMarkers.push(region.statementStart, this.copy.lastEnd);
      return;
    }
    if (region.statementStart < 0 && region.hasStatements) this.startStatement(token);
    if (this.setsAside(token)) return;
    const closed = this.justClosed;
    this.justClosed = undefined;
    if (token.kind === "do" && closed?.purpose === "for") return;
    this.write(token);
  }

  private startStatement(token: Token): void {
    const region = this.regions.top;
    region.statementStart = token.start;
    region.statementIndent = this.lineIndent;
    if (region.purpose === "for") return;
    const first = token.kind === "implicit" ? this.index + 1 : this.index;
    const arrow = arrowOfBlockLambda(this.tokens, first);
    // In Scala 3, `f: x =>` at the end of a line passes a lambda to `f`.
    if (arrow < 0 || (this.scala3 && this.isColonLambda(first, arrow))) return;
    this.blockArrow = arrow;
    this.wrapsParameter = this.tokens.at(first).kind !== "(" && arrow > first + 1;
    if (this.wrapsParameter) this.copy.add("(");
  }

  private isColonLambda(first: number, arrow: number): boolean {
    const parameter = this.tokens.at(first + 2);
    const isTerm = parameter.kind === "_" || parameter.kind === "(" || /^\p{Ll}/u.test(parameter.word);
    return this.tokens.at(first + 1).kind === ":" && isTerm && bodyAfterColon(this.tokens, first + 1) === arrow + 1;
  }

  /** Modifiers and annotations reach lowering beside the tree, since the grammar accepts only some of their orders. */
  private setsAside(token: Token): boolean {
    const { tokens, index, copy } = this;
    let end = index + 1;
    if (token.kind === "@") {
      if (this.isBinderOrTypeAnnotation()) return false;
      end = afterAnnotation(tokens, index);
      if (copy.lastText === ":") {
        copy.keep({ ...token, end: tokens.at(end - 1).end }, "_", "annotation");
        this.after = "operand";
        this.index = end - 1;
        return true;
      }
    } else if (token.kind === "private" || token.kind === "protected") {
      if (tokens.at(end).kind === "[") end = tokens.after(end);
    } else if (token.kind === "forSome") {
      this.index = Math.min(tokens.after(end), tokens.list.length - 1) - 1;
      return true;
    } else if (token.kind === "val" || token.kind === "var") {
      if (this.regions.top.hasStatements && this.regions.top.purpose !== "for") return false;
    } else if (!MODIFIERS.has(token.kind) && token.kind !== "modifier" && !isCaseModifier(tokens, index)) return false;
    copy.setAsideModifier(token.start, tokens.at(end - 1).end);
    this.index = end - 1;
    return true;
  }

  private isBinderOrTypeAnnotation(): boolean {
    const { kind } = this.tokens.at(this.index - 1);
    const { header } = this.regions.top;
    return (kind === "name" || kind === "_") && this.after === "operand" && header !== "class";
  }

  private write(token: Token): void {
    const { copy, regions } = this;
    const region = regions.top;
    switch (token.kind) {
      case "name":
      case "operator":
        return this.name(token);
      case "literal":
        copy.keep(token);
        this.after = "operand";
        return;
      case "_":
        // The grammar would read the `_` of `f _` as an infix operator.
        if (this.afterOperand && !region.inCase) {
          copy.add(".");
          copy.keep(token, "a", "eta");
        } else copy.keep(token);
        this.after = "operand";
        return;
      case "(":
      case "[":
      case "{":
        return this.open(token, token.kind);
      case ")":
      case "]":
      case "}":
        return this.close(token);
      case ";":
        return this.semicolon();
      case "=>":
      case "?=>":
        return this.arrow(token);
      default:
        this.after = "opener";
        this.keyword(token);
    }
  }

  private name(token: Token): void {
    const { copy } = this;
    const region = this.regions.top;
    const last = copy.lastText;
    const isInfix = this.afterOperand;
    const inImport = region.header === "import" || region.header === "export" || region.purpose === "import";
    this.after = isInfix ? "infix" : "operand";
    if (inImport && (token.word === "given" || (token.word === "as" && isInfix))) {
      copy.keep(token, token.word, token.word);
    } else if (token.word === "|" && isInfix && (region.patternOpener || region.purpose === "pattern")) {
      // The grammar takes the bar in `_: A | _: B` for part of a type.
      copy.keep(token, ",", "|");
    } else if (token.kind === "name" || (inImport && token.word === "*")) copy.keep(token, undefined, "name");
    else if (isInfix) copy.keep(token, token.word === "*" ? "*" : "%", "name");
    else if (last !== "." && last !== "def" && PREFIX_OPERATORS.has(token.word) && this.hasOperand()) {
      copy.keep(token, token.word, "name");
      this.after = "opener";
    } else copy.keep(token, "a", "name");
  }

  private hasOperand(): boolean {
    return /^(?:name|literal|quote|new|[_({])$/.test(this.tokens.at(this.index + 1).kind);
  }

  private open(token: Token, kind: "(" | "[" | "{"): void {
    const { copy, regions } = this;
    const region = regions.top;
    let purpose = this.nextPurpose;
    this.nextPurpose = "plain";
    if (kind === "{") purpose = this.purposeOfBody();
    else if (kind === "(" && (region.patternOpener || region.purpose === "pattern")) purpose = "pattern";
    else if (kind === "(" && region.header === "extends" && copy.lastText === ")") {
      // A parent gets one argument list from the grammar, so each further list goes to a nameless parent.
      copy.add("with");
      copy.add("a", "more-arguments");
    }
    // Modifiers of a constructor are not those of its first parameter.
    if (region.header !== "") copy.dropLooseModifiers();
    copy.keep(token);
    regions.push(kind, purpose);
    this.after = "opener";
  }

  private close(token: Token): void {
    const { copy, regions } = this;
    regions.popAdded();
    const closed = regions.pop();
    copy.dropLooseModifiers();
    copy.keep(token);
    this.justClosed = closed;
    this.after = token.kind === "}" && closed.purpose !== "argument" ? "closed" : "operand";
    if (closed.purpose === "for") this.after = "opener";
    if (closed.purpose === "if" || closed.purpose === "while") {
      const keyword = closed.purpose === "if" ? "then" : "do";
      if (this.tokens.at(this.index + 1).kind !== keyword || !this.scala3) copy.add(keyword);
      this.after = "opener";
    }
  }

  private semicolon(): void {
    const next = this.tokens.at(this.index + 1).kind;
    if (next === "else" || (next === "while" && this.regions.top.openDos > 0)) return;
    this.endStatement();
  }

  private arrow(token: Token): void {
    const { copy, regions } = this;
    const region = regions.top;
    this.after = "opener";
    if (this.index === this.blockArrow) {
      if (this.wrapsParameter) copy.add(")");
      copy.keep(token);
      copy.nextStart = this.tokens.at(this.index + 1).start;
      copy.add("{", "lambda-body");
      regions.push("lambda-body");
      return;
    }
    regions.endPattern();
    copy.keep(token);
    if (region.inCase) region.statementStart = -1;
    region.inCase = false;
  }

  private keyword(token: Token): void {
    const { copy, regions, tokens } = this;
    const region = regions.top;
    const { kind } = token;
    switch (kind) {
      case "case":
        return this.caseClause(token);
      case "if":
      case "while":
        return this.conditional(token, kind);
      case "new":
        // The grammar reads a class's parents far better than those of `new`.
        copy.keep(token, "'");
        for (const text of ["{", "class", "a"]) copy.add(text);
        regions.push("new").header = "extends";
        if (!this.startsBodyOfNew()) copy.add("extends");
        return;
      case "match":
        // As an operator it is grouped by lowering. The grammar lets it take `a = b` or `if … else b` as its subject.
        if (copy.lastText === ".") copy.pieces.pop();
        return copy.keep(token, "%");
      case ":":
        if (this.opensColonBody(token)) return;
        if (region.header === "def" || region.header === "val" || region.header === "var") region.header = ":";
        break;
      case "with":
        if (region.isGiven && this.opensGivenBody(token)) return;
        break;
      case ",":
        if (regions.written.kind === "(") regions.popAdded();
        break;
      case "then":
      case "do":
        if (region.kind === "condition") regions.pop();
        else if (kind === "do" && !this.scala3) region.openDos++;
        break;
      case "for":
        if (tokens.at(this.index + 1).kind !== "(") break;
        if (tokens.at(tokens.after(this.index + 1)).kind !== "<-") this.nextPurpose = "for";
        break;
      case "=":
        region.header = "";
        break;
      case "extends":
        region.header = kind;
        break;
      case "return":
        this.after = "return";
        break;
      default:
        if (kind === "type" && copy.lastText === ".") this.after = "operand";
        else if (STARTS_HEADER.has(kind)) {
          region.header = kind;
          region.isEnum = kind === "enum";
          region.isGiven = kind === "given";
        }
    }
    copy.keep(token);
  }

  private caseClause(token: Token): void {
    const { copy, regions } = this;
    while (regions.top.kind === "lambda-body") regions.pop();
    const region = regions.top;
    if (region.purpose === "for") return;
    copy.keep(token);
    if (region.purpose === "enum") {
      region.header = "class";
      return;
    }
    region.inCase = true;
    region.statementStart = token.start;
    region.statementIndent = this.lineIndent;
    copy.nextStart = this.tokens.at(this.index + 1).start;
    region.patternOpener = copy.add("(");
  }

  private conditional(token: Token, kind: "if" | "while"): void {
    const { copy, regions, tokens } = this;
    const region = regions.top;
    const last = copy.lastText;
    const isGuard = region.inCase || (region.purpose === "for" && last !== "=" && last !== "<-" && last !== "else");
    if (kind === "if" && isGuard) {
      regions.endPattern();
      if (!region.inCase) copy.separate();
      copy.keep(token);
    } else if (kind === "while" && region.openDos > 0 && last !== "do") {
      region.openDos--;
      copy.keep(token);
    } else if (!this.scala3 || hasWholeCondition(tokens, this.index, kind === "if" ? "then" : "do")) {
      copy.keep(token);
      if (tokens.at(this.index + 1).kind === "(") this.nextPurpose = kind;
    } else {
      const isForGuard = kind === "if" && /^(?:a|1|[)\]])$/.test(last) && this.tokens.at(this.index - 1).kind !== ")";
      copy.keep(token);
      if (isForGuard) return;
      copy.nextStart = tokens.at(this.index + 1).start;
      copy.add("(");
      regions.push("condition");
    }
  }

  private opensColonBody(token: Token): boolean {
    const region = this.regions.top;
    if (!this.scala3 || region.inCase || region.kind === "[" || this.index < this.blockArrow) return false;
    const body = bodyAfterColon(this.tokens, this.index);
    if (body < 0 || this.tokens.at(body).indent <= region.statementIndent) {
      // A class whose body is empty but for its end marker.
      return body > 0 && this.tokens.at(body).kind === "end";
    }
    const endsGivenHeader = region.isGiven && region.header !== "" && body === this.index + 1;
    if (endsGivenHeader) return this.opensGivenBody(token);
    if (COLON_STARTS_TYPE.has(region.header)) return false;
    this.copy.keep(token, "{");
    this.openIndent(this.tokens.at(body).indent, this.purposeOfBody());
    return true;
  }

  /** The grammar wants the body of `given … with` indented, so it is written as `= { … }`. */
  private opensGivenBody(token: Token): boolean {
    const next = this.tokens.at(this.index + 1);
    if (this.regions.top.header === "" || (next.kind !== "{" && next.indent < 0)) return false;
    this.copy.keep(token, "=", "with");
    this.regions.top.header = "";
    if (next.kind === "{") return true;
    this.copy.nextStart = next.start;
    this.copy.add("{", "indent");
    this.openIndent(Math.max(next.indent, this.regions.top.statementIndent + 1), "plain");
    return true;
  }

  private startsBodyOfNew(): boolean {
    const { tokens, index } = this;
    const { kind } = tokens.at(index + 1);
    return kind === ":" || (kind === "{" && tokens.at(tokens.after(index + 1)).kind !== "with");
  }

  private continuesNew({ kind, indent }: Token): boolean {
    const last = this.copy.lastText;
    if (kind === "with") {
      this.regions.top.header = "extends";
      return true;
    }
    if (last === "}") return false;
    if (this.after === "opener") return kind === "name" || "({:".includes(kind) || kind === "operator";
    if (kind === ":") return this.scala3 && this.tokens.startsLine(this.index + 1);
    if (kind === "{") return indent < 0 || !this.tokens.followsBlankLine(this.index);
    if (kind === "(") return indent < 0 || this.regions.written.kind === "(";
    return kind === "#" ? last !== ")" : (kind === "." || kind === "[") && last === "a";
  }
}
