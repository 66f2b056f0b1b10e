import type { Refusal } from "../core/diagnostic.js";
import { refuse } from "../core/diagnostic.js";
import { memoized } from "../core/memo.js";
import { constructionEffects, effectsOf, isPure } from "../flow/effects.js";
import { isOnDemand } from "../flow/execution.js";
import { aliasesIn } from "../flow/writes.js";
import type { Project } from "../project/project.js";
import { wholeCall } from "../semantic/calls.js";
import {
  companionOf,
  type Decl,
  declarationsIn,
  has,
  isPrivate,
  isStatic,
  isVar,
  ownerOf,
} from "../semantic/declarations.js";
import { findMember, linearization } from "../semantic/hierarchy.js";
import { lookUp } from "../semantic/scope.js";
import { resolveReference } from "../semantic/typing.js";
import type { ClassDef, Node } from "../syntax/ast.js";
import { fileOf, indexOf } from "../syntax/tree.js";
import { hasImplicits, namesIn } from "./instance-dependencies.js";
import {
  indentOf,
  indentUnit,
  insert,
  isBraceless,
  nextLineStart,
  replace,
  startsLine,
  withComments,
} from "./layout.js";
import type { Edit } from "./transform.js";

const BY_HAND = "Move the code to a top-level object, and pass it what it needs.";

/** A case class's companion is a function only while the compiler writes it. */
function isUsedAsFunction(project: Project, cls: ClassDef): boolean {
  const uses = [fileOf(cls), ...project.dependentsThat("mentions", cls.name, cls)].flatMap((file) =>
    [cls.name, ...aliasesIn(file, cls.name)].flatMap((name) => indexOf(file).references.get(name) ?? []),
  );
  return uses.some((use) => {
    const isOrdinary =
      wholeCall(use) !== use ||
      use.parent.kind === "extractor" ||
      (use.parent.kind === "select" && /^(apply|unapply)$/.test(use.parent.name));
    return !isOrdinary && resolveReference(project, use).decl === cls;
  });
}

/** A var from elsewhere that an object reads when it is first used. */
function changingInput(project: Project, object: ClassDef): Decl | undefined {
  const classes = linearization(project, object);
  return classes
    .flatMap(({ statements, parents }) => [
      ...statements.filter((node) => node.kind === "val" && !isOnDemand(node)),
      ...parents.flatMap(({ argLists }) => argLists.flat()),
    ])
    .flatMap((node) => effectsOf(project, node).reads)
    .find((read) => isVar(read) && !classes.some((one) => one === ownerOf(read)));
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
  if (!isPure(constructionEffects(project, companion)))
    return refuse(`the body of the object ${cls.name} has effects, and would then run on every executor`, BY_HAND);
  const changing = changingInput(project, companion);
  if (changing)
    return refuse(
      `the body of the object ${cls.name} reads \`${changing.name}\`, and might then run before that is set`,
      BY_HAND,
    );
  const [from, to] = [Math.min(cls.start, companion.start), Math.max(cls.start, companion.start)];
  const isImportBetween =
    "statements" in cls.parent &&
    cls.parent.statements.some(({ kind, start }) => kind === "import" && from < start && start < to);
  if (isImportBetween || hasImplicits(project, companion) || declarationsIn(companion).imports.length > 0)
    return refuse(`the object ${cls.name} has other imports or implicits in scope than its class`, BY_HAND);
  return undefined;
}, undefined);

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
  const importsAll = (node: Node): boolean => node.kind === "import" && node.wildcard && node.from.at(-1) === cls.name;
  const importers = project
    .dependentsThat("mentions", name, cls)
    .filter((file) => file.text.includes(cls.name) && indexOf(file).nodes.some(importsAll));
  const isOwnUse = (node: Node): boolean => node.kind !== "name" || resolveReference(project, node).decl === member;
  const clashes = importers.some(
    (file) => staysInClass || !isPrivate(member) || !(indexOf(file).references.get(name) ?? []).every(isOwnUse),
  );
  return clashes ? taken : undefined;
}

/** With its backticks, if it has any. */
export function sourceName(decl: Decl): string {
  return fileOf(decl).text.slice(decl.nameSpan.start, decl.nameSpan.end);
}

/** Whether writing the class's name at `node` gives its companion. */
export function reachesCompanion(project: Project, cls: ClassDef, node: Node): boolean {
  if (lookUp(project, node, cls.name, "type").decl !== cls) return false;
  const { decl } = lookUp(project, node, cls.name, "term");
  return decl === undefined || decl === cls || decl === companionOf(cls);
}

const OPENING = 1;
const CLOSING = Number.MAX_SAFE_INTEGER;

/** `object A { val x = 1 }` is spread over lines before it gains more. */
function spreadOut(companion: ClassDef, open: number, indent: string): Edit[] {
  const [first] = companion.statements;
  const isOnHeaderLine =
    first !== undefined &&
    fileOf(first).text.slice(open, first.start).trim() === "" &&
    !startsLine(fileOf(first), first.start);
  return isOnHeaderLine ? [replace(first, `\n${indent}`, { start: open, end: first.start })] : [];
}

/** Adds a member at the end of the companion, which is created if need be. Members keep the order that they had. */
export function addToCompanion(cls: ClassDef, source: Node, write: (indent: string) => string): Edit[] {
  const file = fileOf(cls);
  const companion = companionOf(cls);
  const outer = indentOf(companion ?? cls);
  const last = companion?.statements.at(-1);
  const inner = last && startsLine(file, last.start) ? indentOf(last) : outer + indentUnit(file);
  const member = (at: number): Edit => ({
    ...insert(
      file,
      at,
      `${last ? "\n" : ""}\n${inner}${write(inner)}`,
      OPENING + 1 + source.start,
      `member ${source.start}`,
    ),
    separator: last ? undefined : "\n",
  });
  if (companion?.body?.braces) {
    const close = companion.body.end - 1;
    const end = file.text.slice(0, close).trimEnd().length;
    if (nextLineStart(file, end) <= close) return [member(end)];
    const closing = { file, start: end, end: close, text: `\n${outer}`, order: CLOSING };
    return [...spreadOut(companion, companion.body.start + 1, inner), member(end), closing];
  }
  if (last) return [member(withComments(last).end)];
  const at = companion ? companion.end : withComments(cls).end;
  const access = cls.modifiers
    .filter(({ name }) => name === "private")
    .map(({ start, end }) => `${file.text.slice(start, end)} `)
    .join("");
  const header = companion ? "" : `\n\n${outer}${access}object ${sourceName(cls)}`;
  if (isBraceless(cls)) return [insert(file, at, `${header}:`, OPENING), member(at)];
  return [insert(file, at, `${header} {`, OPENING), member(at), insert(file, at, `\n${outer}}`, CLOSING)];
}
