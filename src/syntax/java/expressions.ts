import type { ClassDef, Expr, Literal, Parent, Statement } from "../ast.js";
import { anonymousClass, type Context, classNode } from "./classes.js";
import type { Part } from "./grammar.js";
import { apply, before, lowerType, modifiers, node, opaque, paramList, select, variable } from "./nodes.js";
import { lowerBody, lowerSwitch } from "./statements.js";

const LITERALS = new Map<string, Literal["type"]>([
  ["decimal_integer_literal", "Int"],
  ["hex_integer_literal", "Int"],
  ["decimal_floating_point_literal", "Double"],
  ["true", "Boolean"],
  ["false", "Boolean"],
  ["character_literal", "Char"],
  ["string_literal", "String"],
  ["null_literal", "Null"],
]);

export function isLiteral({ type }: Part): boolean {
  return LITERALS.has(type);
}

export function constructorCall(call: Part, type: Parent["type"], context: Context): Parent {
  return node("parent", call, { type, argLists: [call.inside("arguments").map((arg) => lowerExpr(arg, context))] });
}

/** A lambda is an object of a class that implements one interface. Which one that is follows from its place. */
function lambdaClass(part: Part, member: Statement): Expr {
  const of: ClassDef = classNode(part, "anonymous", { modifiers: modifiers(part, "lambda"), statements: [member] });
  return node("new", part, { of });
}

function lambda(part: Part, context: Context): Expr {
  const body = part.get("body");
  const method = node("def", part, {
    name: "<lambda>",
    nameSpan: before(part),
    modifiers: modifiers(part, "private"),
    typeParams: [],
    paramLists: [paramList(part.get("parameters"), context.reassigned)],
    body: body.type === "block" ? lowerBody(body, context) : lowerExpr(body, context),
  });
  return lambdaClass(part, method);
}

/** `receiver::method` keeps the value of its receiver, and nothing else. */
function methodReference(part: Part, context: Context): Expr {
  const [receiver, ...rest] = part.children as [Part, ...Part[]];
  if (rest.length === 0 || receiver.type.includes("type")) return lambdaClass(part, opaque(part));
  const fields = { modifiers: modifiers(part, "private", "final"), mutable: false };
  return lambdaClass(part, variable(part, part, { ...fields, value: lowerExpr(receiver, context) }));
}

function operation(at: Part, left: Part, operator: string, right: Expr[], context: Context): Expr {
  return apply(at, select(at, lowerExpr(left, context), operator, left), right, "infix");
}

function assignment(part: Part, target: Part, operator: string, value: Expr, context: Context): Expr {
  if (target.type === "array_access")
    return operation(part, target.get("array"), "update", [lowerExpr(target.get("index"), context), value], context);
  if (operator !== "=") return operation(part, target, operator, [value], context);
  return node("assign", part, { target: lowerExpr(target, context), value });
}

function invocation(part: Part, context: Context): Expr {
  const [receiver, name] = [part.find("object"), part.get("name")];
  const callee = receiver ? select(part, lowerExpr(receiver, context), name.text, name) : lowerExpr(name, context);
  const args = part.inside("arguments").map((arg) => lowerExpr(arg, context));
  return apply(part, callee, args);
}

function creation(part: Part, context: Context): Expr {
  const call = constructorCall(part, lowerType(part.get("type")), context);
  // The class in `outer.new Inner()` is a member of that value, and may not be the one in scope.
  if (!part.text.startsWith("new")) return opaque(part, call.argLists.flat());
  return node("new", part, { of: part.find("class_body") ? anonymousClass(part, call) : call });
}

export function lowerExpr(part: Part, context: Context): Expr {
  const sub = (role: string): Expr => lowerExpr(part.get(role), context);
  const first = part.children[0] as Part;
  switch (part.type) {
    case "identifier":
      return node("name", part, { name: part.text });
    case "this":
    case "super":
      return node("this", part, { super: part.type === "super", qualifier: context.className });
    case "parenthesized_expression":
      return node("parens", part, { expr: lowerExpr(first, context) });
    case "field_access":
      return part.get("field").type === "this"
        ? node("this", part, { super: false, qualifier: first.text })
        : select(part, sub("object"), part.get("field").text, part.get("field"));
    case "method_invocation":
      return invocation(part, context);
    case "object_creation_expression":
      return creation(part, context);
    case "lambda_expression":
      return lambda(part, context);
    case "method_reference":
      return methodReference(part, context);
    case "cast_expression": {
      const args = part.all("type").map(lowerType);
      const type = args.length > 1 ? node("type", part, { form: "compound", path: [], args }) : args[0];
      return node("ascription", part, { expr: sub("value"), type, spread: false });
    }
    case "ternary_expression":
      return node("if", part, {
        condition: sub("condition"),
        whenTrue: sub("consequence"),
        whenFalse: sub("alternative"),
      });
    case "switch_expression":
      return lowerSwitch(part, context);
    case "assignment_expression":
      return assignment(part, first, part.get("operator").text, sub("right"), context);
    case "update_expression":
      return assignment(part, first, "+=", opaque(before(part)), context);
    case "binary_expression":
      return operation(part, first, part.get("operator").text, [sub("right")], context);
    case "unary_expression":
      return select(part, sub("operand"), `unary_${part.get("operator").text}`);
    case "array_access":
      return operation(part, first, "apply", [sub("index")], context);
    default: {
      const type = LITERALS.get(part.type);
      if (type) return node("literal", part, { type });
      const operands = part.children.filter((child) => child.role !== "name" && !child.type.includes("type"));
      return opaque(
        part,
        operands.map((child) => lowerExpr(child, context)),
      );
    }
  }
}
