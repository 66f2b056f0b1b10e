/**
 * A Spark project has megabytes of cached POMs behind it, mostly about plugins and people, and parsing them whole
 * takes most of a second. So what cannot matter to those who depend on an artifact is cut out first.
 */

const UNUSED_SECTIONS = [
  "build reporting developers contributors mailingLists licenses scm organization issueManagement ciManagement",
  "repositories pluginRepositories repository snapshotRepository site modules prerequisites description",
].flatMap((names) => names.split(" "));

/** The group is the text of a CDATA section, in which nothing is markup. */
const COMMENT_OR_DATA = /<!\[CDATA\[([\s\S]*?)(?:\]\]>|$)|<!--[\s\S]*?(?:-->|$)/g;
/** `properties` is matched only to be kept whole, as a property may have any of these names. */
const UNUSED = new RegExp(`<(properties|${UNUSED_SECTIONS.join("|")})>[\\s\\S]*?(?:</\\1\\s*>|$)`, "g");
const ROOT_ATTRIBUTES = /(?:<\?xml[^<>]*>\s*)?<project\s[^<>]*>/;
const INDENTATION = />\s+</g;
const SECTION =
  /<(profile|properties|dependencyManagement|dependency|name|url|modelVersion|inceptionYear)>[\s\S]*?(?:<\/\1\s*>|$)/g;
const DEPENDENCY = /<dependency[\s>][\s\S]*?(?:<\/dependency\s*>|$)/g;
const MAY_BE_ACTIVE = /<activeByDefault|!/;
const NOT_INHERITED = /<scope>(?:test|provided)<|<optional>true</;

export interface Abridged {
  text: string;
  /** The `properties` element that was taken out, or nothing. */
  properties: string;
  /** Each `dependency` element of the `dependencyManagement` that was taken out. Few of them are ever asked for. */
  managed: string[];
}

export function unabridged(text: string): Abridged {
  return { text, properties: "", managed: [] };
}

/** The POM of a built artifact, with only what says which libraries it needs. */
export function abridged(pom: string): Abridged {
  let isNested = false;
  const cut = (text: string, sections: RegExp, keeps: (name: string, section: string) => boolean): string =>
    text.replace(sections, (section, name) => {
      isNested ||= section.includes(`<${name}>`, 1);
      return keeps(name, section) ? section : "";
    });
  const markup = pom.replace(COMMENT_OR_DATA, (_, data = "") => data.replace(/[<&]/g, escaped));
  const plain = cut(markup, UNUSED, (name) => name === "properties")
    .replace(ROOT_ATTRIBUTES, "<project>")
    .replace(INDENTATION, "><");
  // A child gets the dependencies of every scope from its parent.
  const mayBeParent = /<packaging>\s*(?:pom|\$)/.test(plain);
  const takenOut = new Map<string, string>();
  const text = cut(plain, SECTION, (name, section) => {
    if (name === "profile") return MAY_BE_ACTIVE.test(section);
    if (name === "dependency") return mayBeParent || !NOT_INHERITED.test(section);
    takenOut.set(name, section);
    return false;
  });
  // Only the parser can tell where a section ends that holds an element of its own name.
  if (isNested) return unabridged(pom);
  const managed = takenOut.get("dependencyManagement")?.match(DEPENDENCY) ?? [];
  return { text, properties: takenOut.get("properties") ?? "", managed };
}

/** By which to choose the entries that are worth parsing. */
export function artifactMentionedIn(dependency: string): string {
  const own = dependency.replace(/<exclusions>[\s\S]*<\/exclusions\s*>/, "");
  return /<artifactId[^<>]*>\s*([^<\s]*)/.exec(own)?.[1] ?? "";
}

function escaped(character: string): string {
  return character === "<" ? "&lt;" : "&amp;";
}
