import { basename, dirname, resolve } from "node:path";
import { type Folders, upwards } from "../folders.js";
import { isWithin } from "../paths.js";
import { type Facts, isSparkArtifact, pickScala, pickSpark, SCALA_LIBRARY, suffixOf } from "./facts.js";
import { type Element, parseXml, select, textAt } from "./xml.js";

interface Pom {
  folder: string;
  project: Element;
  /** Its active profiles, which overrule it, and then the project. */
  sections: Element[];
}

const MAX_NESTING = 8;

/** Reads the POMs of a project, each once. */
export class Maven {
  readonly #poms = new Map<string, Pom | undefined>();
  readonly #reactors = new Map<Pom, Map<string, string>>();

  constructor(private readonly folders: Folders) {}

  /** `top` bounds the search for parents and for other modules. */
  factsOf(folder: string, top: string): Facts | undefined {
    const pom = this.#read(folder);
    if (!pom) return undefined;
    const lineage = this.#lineage(pom, top);
    const sections = lineage.flatMap((ancestor) => ancestor.sections);
    const expand = expander(lineage);
    const coordinates = (path: string): { group: string; artifact: string; version: string }[] =>
      select(sections, path).map((element) => ({
        group: expand(textAt(element, "groupId")),
        artifact: expand(textAt(element, "artifactId")),
        version: expand(textAt(element, "version")),
      }));
    const used = coordinates("dependencies/dependency");
    const all = [...used, ...coordinates("dependencyManagement/dependencies/dependency")];
    const spark = all.filter(({ group, artifact }) => group === "org.apache.spark" && isSparkArtifact(artifact));
    const properties = (...names: string[]): string[] => names.map((name) => expand(`\${${name}}`));

    const compiler = select(sections, "build/plugins/plugin/configuration/scalaVersion");
    const [line] = pickScala(spark.flatMap(({ artifact }) => suffixOf(artifact)));
    const stated = [
      ...all.filter(({ artifact }) => SCALA_LIBRARY.test(artifact)).map(({ version }) => version),
      ...compiler.map(({ text }) => expand(text)),
      ...properties("scala.version", "scalaVersion", "scala.binary.version", "scala.compat.version"),
    ];
    // The suffix is the line that really runs. Scala 3 uses the artifacts of 2.13.
    const agreeing = stated.filter((version) => !line || version.startsWith(line) || /^3\./.test(version));
    const reactor = this.#reactor(folder, top);
    return {
      scalaVersions: pickScala(
        agreeing,
        line ? [line] : [],
        all.flatMap(({ artifact }) => suffixOf(artifact)),
      ).slice(0, 1),
      sparkVersion: pickSpark(...spark.map(({ version }) => [version]), properties("spark.version", "sparkVersion")),
      dependsOn: used.flatMap(({ artifact }) => reactor.get(artifact) ?? []),
    };
  }

  #read(folder: string, name = "pom.xml"): Pom | undefined {
    const path = resolve(folder, name);
    if (!this.#poms.has(path)) {
      const [project] = select([parseXml(this.folders.read(folder, name) ?? "")], "project");
      const profiles = project ? select([project], "profiles/profile").filter(isActive).reverse() : [];
      this.#poms.set(path, project && { folder, project, sections: [...profiles, project] });
    }
    return this.#poms.get(path);
  }

  /** The POM and those of its parents that are on disk. */
  #lineage(pom: Pom, top: string): Pom[] {
    const lineage: Pom[] = [];
    for (let next: Pom | undefined = pom; next && !lineage.includes(next); next = this.#parent(next, top)) {
      lineage.push(next);
    }
    return lineage;
  }

  #parent(pom: Pom, top: string): Pom | undefined {
    const wanted = textAt(pom.project, "parent/artifactId");
    if (!wanted) return undefined;
    const path = resolve(pom.folder, textAt(pom.project, "parent/relativePath") || "..");
    const stated = path.endsWith(".xml") ? this.#read(dirname(path), basename(path)) : this.#read(path);
    const nearby = this.#above(pom.folder, top).flatMap((above) => [above, ...this.#modules(above)]);
    const isWanted = (other?: Pom): boolean =>
      !!other && other !== pom && textAt(other.project, "artifactId") === wanted;
    return isWanted(stated) ? stated : nearby.find(isWanted);
  }

  #above(folder: string, top: string): Pom[] {
    return [...upwards(folder)].filter((above) => isWithin(top, above)).flatMap((above) => this.#read(above) ?? []);
  }

  #modules({ folder, project }: Pom): Pom[] {
    const modules = [...select([project], "modules/module"), ...select([project], "profiles/profile/modules/module")];
    return modules.flatMap(({ text }) => this.#read(resolve(folder, text)) ?? []);
  }

  /** The folder of each artifact that the outermost POM builds. */
  #reactor(folder: string, top: string): Map<string, string> {
    const outermost = this.#above(folder, top).at(-1);
    if (!outermost) return new Map();
    let reactor = this.#reactors.get(outermost);
    if (reactor) return reactor;
    reactor = new Map();
    const members = new Set([outermost]);
    for (const member of members) {
      for (const module of this.#modules(member)) members.add(module);
      reactor.set(expander(this.#lineage(member, top))(textAt(member.project, "artifactId")), member.folder);
    }
    this.#reactors.set(outermost, reactor);
    return reactor;
  }
}

/** Active with no flags: by default, or because a property is not set. */
function isActive(profile: Element): boolean {
  const unset = textAt(profile, "activation/property/name")?.startsWith("!") ?? false;
  return unset || textAt(profile, "activation/activeByDefault") === "true";
}

/** Fills in `${properties}`. The nearest definition wins. */
function expander(lineage: Pom[]): (text?: string) => string {
  const definitions = select(
    lineage.flatMap((pom) => pom.sections),
    "properties/*",
  );
  const properties = new Map(definitions.reverse().map(({ name, text }) => [name, text]));
  return (written = "") => {
    let text = written;
    for (let depth = 0; depth < MAX_NESTING && text.length < 1000; depth++) {
      text = text.replace(/\$\{([^{}]+)\}/g, (whole, name: string) => properties.get(name) ?? whole);
    }
    return text;
  };
}
