export interface Element {
  name: string;
  text: string;
  children: Element[];
}

const MARKUP =
  /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)|<[?!][^>]*>|<(\/?)([\w.:-]+)[^<>]*?(\/?)>|([^<]+)/g;

/** The elements and text of a POM. It never fails: a broken file gives what can be read of it. */
export function parseXml(xml: string): Element {
  const document: Element = { name: "", text: "", children: [] };
  const open = [document];
  for (const [, data, closes, name, isEmpty, text] of xml.matchAll(MARKUP)) {
    const parent = open.at(-1) ?? document;
    if (name === undefined) parent.text += (data ?? text ?? "").trim();
    else if (closes) open.length = Math.max(open.length - 1, 1);
    else {
      const element = { name, text: "", children: [] };
      parent.children.push(element);
      if (!isEmpty) open.push(element);
    }
  }
  return document;
}

/** The elements at a path such as `dependencies/dependency`, where `*` is any name. */
export function select(from: Element[], path: string): Element[] {
  const step = (elements: Element[], name: string): Element[] =>
    elements.flatMap((element) => element.children.filter((child) => name === "*" || child.name === name));
  return path.split("/").reduce(step, from);
}

export function textAt(element: Element, path: string): string | undefined {
  return select([element], path)[0]?.text;
}
