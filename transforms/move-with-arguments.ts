/** A method that reads only vals can move to the companion too, if it is given those vals as arguments. */

import { isConstant } from "../src/analysis/capture/uses.js";
import { faultsOfRead } from "../src/analysis/serialization/judge.js";
import { isScalar } from "../src/catalog/containers.js";
import { DRIVER_ONLY } from "../src/catalog/handles.js";
import type { Refusal } from "../src/core/diagnostic.js";
import { isRefusal, refuse } from "../src/core/diagnostic.js";
import { anchorOf, type Copy, hoistDeclared } from "../src/fix/hoisting.js";
import { whyTiedToClass } from "../src/fix/instance-dependencies.js";
import { moveEdits, redirect } from "../src/fix/move-edits.js";
import { keepsForwarder, type Move, memberReferences, moveFor } from "../src/fix/moving.js";
import { carryRisk } from "../src/fix/relocation.js";
import { type CapturedUse, type FixContext, fixBy, type Transform } from "../src/fix/transform.js";
import { isLazy } from "../src/flow/execution.js";
import { whyUninitialized } from "../src/flow/stability.js";
import type { Project } from "../src/project/project.js";
import { type Decl, initializerOf, isStatic, isVar, writtenType } from "../src/semantic/declarations.js";
import { overridesOf } from "../src/semantic/hierarchy.js";
import { sparkKind } from "../src/semantic/library-calls.js";
import { lookUp } from "../src/semantic/scope.js";
import { libraryName, simpleName, TUPLE, type Type } from "../src/semantic/types.js";
import { resolveReference, typeOfDecl } from "../src/semantic/typing.js";
import type { ClassDef, DefDef, Expr } from "../src/syntax/ast.js";
import { contains, isReference, nodesIn, textOf } from "../src/syntax/tree.js";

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
  if (written && !(decl.kind === "param" && decl.repeated)) {
    if (!contains(owner, decl)) return spelled(typeOfDecl(project, decl));
    return whyTiedToClass(project, written, owner) ? undefined : textOf(written);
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

/** Whether a parameter of that name would be hidden somewhere in the moved code, or hide something. */
function isNameBusy({ methods }: Move, { name }: Decl): boolean {
  return methods.some((method) =>
    nodesIn(method).some(
      (node) => (node.kind === "param" || node.kind === "binding" || node.kind === "def") && node.name === name,
    ),
  );
}

/** The type of the new parameter, and the local copy that is passed for it. */
function argumentFor(
  member: Decl,
  move: Move,
  need: CapturedUse,
  context: FixContext,
): { type: string; copy: Copy } | Refusal {
  const { project } = context;
  const { method, methods, owner } = move;
  const reads = `\`${method.name}\` reads \`${member.name}\``;
  const advice = `Move \`${method.name}\` to the companion object, and pass it what it needs as arguments.`;
  const suppliers = [member, ...overridesOf(project, member)];
  if (suppliers.some(isVar)) return refuse(`${reads}, which is a var`, advice);
  if (suppliers.some(isLazy) || (member.kind === "param" && member.byName))
    return refuse(`${reads}, which is computed only when it is needed`, advice);
  if (DRIVER_ONLY.has(sparkKind(project, typeOfDecl(project, member))))
    return refuse(`${reads}, which works only on the driver`, advice);
  // A constant is narrowed and matched in ways that a parameter is not.
  if (isConstant(project, member))
    return refuse(
      `${reads}, which is a constant of the class`,
      `Move \`${member.name}\` to the companion object, then run the tool again.`,
    );
  const type = typeText(project, member, owner);
  if (!type)
    return refuse(
      `${reads}, whose type is not written down`,
      `Give \`${member.name}\` a type, then run the tool again.`,
    );
  const isGeneric = methods.some(({ typeParams, paramLists }) => typeParams.length > 0 || paramLists[0]?.implicit);
  // One read inside the moved code stands for all of them.
  const read = methods.flatMap((one) => memberReferences(project, one, owner)).find(({ decl }) => decl === member);
  if (!read || isGeneric || isNameBusy(move, member))
    return refuse(`${reads}, and its signature has no room for that`, advice);
  // An argument is read at the call. A function that the method returns would have read the member later.
  const isEarly = methods.some((one) => whyUninitialized(project, member, one));
  if (isEarly) return refuse(`${reads}, and can be called before that is initialized`, advice);
  const copy = hoistDeclared(context, read.node, member, anchorOf(need));
  return isRefusal(copy) ? copy : { type, copy };
}

export const moveWithArguments: Transform = {
  id: "move-with-arguments",

  need(need, context) {
    const { project, analysis } = context;
    const move = moveFor(project, need.use);
    if (!move || isRefusal(move) || need.use.self !== move.owner) return undefined;
    const { method } = move;
    const members = move.needs.get(method) ?? [];
    if (members.length === 0) return undefined;
    const types = new Map<Decl, string>();
    const copies = new Map<Decl, Copy>();
    for (const member of members) {
      const argument = argumentFor(member, move, need, context);
      if (isRefusal(argument)) return argument;
      types.set(member, argument.type);
      copies.set(member, argument.copy);
    }
    // The closure's calls of methods that leave the class get the copies too.
    const calls = need.siblings.flatMap((use) => {
      const callee = move.methods.find((one) => one === use.decl);
      const isAffected = callee && (use === need.use || !keepsForwarder(project, callee));
      return isAffected && use.through.at(-1) === need.use.through.at(-1) ? [{ node: use.node, callee }] : [];
    });
    const moved = moveEdits(
      project,
      move,
      types,
      calls.map(({ node }) => node),
    );
    if (isRefusal(moved)) return moved;
    const argumentsOf = (callee: DefDef): string[] =>
      (move.needs.get(callee) ?? []).flatMap((member) => copies.get(member)?.name ?? []);
    const edits = [
      ...moved,
      ...[...copies.values()].flatMap((copy) => copy.edits),
      ...calls.map(({ node, callee }) => redirect(move, node, callee, argumentsOf(callee))),
    ];
    const step = `move \`${method.name}\` to the companion object, and pass it ${members.map(({ name }) => `\`${name}\``).join(", ")}`;
    const risk = carryRisk(context, move.carried, move.owner) ?? [...copies.values()].find((copy) => copy.risk)?.risk;
    return {
      ...fixBy("move-with-arguments", step, edits, risk),
      inherited: members.flatMap((member) => faultsOfRead(analysis, member)),
    };
  },
};
