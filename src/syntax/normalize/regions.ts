import { MAX_BRACKET_DEPTH, tooDeep } from "../limits.js";
import type { Copy, NormalToken } from "./copy.js";

/** Brackets as written, or a stretch that gets brackets in the copy. */
export type RegionKind = "{" | "(" | "[" | "indent" | "lambda-body" | "new" | "condition";

/** What the region is for, where that changes how its tokens read. */
export type Purpose = "plain" | "if" | "while" | "for" | "enum" | "import" | "pattern" | "argument" | "constructor";

export class Region {
  /** The offset of the current statement's first token, or -1 between statements. */
  statementStart = -1;
  /** The keyword of the definition or import being read, until its `=` or body. `extends` among parents. */
  header = "";
  isEnum = false;
  isGiven = false;
  /** Between `case` and `=>`. */
  inCase = false;
  /** The token that opens parentheses round the pattern being read. */
  patternOpener: NormalToken | undefined;
  /** How many `do` bodies wait for their `while`. */
  openDos = 0;
  /** Scala 3 lets cases line up with their `match`, and then anything else ends them. */
  onlyCases = false;
  /** The column of an indented region. */
  indent = 0;

  constructor(
    readonly kind: RegionKind,
    readonly purpose: Purpose,
    /** The indentation of the line on which the current statement starts. */
    public statementIndent: number,
  ) {}

  get hasStatements(): boolean {
    return (this.kind === "{" || this.kind === "indent" || this.kind === "lambda-body") && this.purpose !== "import";
  }

  get inImport(): boolean {
    return this.header === "import" || this.header === "export" || this.purpose === "import";
  }

  get inPattern(): boolean {
    return this.patternOpener !== undefined || this.purpose === "pattern";
  }

  get isWritten(): boolean {
    return this.kind === "{" || this.kind === "(" || this.kind === "[";
  }
}

export class Regions {
  top = new Region("{", "plain", 0);
  private readonly outer: Region[] = [];

  constructor(private readonly copy: Copy) {}

  push(kind: RegionKind, purpose: Purpose = "plain"): Region {
    if (this.outer.push(this.top) > 2 * MAX_BRACKET_DEPTH) throw tooDeep();
    this.top = new Region(kind, purpose, this.top.statementIndent);
    return this.top;
  }

  /** Leaves the innermost region, and closes the bracket that was added for it. */
  pop(): Region {
    const region = this.top;
    this.endPattern();
    if (region.kind !== "(") this.copy.dropSeparator();
    if (!region.isWritten) this.copy.add(region.kind === "condition" ? ")" : "}");
    this.top = this.outer.pop() ?? region;
    return region;
  }

  popAdded(): void {
    while (!this.top.isWritten) this.pop();
  }

  endPattern(): void {
    if (this.top.patternOpener) this.copy.add(")");
    this.top.patternOpener = undefined;
  }

  /** The innermost region that is not the body of a lambda, which ends when that region does. */
  get owner(): Region {
    return this.top.kind === "lambda-body" ? this.find((region) => region.kind !== "lambda-body") : this.top;
  }

  get written(): Region {
    return this.find((region) => region.isWritten);
  }

  popThrough(region: Region): void {
    while (this.pop() !== region);
  }

  private find(test: (region: Region) => boolean): Region {
    return test(this.top) ? this.top : (this.outer.findLast(test) as Region);
  }
}
