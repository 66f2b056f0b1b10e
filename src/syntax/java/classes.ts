/** A Java class becomes a class and, for its static members, a companion object. */
import type { ClassDef, DefDef, Expr, Param, Parent, Span, Statement, TypeNode, ValDef } from "../ast.js";
import { constructorCall, isLiteral, lowerExpr } from "./expressions.js";
import type { Part } from "./grammar.js";
import {
  arrayOf,
  before,
  block,
  declaredType,
  lowerType,
  modifiers,
  modifiersOf,
  named,
  namedType,
  node,
  opaque,
  paramList,
  says,
  select,
  typeParamsOf,
  variable,
} from "./nodes.js";
import { lowerBody, lowerStatement } from "./statements.js";

export interface Context {
  /** What `this` means, also inside a lambda. */
  className: string;
  /** The names that the enclosing member assigns to. Its other locals and parameters never change. */
  reassigned: Set<string>;
}

const ANONYMOUS = "<anonymous>";

export function isTypeDeclaration({ type }: Part): boolean {
  return /^(class|interface|enum|record|annotation_type)_declaration$/.test(type);
}

function assignedNames(part: Part, found = new Set<string>()): Set<string> {
  const isAssignment = part.type === "assignment_expression" || part.type === "update_expression";
  if (isAssignment && part.children[0]?.type === "identifier") found.add(part.children[0].text);
  for (const child of part.children) assignedNames(child, found);
  return found;
}

export function classNode(at: Span, form: ClassDef["form"], fields: Partial<ClassDef>): ClassDef {
  const empty = { modifiers: [], typeParams: [], paramLists: [], parents: [], statements: [] };
  return node("class", at, { name: "", nameSpan: before(at), form, headerEnd: at.start, ...empty, ...fields });
}

function def(at: Span, name: string, fields: Partial<DefDef>): DefDef {
  const paramLists = [{ ...before(at), params: [], implicit: false }];
  return node("def", at, { name, nameSpan: before(at), modifiers: [], typeParams: [], paramLists, ...fields });
}

/** No field is overridden, so each is `final`. One without an initializer starts as an opaque node with no length. */
function field(declaration: Part, declarator: Part, isFinal: boolean, context: Context): ValDef {
  const [name, value] = [declarator.get("name"), declarator.find("value")];
  return variable(declaration, name, {
    modifiers: [...modifiersOf(declaration), ...modifiers(declaration, "final")],
    mutable: !isFinal,
    type: declaredType(declaration, declarator),
    value: value ? lowerExpr(value, context) : opaque(before(name)),
  });
}

/** The literal or field that is all that a method returns. A field of another type may be unboxed, which can throw. */
function plainResult(method: Part, members: Part[]): Part | undefined {
  const [only, ...others] = method.inside("body");
  const value = only?.type === "return_statement" && others.length === 0 ? only.children[0] : undefined;
  if (!value || isLiteral(value)) return value;
  const name = value.text.replace(/^this\./, "");
  const declaration = members.find((one) => one.all("declarator").some((part) => part.get("name").text === name));
  return declaration?.get("type").text === method.get("type").text && method.inside("parameters").length === 0
    ? value
    : undefined;
}

function method(part: Part, members: Part[], context: Context): DefDef {
  const [body, plain] = [part.find("body"), plainResult(part, members)];
  return def(part, "", {
    ...named(part.get("name")),
    modifiers: modifiersOf(part),
    typeParams: typeParamsOf(part),
    paramLists: [paramList(part.get("parameters"), context.reassigned)],
    type: declaredType(part),
    body: plain ? lowerExpr(plain, context) : body && lowerBody(body, context),
  });
}

function ownType(cls: Part, at: Span): TypeNode {
  return namedType(before(at), [cls.get("name").text]);
}

/** `this(…)` or `super(…)`, written or not. */
function delegationOf(cls: Part, part: Part, context: Context): Parent | undefined {
  const call = part.find("body")?.find("explicit_constructor_invocation");
  if (call?.find("this")) return constructorCall(call, ownType(cls, call), context);
  const [superclass] = cls.inside("superclass").map(lowerType);
  if (!superclass) return undefined;
  return call
    ? constructorCall(call, superclass, context)
    : node("parent", before(part), { type: superclass, argLists: [[]] });
}

/** The last thing that a record's canonical constructor does, unless it is written in full. */
function storeComponents(record: Part, at: Span): Expr[] {
  return paramList(record.get("parameters"), new Set()).params.map(({ name }) => {
    const target = select(at, node("this", at, { super: false }), name);
    return node("assign", at, { target, value: node("name", at, { name }) });
  });
}

/** `part` is the class itself for the constructor that the compiler adds. */
function lowerConstructor(cls: Part, part: Part, context: Context): DefDef {
  const at = part === cls ? before(cls.get("body")) : part;
  const isCanonical = part.type !== "constructor_declaration" && cls.type === "record_declaration";
  const parameters = (isCanonical ? cls : part).find("parameters");
  const written = part === cls ? [] : lowerStatement(part.get("body"), context);
  const stored = isCanonical ? storeComponents(cls, { start: at.end, end: at.end }) : [];
  return def(at, "this", {
    modifiers: part === cls ? modifiers(at, "public") : modifiersOf(part),
    ...(parameters && { paramLists: [paramList(parameters, context.reassigned)] }),
    delegation: delegationOf(cls, part, context),
    body: block(at, [opaque(before(at)), ...written, ...stored]),
  });
}

function enumConstant(cls: Part, part: Part, context: Context): ValDef {
  const call = constructorCall(part, ownType(cls, part), context);
  const value = node("new", part, { of: part.find("body") ? anonymousClass(part, call) : call });
  const fields = { modifiers: modifiers(part, "final"), mutable: false, type: ownType(cls, part), value };
  return variable(part, part.get("name"), fields);
}

function lowerMember(cls: Part, part: Part, members: Part[], className: string): Statement[] {
  if (isTypeDeclaration(part)) return lowerClass(part, isStaticMember(cls, part));
  const context = { className, reassigned: assignedNames(part) };
  switch (part.type) {
    case "field_declaration":
    case "constant_declaration": {
      const isFinal = says(part, "final") || part.type === "constant_declaration";
      return part.all("declarator").map((declarator) => field(part, declarator, isFinal, context));
    }
    case "method_declaration":
      return [method(part, members, context)];
    case "constructor_declaration":
    case "compact_constructor_declaration":
      return [lowerConstructor(cls, part, context)];
    case "enum_constant":
      return [enumConstant(cls, part, context)];
    case "static_initializer":
    case "block":
      return lowerStatement(part.type === "block" ? part : part.get("block"), context);
    default:
      return [];
  }
}

function isStaticMember(cls: Part, part: Part): boolean {
  if (says(part, "static") || /^(static_initializer|constant_declaration|enum_constant)$/.test(part.type)) return true;
  return isTypeDeclaration(part) && (part.type !== "class_declaration" || cls.type === "interface_declaration");
}

function runsCode(member: Part): boolean {
  const values = member.all("declarator").flatMap((declarator) => declarator.find("value") ?? []);
  if (member.type.endsWith("constructor_declaration")) return member.inside("body").length > 0;
  return /^(static_initializer|block|enum_constant)$/.test(member.type) || !values.every(isLiteral);
}

/** An opaque node stands for the effects of building an instance, or of loading the class. */
function lowerMembers(cls: Part, members: Part[], className: string): Statement[] {
  const effects = members.some(runsCode) ? [opaque(before(cls))] : [];
  const fields = members.filter((part) => part.find("declarator"));
  return [...effects, ...members.flatMap((part) => lowerMember(cls, part, fields, className))];
}

export function anonymousClass(part: Part, parent: Parent): ClassDef {
  const members = part.inside("class_body").filter((member) => !isStaticMember(part, member));
  const statements = lowerMembers(part, members, ANONYMOUS);
  return classNode(part, "anonymous", { name: ANONYMOUS, parents: [parent], statements });
}

/** What the compiler adds: a constructor, and a record's fields and accessors. */
function unwrittenMembers(cls: Part, members: Part[], className: string): Statement[] {
  const components = (): Param[] => (cls.find("parameters") ? paramList(cls.get("parameters"), new Set()).params : []);
  const typesOf = (part: Part): string => `${part.inside("parameters").map((one) => one.find("type")?.text)}`;
  const isCanonical = (part: Part): boolean =>
    !cls.find("parameters") || !part.find("parameters") || typesOf(part) === typesOf(cls);
  const hasConstructor = members.some((part) => part.type.endsWith("constructor_declaration") && isCanonical(part));
  const fields = components().map((param) => {
    const type = param.repeated ? arrayOf(param.type as TypeNode) : param.type;
    const own = { modifiers: modifiers(param, "private", "final"), mutable: false, type, value: opaque(before(param)) };
    return variable(param, { ...param.nameSpan, text: param.name }, own);
  });
  const accessors = components()
    .filter(({ name }) => !members.some((part) => part.find("name")?.text === name && typesOf(part) === ""))
    .map(({ name, nameSpan, type, repeated }) =>
      def(nameSpan, name, {
        type: repeated ? arrayOf(type as TypeNode) : type,
        body: node("name", nameSpan, { name }),
      }),
    );
  const added = hasConstructor ? [] : [lowerConstructor(cls, cls, { className, reassigned: new Set() })];
  return [...fields, ...accessors, ...added];
}

function enumMethods(cls: Part): DefDef[] {
  const at = before(cls);
  return [def(at, "valueOf", { type: ownType(cls, at) }), def(at, "values", { type: arrayOf(ownType(cls, at)) })];
}

export function lowerClass(cls: Part, isStatic: boolean): ClassDef[] {
  const { name, nameSpan } = named(cls.get("name"));
  const members = cls.inside("body").flatMap((part) => (part.type === "enum_body_declarations" ? part.children : part));
  const [isEnum, isInterface] = [cls.type === "enum_declaration", /^(interface|annotation)/.test(cls.type)];
  const own = members.filter((part) => !isStaticMember(cls, part));
  const statics = members.filter((part) => isStaticMember(cls, part));
  const interfaces = (cls.find("interfaces") ?? cls.find("extends_interfaces"))?.inside("type_list") ?? [];
  const implied = [...(isEnum ? ["enum"] : []), ...(isStatic || cls.type !== "class_declaration" ? ["static"] : [])];
  const instance = classNode(cls, isInterface ? "trait" : "class", {
    name,
    nameSpan,
    modifiers: [...modifiersOf(cls), ...modifiers(cls, ...implied)],
    typeParams: typeParamsOf(cls),
    parents: [...cls.inside("superclass"), ...interfaces].map((type) =>
      node("parent", type, { type: lowerType(type), argLists: [] }),
    ),
    statements: [...lowerMembers(cls, own, name), ...(isInterface ? [] : unwrittenMembers(cls, own, name))],
  });
  const statements = [...lowerMembers(cls, statics, name), ...(isEnum ? enumMethods(cls) : [])];
  return [instance, classNode(cls, "object", { name, nameSpan, modifiers: modifiers(cls, "static"), statements })];
}
