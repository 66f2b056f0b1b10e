/**
 * In the respelled copy all names look alike, so with its brackets emptied, nearly every statement, argument
 * and parameter has a shape that came before. The grammar reads each shape once, and trees are put together from those.
 */
import { NODE_TYPES, type NodeType, TYPE_IDS } from "./flat-tree.js";
import { outlineOf } from "./grammar.js";
import { CLOSE, LEAF, NodeWriter, type Outline } from "./outline.js";
import type { Piece } from "./workarounds/copy.js";

/** A node that holds a list, and the tokens that make the grammar read an item as one of its. */
interface List {
  type: NodeType;
  before: string[];
  after: string[];
  /** An item and a separator, to stand before any item but the first. */
  earlier: string[];
}

function list(type: NodeType, before: string, earlier: string, after: string): List {
  const tokens = (text: string): string[] => text.match(/\S+/g) ?? [];
  return { type, before: tokens(before), after: tokens(after), earlier: tokens(earlier) };
}

const LISTS = [
  list("compilation_unit", "", "import a ;", ""),
  list("template_body", "class a {", "import a ;", "}"),
  list("block", "val a = {", "import a ;", "}"),
  list("arguments", "a (", "a ,", ")"),
  list("parameters", "def a (", "a : a ,", ")"),
  list("class_parameters", "class a (", "a : a ,", ")"),
  list("case_class_pattern", "val a (", "a ,", ") = a"),
];

/** In a shape's outline, the items of `LISTS[n]` go where `HOLE - n` stands. */
const HOLE = -3;
const MAX_SHAPES = 100_000;
/** A longer item will not come again. */
const MAX_ITEM_TOKENS = 5000;

/** A number for each of the few dozen tokens that the copy can hold, the opening brackets first. */
const codes = new Map(["(", "{", "[", ")", "}", "]"].map((text, code) => [text, code]));
const OPENERS = 3;
const HOLE_MARK = 255;
const outlines = new Map<string, Outline | null>();

function codeOf(text: string): number {
  const code = codes.get(text);
  return code ?? codes.set(text, codes.size).size - 1;
}

/** Whether the bracket opens a list, and the code round it reads the same if that is empty. */
function opensList(pieces: Piece[], index: number): boolean {
  const { text } = pieces[index] as Piece;
  const [before, first] = [pieces[index - 1]?.text, pieces[index + 1]?.text];
  if (text === "(") return first !== ")" && (before === "a" || before === ")" || before === "]" || before === "}");
  return text === "{" && first !== "}" && first !== "case" && before !== "." && before !== "for" && before !== "'";
}

/** What finding a shape needs to know of each piece. */
interface Brackets {
  codes: Uint8Array;
  /** For an opening bracket, the index of the one that closes it: negative if it opens a list. */
  partners: Int32Array;
}

function bracketsOf(pieces: Piece[]): Brackets | undefined {
  const found = { codes: new Uint8Array(pieces.length), partners: new Int32Array(pieces.length) };
  const open: number[] = [];
  for (let index = 0; index < pieces.length; index++) {
    const code = codeOf((pieces[index] as Piece).text);
    found.codes[index] = code;
    if (code < OPENERS) open.push(index);
    else if (code < OPENERS * 2) {
      const opener = open.pop();
      if (opener === undefined) return undefined;
      found.partners[opener] = opensList(pieces, opener) ? -index : index;
    }
  }
  return open.length === 0 ? found : undefined;
}

/** Which list an item is in and whether it is the first, then the codes of its tokens, with a mark for each inner list. */
type Shape = number[];

/** None if the grammar does not take the shape for an item of its list. */
function learn([place = 0, ...shape]: Shape): Outline | null {
  const { type, before, after, earlier } = LISTS[place >> 1] as List;
  const start = place % 2 === 1 ? before : [...before, ...earlier];
  const texts = [...codes.keys()];
  const [item, holes]: [string[], number[]] = [[], []];
  for (const code of shape) {
    if (code === HOLE_MARK) holes.push(item.length);
    else item.push(texts[code] as string);
  }
  const open: NodeType[] = [];
  const outline: Outline = [];
  /** How deep the list is, once the item has been reached. */
  let depth = start.length === 0 ? 1 : undefined;
  let read = -start.length;
  for (const step of outlineOf([...start, ...item, ...after]) ?? []) {
    if (depth === open.length && (read === item.length || step === CLOSE))
      return read === item.length && open.at(-1) === type && (step === LEAF || after.length === 0) ? outline : null;
    if (depth !== undefined && open.length >= depth) outline.push(step);
    if (step === CLOSE) open.pop();
    else if (step !== LEAF) open.push(NODE_TYPES[step] as NodeType);
    else if (++read === 0) depth = open.length;
    else if (read > item.length) return null;
    else if (holes.includes(read)) {
      const inner = LISTS.findIndex((other) => other.type === open.at(-1));
      if (inner < 1) return null;
      outline.push(HOLE - inner);
    }
  }
  return null;
}

function outlineFor(shape: Shape): Outline | null {
  const key = String.fromCharCode(...shape);
  let outline = outlines.get(key);
  if (outline === undefined) {
    if (outlines.size === MAX_SHAPES) outlines.clear();
    outline = shape.length > 1 ? learn(shape) : null;
    outlines.set(key, outline);
  }
  return outline;
}

class Assembly {
  readonly writer: NodeWriter;

  constructor(
    pieces: Piece[],
    private readonly brackets: Brackets,
  ) {
    this.writer = new NodeWriter(pieces);
  }

  /** Writes the items of `LISTS[kind]` up to the piece at `end`. Says whether each had a shape that the grammar reads. */
  items(kind: number, end: number): boolean {
    const { writer, brackets } = this;
    const separator = codeOf(LISTS[kind]?.earlier.at(-1) as string);
    for (let isFirst = true; writer.position < end; isFirst = false) {
      const shape = this.nextShape(kind * 2 + Number(isFirst), separator, end);
      const outline = shape.length <= MAX_ITEM_TOKENS && outlineFor(shape);
      if (!outline) return false;
      for (const step of outline) {
        if (step > HOLE) writer.take(step);
        else if (!this.items(HOLE - step, -(brackets.partners[writer.position - 1] as number))) return false;
      }
      if (writer.position < end) writer.take(LEAF);
    }
    return true;
  }

  private nextShape(place: number, separator: number, end: number): Shape {
    const { codes, partners } = this.brackets;
    const shape = [place];
    for (
      let index = this.writer.position, closer = -1;
      index < end && (index <= closer || codes[index] !== separator);
    ) {
      const partner = partners[index] as number;
      shape.push(codes[index] as number);
      if (partner < 0) shape.push(HOLE_MARK);
      if (partner > closer) closer = partner;
      index = partner < 0 ? -partner : index + 1;
    }
    return shape;
  }
}

/** The nodes that `parsePieces` would give. None if some shape is not understood, which need not be a fault. */
export function parseByShape(pieces: Piece[]): Int32Array | undefined {
  const brackets = pieces.length > 0 && bracketsOf(pieces);
  if (!brackets) return undefined;
  const assembly = new Assembly(pieces, brackets);
  assembly.writer.take(TYPE_IDS.get("compilation_unit") as number);
  if (!assembly.items(0, pieces.length)) return undefined;
  assembly.writer.take(CLOSE);
  return assembly.writer.nodes();
}
