/** HTML in which every value is escaped unless it is itself `Markup`, so source text cannot become a tag. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = string | number | false | Markup | Content[];

export function html(template: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(template.map((part, index) => part + spelled(values[index] ?? false)).join(""));
}

function spelled(content: Content): string {
  if (content === false) return "";
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(spelled).join("");
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Prose whose `code spans` become elements. */
export function prose(text: string): Markup {
  return html`${text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}
