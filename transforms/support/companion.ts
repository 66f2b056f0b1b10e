/** Putting code into a class's companion object, and whether it would mean the same there. */
import { implicitsInScope, servesAs } from "../../src/analysis/capture/implicits.js";
import { usesIn } from "../../src/analysis/capture/uses.js";
import type { Refusal } from "../../src/engine/types.js";
import { wholeCall } from "../../src/model/calls.js";
import {
  companionOf,
  type Decl,
  declarationsIn,
  has,
  isPrivate,
  isStatic,
  isStaticObject,
  ownerOf,
} from "../../src/model/declarations.js";
import { findMember, linearization } from "../../src/model/hierarchy.js";
import { sparkKind } from "../../src/model/library-calls.js";
import { memoized } from "../../src/model/memo.js";
import type { Project } from "../../src/model/project.js";
import { importPrefix, lookUp } from "../../src/model/scope.js";
import { ancestors, contains, fileOf, indexOf, nodesIn } from "../../src/model/tree.js";
import { resolveReference } from "../../src/model/typing.js";
import { IMPLICITS_WANTED } from "../../src/spark/implicits.js";
import type { ClassDef, Import, Node } from "../../src/syntax/ast.js";
import { constructionEffects, isInert } from "./effects.js";
import {
  endOfOwnLine,
  indentOf,
  indentUnit,
  insert,
  isBraceless,
  lineEnd,
  nextLineStart,
  startsLine,
} from "./layout.js";
import { type Edit, refuse } from "./transform.js";

const BY_HAND = "Move the code to a top-level object, and pass it what it needs.";

/** A case class's companion is a function only while the compiler writes it. */
function isUsedAsFunction(project: Project, cls: ClassDef): boolean {
  const uses = [fileOf(cls), ...project.filesThat("mentions", cls.name)].flatMap(
    (file) => indexOf(file).references.get(cls.name) ?? [],
  );
  return uses.some((use) => {
    const isOrdinary =
      wholeCall(use) !== use ||
      use.parent.kind === "extractor" ||
      (use.parent.kind === "select" && /^(apply|unapply)$/.test(use.parent.name));
    return !isOrdinary && resolveReference(project, use).decl === cls;
  });
}

export const whyNoCompanion = memoized((project: Project, cls: ClassDef): Refusal | undefined => {
  if (!isStatic(cls) || cls.form === "anonymous" || cls.form === "object" || has(cls, "implicit") || has(cls, "enum")) {
    return refuse(
      `${cls.form === "anonymous" ? "an anonymous class" : cls.name} can have no companion that a task reaches statically`,
      BY_HAND,
    );
  }
  const companion = companionOf(cls);
  if (!companion) {
    const { decl, library } = lookUp(project, cls, cls.name, "term");
    if ((decl && decl !== cls) || library)
      return refuse(`an object named ${cls.name} would hide something else of that name`, BY_HAND);
    return has(cls, "case") && isUsedAsFunction(project, cls)
      ? refuse(`${cls.name} is used as a function, which it stops being once its companion is written out`, BY_HAND)
      : undefined;
  }
  if (!isInert(constructionEffects(project, companion)))
    return refuse(`the body of the object ${cls.name} has effects, and would then run on every executor`, BY_HAND);
  const [from, to] = [Math.min(cls.start, companion.start), Math.max(cls.start, companion.start)];
  const isImportBetween =
    "statements" in cls.parent &&
    cls.parent.statements.some(({ kind, start }) => kind === "import" && from < start && start < to);
  const hasImplicits = linearization(project, companion).some((one) =>
    declarationsIn(one).all.some((decl) => has(decl, "implicit")),
  );
  if (isImportBetween || hasImplicits || declarationsIn(companion).imports.length > 0)
    return refuse(`the object ${cls.name} has other imports or implicits in scope than its class`, BY_HAND);
  return undefined;
}, undefined);

function namesIn(code: Node): { node: Node; name: string; space: "term" | "type" }[] {
  return nodesIn(code).flatMap((node): { node: Node; name: string; space: "term" | "type" }[] => {
    if (node.kind === "name") return [{ node, name: node.name, space: "term" }];
    const first = node.kind === "type" ? node.path[0] : node.kind === "import" ? node.from[0] : undefined;
    return first
      ? [
          {
            node,
            name: first,
            space: node.kind === "type" && node.path.length === 1 && node.form === "named" ? "type" : "term",
          },
        ]
      : [];
  });
}

/** An import that can bring in nothing unseen. What it does bring in by name is checked name by name. */
function isTransparent(project: Project, clause: Import, code: Node): boolean {
  const { type } = importPrefix(project, clause);
  if (type.is === "class")
    return !linearization(project, type.decl).some((cls) =>
      declarationsIn(cls).all.some((decl) => has(decl, "implicit")),
    );
  if (clause.from.at(-1) === "implicits")
    return !/\$"|toD[FS]\b|\.as\[|'\w/.test(fileOf(code).text.slice(code.start, code.end));
  return (
    clause.from.join(".").startsWith("java") ||
    (!clause.wildcard && clause.names.every(({ name }) => /^[A-Z]/.test(name)))
  );
}

/** An implicit of the class that `usesIn` would have noticed, had the code used it. */
function isAccountedFor(project: Project, { decl, type }: ReturnType<typeof implicitsInScope>[number]): boolean {
  if (decl.kind === "class" || (decl.kind === "def" && decl.paramLists.length > 0)) return false;
  const known = new Set([...IMPLICITS_WANTED.values()].map((wanted) => wanted.type));
  return (
    type.is === "class" ||
    sparkKind(project, type) !== undefined ||
    servesAs(project, type).some((name) => known.has(name) || name === "Encoder")
  );
}

/**
 * Why `code` cannot leave the body of `cls`. `comesAlong` says which of the class's own declarations it will still find.
 */
export function whyTiedToClass(
  project: Project,
  code: Node,
  what: string,
  cls: ClassDef,
  comesAlong: (decl: Decl) => boolean,
): Refusal | undefined {
  const tied = (why: string): Refusal => refuse(`${what} ${why}, so it cannot move to the companion`, BY_HAND);
  for (const use of usesIn(project, code)) {
    const isOutside = use.self
      ? !contains(code, use.self) && !isStaticObject(use.self)
      : !contains(code, use.local as Node);
    if (
      !isOutside ||
      use.node === code ||
      (use.decl && use.how !== "implicit" && !use.imported && comesAlong(use.decl))
    )
      continue;
    return tied(
      use.how === "this"
        ? "uses `this`"
        : `uses ${use.how === "implicit" ? "the implicit " : ""}\`${use.decl?.name ?? fileOf(code).text.slice(use.node.start, use.node.end)}\``,
    );
  }
  const companion = companionOf(cls);
  for (const { node, name, space } of namesIn(code)) {
    const { decl, imported, self } = lookUp(project, node, name, space);
    const isFromCompanion = decl !== undefined && companion !== undefined && ownerOf(decl) === companion;
    if (name === "this" || name === cls.selfName) return tied("uses `this`");
    if (
      (decl && (contains(code, decl) || (self === cls && !imported && comesAlong(decl)))) ||
      isFromCompanion ||
      (imported && contains(code, imported))
    )
      continue;
    if (self === cls || (decl && contains(cls, decl) && decl !== cls)) return tied(`uses \`${name}\``);
    if (imported && contains(cls, imported)) return tied(`uses \`${name}\`, which is imported inside the class`);
    if (companion && findMember(project, companion, name, space).length > 0)
      return tied(`uses \`${name}\`, which means something else there`);
  }
  const imports = ancestors(code, cls.parent).flatMap((scope) =>
    "statements" in scope ? declarationsIn(scope).imports : [],
  );
  if (imports.some((clause) => clause.start < code.start && !isTransparent(project, clause, code)))
    return tied("may depend on an import inside the class");
  const hidden = implicitsInScope(project, code).find(
    (implicit) => implicit.self === cls && !isAccountedFor(project, implicit),
  );
  return hidden && tied(`may use the implicit \`${hidden.decl.name}\``);
}

/** Why the companion cannot gain a member of this name. */
export function whyNameIsTaken(
  project: Project,
  cls: ClassDef,
  member: Decl,
  staysInClass: boolean,
): Refusal | undefined {
  const companion = companionOf(cls);
  const { name } = member;
  const taken = refuse(
    `the name \`${name}\` already means something in or through the object ${cls.name}`,
    `Rename \`${name}\`, then run the tool again.`,
  );
  if (/^(apply|unapply|unapplySeq|main|toString|equals|hashCode)$/.test(name)) return taken;
  if (!companion) return undefined;
  if (findMember(project, companion, name).length > 0 || namesIn(companion).some((used) => used.name === name))
    return taken;
  const importers = project
    .filesThat("mentions", name)
    .filter((file) => new RegExp(`\\b${cls.name}\\.(_|\\*|\\{)`).test(file.text));
  const isOwnUse = (node: Node): boolean => node.kind !== "name" || resolveReference(project, node).decl === member;
  const clashes = importers.some(
    (file) => staysInClass || !isPrivate(member) || !(indexOf(file).references.get(name) ?? []).every(isOwnUse),
  );
  return clashes ? taken : undefined;
}

/** Whether writing the class's name at `node` gives its companion. */
export function reachesCompanion(project: Project, cls: ClassDef, node: Node): boolean {
  if (lookUp(project, node, cls.name, "type").decl !== cls) return false;
  const { decl } = lookUp(project, node, cls.name, "term");
  return decl === undefined || decl === cls || decl === companionOf(cls);
}

/** The end of a class, past its `end` marker and a comment on its last line. */
function endOfClass(cls: ClassDef): number | undefined {
  const file = fileOf(cls);
  const end = endOfOwnLine(file, cls.end);
  if (end === undefined || cls.body?.braces !== false) return end;
  const marker = new RegExp(`^\\s*end\\s+${cls.name}\\b`).exec(file.text.slice(end, end + 500));
  return marker ? lineEnd(file, end + marker[0].length) : end;
}

const OPENING = 1;
const CLOSING = Number.MAX_SAFE_INTEGER;

/** Adds a member at the end of the companion, which is created if need be. Members keep the order that they had. */
export function addToCompanion(cls: ClassDef, source: Node, write: (indent: string) => string): Edit[] {
  const file = fileOf(cls);
  const companion = companionOf(cls);
  const outer = indentOf(companion ?? cls);
  const last = companion?.statements.at(-1);
  const inner = last && startsLine(file, last.start) ? indentOf(last) : outer + indentUnit(file);
  const member = (at: number, gap: string): Edit => ({
    ...insert(file, at, `${gap}${inner}${write(inner)}`, OPENING + 1 + source.start),
    separator: "\n",
  });
  if (companion?.body && (last || companion.body.braces)) {
    const close = companion.body.end - 1;
    if (!companion.body.braces)
      return [
        { ...member(endOfOwnLine(file, (last as Node).end) ?? (last as Node).end, "\n\n"), separator: undefined },
      ];
    const end = file.text.slice(0, close).trimEnd().length;
    const isCloseAlone = nextLineStart(file, end) <= close;
    const added = last ? { ...member(end, "\n\n"), separator: undefined } : member(end, "\n");
    return isCloseAlone ? [added] : [added, { file, start: end, end: close, text: `\n${outer}`, order: CLOSING }];
  }
  const at = companion ? companion.end : (endOfClass(cls) ?? cls.end);
  const access = cls.modifiers
    .filter(({ name }) => name === "private")
    .map(({ start, end }) => `${file.text.slice(start, end)} `)
    .join("");
  const header = companion
    ? ""
    : `\n\n${outer}${access}object ${file.text.slice(cls.nameSpan.start, cls.nameSpan.end)}`;
  if (isBraceless(cls)) return [insert(file, at, `${header}:`, OPENING), member(at, "\n")];
  return [insert(file, at, `${header} {`, OPENING), member(at, "\n"), insert(file, at, `\n${outer}}`, CLOSING)];
}
