/** A view of what fast-xml-parser reads, in which a missing or repeated element needs no special care. */
import { lazyPackage } from "../../core/lazy.js";
import { lazily } from "../../core/memo.js";

const library = lazyPackage<typeof import("fast-xml-parser")>("fast-xml-parser");

const TEXT = "#text";
const ATTRIBUTES = ":@";

/** In the library's ordered form: the content under the element's name, or text under `TEXT`. */
type Parsed = Record<string, unknown>;

const parser = lazily(
  () =>
    new (library().XMLParser)({
      preserveOrder: true,
      parseTagValue: false,
      ignoreAttributes: false,
      attributeNamePrefix: "",
      ignorePiTags: true,
      jPath: false,
    }),
);

export class XmlElement {
  readonly name: string;
  #children: XmlElement[] | undefined;

  constructor(private readonly parsed: Parsed) {
    this.name = Object.keys(parsed)[0] ?? "";
  }

  get #content(): Parsed[] {
    return this.parsed[this.name] as Parsed[];
  }

  get children(): XmlElement[] {
    this.#children ??= elementsOf(this.#content);
    return this.#children;
  }

  get text(): string {
    return this.#content.reduce((text, part) => text + (part[TEXT] ?? ""), "");
  }

  child(name: string): XmlElement | undefined {
    return this.children.find((child) => child.name === name);
  }

  /** Empty if there is no such child. */
  textOf(name: string): string {
    return this.child(name)?.text ?? "";
  }

  /** The text of each child, by name. */
  texts(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const { name, text } of this.children) texts.set(name, text);
    return texts;
  }

  /** The elements at the end of a path such as `dependencies/dependency`, through the first of each before it. */
  all(path: string): XmlElement[] {
    const slash = path.indexOf("/");
    if (slash < 0) return this.children.filter((child) => child.name === path);
    return this.child(path.slice(0, slash))?.all(path.slice(slash + 1)) ?? [];
  }

  attribute(name: string): string {
    return (this.parsed[ATTRIBUTES] as Record<string, string> | undefined)?.[name] ?? "";
  }
}

/** The document's root, if it has this name and is complete. */
export function parseXml(text: string, root: string): XmlElement | undefined {
  // The library accepts a document that is cut short.
  if (!text.includes(`</${root}`)) return undefined;
  return elementsOf(parse(text)).find(({ name }) => name === root);
}

function parse(text: string): Parsed[] {
  const xml = parser();
  try {
    return xml.parse(text);
  } catch {
    return [];
  }
}

function elementsOf(content: Parsed[]): XmlElement[] {
  return content.filter((part) => !(TEXT in part)).map((part) => new XmlElement(part));
}
