/** A method that reads only vals can move to the companion too, if it is given those vals as arguments. */
import { isLazy } from "../src/analysis/execution.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { type Decl, initializerOf, isStatic, isVar, writtenType } from "../src/model/declarations.js";
import { overridesOf } from "../src/model/hierarchy.js";
import { sparkKind } from "../src/model/library-calls.js";
import type { Project } from "../src/model/project.js";
import { lookUp } from "../src/model/scope.js";
import { contains, fileOf, isReference, nodesIn, textOf } from "../src/model/tree.js";
import { libraryName, simpleName, TUPLE, type Type } from "../src/model/types.js";
import { resolveReference, typeOfDecl } from "../src/model/typing.js";
import { isScalar } from "../src/spark/containers.js";
import { DRIVER_ONLY } from "../src/spark/handles.js";
import type { ClassDef, Expr, Name, Select } from "../src/syntax/ast.js";
import { whyTiedToClass } from "./support/companion.js";
import { anchorOf, type Copy, hoistDeclared } from "./support/hoisting.js";
import { type Move, moveEdits, planMove, redirect } from "./support/moving.js";
import { cure, isRefusal, refuse, type Transform } from "./support/transform.js";

/** Literals, and collections of them: the only values whose inferred type is certain enough to write down. */
function isLiteralData(expr: Expr): boolean {
  return nodesIn(expr).every((node) =>
    node.kind === "name"
      ? /^(Seq|List|Vector|Set|Map|Array)$/.test(node.name)
      : node.kind === "select"
        ? node.name === "->"
        : ["literal", "apply", "tuple", "parens"].includes(node.kind),
  );
}

function spelled(type: Type): string | undefined {
  const name = libraryName(type);
  if (isScalar(name)) return name === "scala.Null" ? undefined : simpleName(name);
  const args = type.is === "library" && /^scala\.\w+$/.test(name) ? type.args.map(spelled) : [];
  if (args.length === 0 || args.includes(undefined)) return undefined;
  return name === TUPLE ? `(${args.join(", ")})` : `${simpleName(name)}[${args.join(", ")}]`;
}

function typeText(project: Project, decl: Decl, owner: ClassDef): string | undefined {
  const written = writtenType(decl);
  const isOwn = contains(owner, decl);
  if (written && !(decl.kind === "param" && decl.repeated)) {
    return isOwn
      ? whyTiedToClass(project, written, "", owner, () => false)
        ? undefined
        : textOf(written)
      : spelled(typeOfDecl(project, decl));
  }
  const value = initializerOf(decl);
  const type = typeOfDecl(project, decl);
  if (!value) return undefined;
  if (type.is === "class") {
    const isNamed =
      isStatic(type.decl) &&
      type.decl.form === "class" &&
      type.decl.typeParams.length === 0 &&
      lookUp(project, owner, type.decl.name, "type").decl === type.decl;
    return isNamed && (value.kind === "new" || value.kind === "apply") ? type.decl.name : undefined;
  }
  const source = isReference(value) ? resolveReference(project, value).decl : undefined;
  if (source && source !== decl && source.kind === "param") return typeText(project, source, owner);
  return isLiteralData(value) || libraryName(type) === "java.lang.String" ? spelled(type) : undefined;
}

/** A read of the member inside the moved code, which stands for all of them. */
function sampleRead(project: Project, { methods }: Move, decl: Decl): Name | Select {
  const reads = methods.flatMap((method) => nodesIn(method).filter(isReference));
  return reads.find((node) => resolveReference(project, node).decl === decl && resolveReference(project, node).self) as
    | Name
    | Select;
}

/** Whether a parameter of that name would be hidden somewhere in the moved code, or hide something. */
function isNameBusy({ methods }: Move, { name }: Decl): boolean {
  return methods.some((method) =>
    nodesIn(method).some(
      (node) => (node.kind === "param" || node.kind === "binding" || node.kind === "def") && node.name === name,
    ),
  );
}

export const moveWithArguments: Transform = {
  id: "move-with-arguments",

  need(need, job) {
    const { project, analysis } = job;
    const { node, decl, how, self, imported } = need.use;
    const move = how === "named" && self && !imported && decl?.kind === "def" ? planMove(project, decl) : undefined;
    if (!move || isRefusal(move) || decl?.kind !== "def" || self !== move.owner) return undefined;
    const members = move.needs.get(decl) ?? [];
    if (members.length === 0) return undefined;

    const advice = `Move \`${decl.name}\` to the companion object, and pass it what it needs as arguments.`;
    const types = new Map<Decl, string>();
    const copies: Copy[] = [];
    for (const member of members) {
      const reads = `\`${decl.name}\` reads \`${member.name}\``;
      const suppliers = [member, ...overridesOf(project, member)];
      if (suppliers.some(isVar)) return refuse(`${reads}, which is a var`, advice);
      if (suppliers.some(isLazy) || (member.kind === "param" && member.byName))
        return refuse(`${reads}, which is computed only when it is needed`, advice);
      if (DRIVER_ONLY.has(sparkKind(project, typeOfDecl(project, member))))
        return refuse(`${reads}, which works only on the driver`, advice);
      const type = typeText(project, member, move.owner);
      if (!type)
        return refuse(
          `${reads}, whose type is not written down`,
          `Give \`${member.name}\` a type, then run the tool again.`,
        );
      const isGeneric = move.methods.some(
        ({ typeParams, paramLists }) => typeParams.length > 0 || paramLists[0]?.implicit,
      );
      if (isGeneric || isNameBusy(move, member))
        return refuse(`${reads}, and its signature has no room for that`, advice);
      const copy = hoistDeclared(job, sampleRead(project, move, member), member, anchorOf(need));
      if (isRefusal(copy)) return copy;
      types.set(member, type);
      copies.push(copy);
    }

    const edits =
      fileOf(node) === fileOf(decl)
        ? moveEdits(
            project,
            move,
            types,
            need.siblings.map((use) => use.node),
            false,
          )
        : undefined;
    if (!edits || isRefusal(edits)) return edits;
    const all = [
      ...edits,
      ...copies.flatMap((copy) => copy.edits),
      redirect(
        move,
        node,
        decl,
        copies.map(({ name }) => name),
      ),
    ];
    const step = `move \`${decl.name}\` to the companion object, and pass it ${members.map(({ name }) => `\`${name}\``).join(", ")}`;
    return {
      ...cure("move-with-arguments", step, all, copies.find(({ risk }) => risk)?.risk),
      inherited: members.flatMap((member) => faultsOfRead(analysis, member)),
    };
  },
};
