/**
 * Reads only the elements that are asked for. A Spark project has megabytes of POMs behind it, mostly about plugins,
 * and a parser that builds the whole tree takes most of a second over them.
 */

const COMMENT_OR_DATA = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)/g;
const START_TAG = /<([A-Za-z_][^\s/<>]*)((?:"[^"<]*"|'[^'<]*'|[^"'<>])*)>/g;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

export class XmlElement {
  #children: XmlElement[] | undefined;

  constructor(
    readonly name: string,
    private readonly attributes: string,
    private readonly body: string,
  ) {}

  /** Up to the first that is not closed. */
  get children(): XmlElement[] {
    if (this.#children) return this.#children;
    const children: XmlElement[] = [];
    eachElement(this.body, (name, attributes, body) => children.push(new XmlElement(name, attributes, body)));
    this.#children = children;
    return children;
  }

  get text(): string {
    return decoded(this.body.trim());
  }

  child(name: string): XmlElement | undefined {
    for (const child of this.children) if (child.name === name) return child;
    return undefined;
  }

  /** Empty if there is no such child. */
  textOf(name: string): string {
    return this.child(name)?.text ?? "";
  }

  /** The text of each child, by name. It makes no elements, and so suits what there are thousands of. */
  texts(): Map<string, string> {
    const texts = new Map<string, string>();
    eachElement(this.body, (name, _, body) => texts.set(name, decoded(body.trim())));
    return texts;
  }

  /** The elements at the end of a path such as `dependencies/dependency`, through the first of each before it. */
  all(path: string): XmlElement[] {
    const slash = path.indexOf("/");
    if (slash < 0) return this.children.filter((child) => child.name === path);
    return this.child(path.slice(0, slash))?.all(path.slice(slash + 1)) ?? [];
  }

  attribute(name: string): string {
    return decoded(new RegExp(`\\s${name}\\s*=\\s*(["'])(.*?)\\1`, "s").exec(this.attributes)?.[2] ?? "");
  }
}

/** The document's root, if it has this name and is complete. What `unwanted` matches is dropped, to save memory. */
export function parseXml(text: string, root: string, unwanted?: RegExp): XmlElement | undefined {
  const whole = text.replace(COMMENT_OR_DATA, (_, data = "") => data.replaceAll("&", "&amp;").replaceAll("<", "&lt;"));
  const plain = unwanted ? whole.replace(unwanted, "") : whole;
  const start = new RegExp(START_TAG).exec(plain);
  const end = plain.lastIndexOf(`</${root}`);
  if (start?.[1] !== root || end < 0) return undefined;
  return new XmlElement(root, start[2] as string, plain.slice(start.index + start[0].length, end));
}

function decoded(text: string): string {
  return text.includes("&") ? text.replace(/&(lt|gt|amp|quot|apos);/g, (_, name) => ENTITIES[name] ?? "") : text;
}

function eachElement(text: string, visit: (name: string, attributes: string, body: string) => void): void {
  START_TAG.lastIndex = 0;
  for (let tag = START_TAG.exec(text); tag; tag = START_TAG.exec(text)) {
    const name = tag[1] as string;
    const attributes = tag[2] as string;
    const start = START_TAG.lastIndex;
    const end = attributes.endsWith("/") ? start : endTagOf(text, name, start);
    if (end < 0) break;
    visit(name, attributes, text.slice(start, end));
    START_TAG.lastIndex = end;
  }
}

/** Where the end tag starts, past any nested elements of the same name, or -1. */
function endTagOf(text: string, name: string, start: number): number {
  let depth = 0;
  for (let at = text.indexOf(name, start); at >= 0; at = text.indexOf(name, at + name.length)) {
    const next = text[at + name.length] ?? "";
    if (next !== ">" && next > " ") continue;
    if (text[at - 1] === "<") {
      if (text[text.indexOf(">", at) - 1] !== "/") depth++;
    } else if (text.startsWith("</", at - 2) && depth-- === 0) return at - 2;
  }
  return -1;
}
