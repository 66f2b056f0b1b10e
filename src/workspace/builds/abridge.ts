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
const ROOT_ATTRIBUTES = /<project\s[^<>]*>/;
const INDENTATION = />\s+</g;
const SECTION = /<(profile|dependencyManagement|dependency)>[\s\S]*?(?:<\/\1\s*>|$)/g;
const DEPENDENCY = /<dependency[\s>][\s\S]*?(?:<\/dependency\s*>|$)/g;
const MAY_BE_ACTIVE = /<activeByDefault|!/;
const NOT_INHERITED = /<scope>(?:test|provided)<|<optional>true</;

export interface Abridged {
  text: string;
  /** Each `dependency` element of the `dependencyManagement` that was taken out. Few of them are ever asked for. */
  managed: string[];
}

/** The POM of a built artifact, with only what says which libraries it needs. */
export function abridged(pom: string): Abridged {
  const plain = pom
    .replace(COMMENT_OR_DATA, (_, data = "") => data.replace(/[<&]/g, escaped))
    .replace(UNUSED, (section, name) => (name === "properties" ? section : ""))
    .replace(ROOT_ATTRIBUTES, "<project>")
    .replace(INDENTATION, "><");
  // A child gets the dependencies of every scope from its parent.
  const mayBeParent = /<packaging>\s*(?:pom|\$)/.test(plain);
  let managed: string[] = [];
  const text = plain.replace(SECTION, (section, name) => {
    if (name === "profile") return MAY_BE_ACTIVE.test(section) ? section : "";
    if (name === "dependency") return mayBeParent || !NOT_INHERITED.test(section) ? section : "";
    managed = section.match(DEPENDENCY) ?? [];
    return "";
  });
  return { text, managed };
}

/** By which to choose the entries that are worth parsing. */
export function artifactMentionedIn(dependency: string): string {
  const own = dependency.replace(/<exclusions>[\s\S]*<\/exclusions\s*>/, "");
  return /<artifactId[^<>]*>\s*([^<\s]*)/.exec(own)?.[1] ?? "";
}

function escaped(character: string): string {
  return character === "<" ? "&lt;" : "&amp;";
}
