/** Lowers statements. Where the code is plain enough, what it returns becomes the value of its block, as in Scala. */
import type { Block, Case, Expr, Match, Pattern, Span, Statement, ValDef } from "../ast.js";
import { type Context, isTypeDeclaration, lowerClass } from "./classes.js";
import { isLiteral, lowerExpr } from "./expressions.js";
import type { Part } from "./grammar.js";
import { before, block, declaredType, node, opaque, variable } from "./nodes.js";

function isBlock({ type }: Part): boolean {
  return type === "block" || type === "constructor_body";
}

function holds(part: Part, jump: string): boolean {
  if (part.type === "lambda_expression" || part.type === "class_body") return false;
  return part.type === jump || part.children.some((child) => holds(child, jump));
}

/** Whether it is plain that control never gets past its end. */
function exits(part: Part | undefined): boolean {
  if (!part) return false;
  if (isBlock(part) || part.type.startsWith("switch_"))
    return part.type !== "switch_expression" && exits(part.children.at(-1));
  if (part.type === "if_statement") return exits(part.get("consequence")) && exits(part.find("alternative"));
  if (/^(try|synchronized)_/.test(part.type)) return exits(part.get("body"));
  return part.type === "return_statement" || part.type === "throw_statement";
}

/** Code that may or may not run. */
function perhaps(at: Span, whenTrue: Expr, whenFalse?: Expr): Expr {
  return node("if", at, { condition: opaque(before(at)), whenTrue, whenFalse });
}

function local(declaration: Part, declarator: Part, value: Part | undefined, context: Context): ValDef {
  const name = declarator.get("name");
  return variable(declaration, name, {
    modifiers: [],
    mutable: context.reassigned.has(name.text),
    type: declaredType(declaration, declarator),
    value: value ? lowerExpr(value, context) : opaque(before(name)),
  });
}

function blockOf(at: Span, parts: (Part | undefined)[], context: Context): Block {
  return block(
    at,
    parts.flatMap((part) => (part ? lowerStatement(part, context) : [])),
  );
}

function lowerTry(part: Part, body: Expr, context: Context): Expr {
  const handlers = part.all("catch_clause").map((clause) => {
    const caught = local(clause, clause.get("catch_formal_parameter"), undefined, context);
    return perhaps(clause, block(clause, [caught, blockOf(clause, clause.inside("body"), context)]));
  });
  const cleanup = part.find("finally_clause");
  const attempt = node("try", part, {
    body,
    handler: handlers[0] && block({ start: handlers[0].start, end: part.end }, handlers),
    finalizer: cleanup && blockOf(cleanup, cleanup.children, context),
  });
  const resources = part.inside("resources").filter((resource) => resource.find("name"));
  return block(part, [...resources.map((one) => local(one, one, one.find("value"), context)), attempt]);
}

function lowerLoop(part: Part, context: Context): Expr {
  const isForEach = part.type === "enhanced_for_statement";
  const start = isForEach
    ? [local(part, part, undefined, context)]
    : blockOf(part, part.all("init"), context).statements;
  const test = part.find(isForEach ? "value" : "condition");
  const condition = test ? lowerExpr(test, context) : opaque(before(part));
  const body = blockOf(part, [part.get("body"), ...part.all("update")], context);
  return block(part, [...start, node("while", part, { condition, body })]);
}

function labelPattern(at: Span, labels: Part[], context: Context): Pattern {
  const values = labels.flatMap(({ children }) => children);
  if (labels.some(({ text }) => text.endsWith("default")))
    return node("group-pattern", at, { form: "wildcard", items: [] });
  if (!values.every(isLiteral)) return node("group-pattern", at, { form: "other", items: [] });
  const items = values.map((value) => node("stable-pattern", value, { value: lowerExpr(value, context) }));
  return node("group-pattern", at, { form: "alternatives", items });
}

/** Labels in a row share the statements that follow them. The default is tried last, wherever it is written. */
function switchOf(part: Part, context: Context, lower: (at: Part, statements: Part[]) => Block): Match {
  const cases: Case[] = [];
  let labels: Part[] = [];
  for (const group of part.inside("body")) {
    labels = [...labels, ...group.all("switch_label")];
    const statements = group.children.filter(({ type }) => type !== "switch_label");
    if (statements.length === 0) continue;
    const pattern = labelPattern(before(group), labels, context);
    cases.push(node("case", group, { pattern, arrow: before(group), body: lower(group, statements) }));
    labels = [];
  }
  const isDefault = ({ pattern }: Case): number => Number("form" in pattern && pattern.form === "wildcard");
  cases.sort((a, b) => isDefault(a) - isDefault(b));
  return node("match", part, { subject: lowerExpr(part.get("condition"), context), cases });
}

export function lowerSwitch(part: Part, context: Context): Match {
  return switchOf(part, context, (at, statements) => {
    const body = blockOf(at, statements, context);
    // A case may be the only one and still not be taken, and a block may yield from anywhere.
    return statements.length === 1 && at.type === "switch_rule" && !isBlock(statements[0] as Part)
      ? body
      : block(at, [perhaps(at, body), opaque(before(at))]);
  });
}

export function lowerStatement(part: Part, context: Context): Statement[] {
  const branch = (role: string): Expr | undefined =>
    part.find(role) && blockOf(part.get(role), [part.get(role)], context);
  if (isTypeDeclaration(part)) return lowerClass(part, false);
  if (isBlock(part)) return [blockOf(part, part.children, context)];
  if (/^(for|enhanced_for|while|do)_statement$/.test(part.type)) return [lowerLoop(part, context)];
  if (part.type.startsWith("try_")) return [lowerTry(part, branch("body") as Expr, context)];
  switch (part.type) {
    case "local_variable_declaration":
      return part.all("declarator").map((one) => local(part, one, one.find("value"), context));
    case "if_statement": {
      const condition = lowerExpr(part.get("condition"), context);
      return [
        node("if", part, { condition, whenTrue: branch("consequence") as Expr, whenFalse: branch("alternative") }),
      ];
    }
    case "return_statement":
    case "throw_statement": {
      const value = part.children[0] && lowerExpr(part.children[0], context);
      return [node(part.type === "return_statement" ? "return" : "throw", part, { value })];
    }
    case "expression_statement":
    case "synchronized_statement":
      return part.children.flatMap((child) => lowerStatement(child, context));
    case "labeled_statement":
      return [perhaps(part, blockOf(part, part.children.slice(1), context))];
    case "explicit_constructor_invocation":
    case "break_statement":
    case "continue_statement":
      return [];
    default:
      return [lowerExpr(part, context)];
  }
}

function resultOfIf(part: Part, rest: Part[], context: Context): Expr | undefined {
  const [yes, no] = [part.get("consequence"), part.find("alternative")];
  if (!exits(yes)) return undefined;
  const whenFalse = returning({ start: yes.end, end: (rest.at(-1) ?? part).end }, no ? [no, ...rest] : rest, context);
  const fields = { condition: lowerExpr(part.get("condition"), context), whenTrue: returning(yes, [yes], context) };
  return node("if", { start: part.start, end: whenFalse.end }, { ...fields, whenFalse });
}

function resultOfSwitch(part: Part, rest: Part[], context: Context): Expr | undefined {
  const groups = part.inside("body");
  const leaves = (group: Part): boolean => exits(group) && !holds(group, "break_statement");
  if (!groups.every((group) => leaves(group) || group.children.at(-1)?.type === "switch_label")) return undefined;
  const match = switchOf(part, context, (at, statements) => returning(at, statements, context));
  const at = { start: part.end, end: (rest.at(-1) ?? part).end };
  const otherwise = { pattern: node("group-pattern", at, { form: "wildcard", items: [] }), arrow: at };
  if (rest.length > 0) match.cases.push(node("case", at, { ...otherwise, body: returning(at, rest, context) }));
  return match;
}

/** The value that a statement with a `return` in it, and those after it, give. Nothing if that is not plain. */
function resultFrom(part: Part, rest: Part[], context: Context): Expr | undefined {
  const [first] = part.children;
  if (part.type === "return_statement") return first ? lowerExpr(first, context) : block(part, []);
  if (part.type === "if_statement") return resultOfIf(part, rest, context);
  if (part.type === "switch_expression") return resultOfSwitch(part, rest, context);
  if (!exits(part) || rest.length > 0) return undefined;
  if (isBlock(part)) return returning(part, part.children, context);
  const body = returning(part.get("body"), part.inside("body"), context);
  return part.type.startsWith("try_") ? lowerTry(part, body, context) : body;
}

function returning(at: Span, parts: Part[], context: Context): Block {
  const index = parts.findIndex((part) => holds(part, "return_statement"));
  if (index < 0) return blockOf(at, parts, context);
  const [part, ...rest] = parts.slice(index) as [Part, ...Part[]];
  const earlier = blockOf(at, parts.slice(0, index), context).statements;
  const result = resultFrom(part, rest, context);
  if (result) return block(at, [...earlier, result]);
  const after = { start: part.end, end: at.end };
  const unknown = opaque(before(after));
  const later = rest.length > 0 ? perhaps(after, unknown, returning(after, rest, context)) : unknown;
  return block(at, [...earlier, ...lowerStatement(part, context), later]);
}

/** It starts with an opaque node, since the rules for the effects of Scala code do not hold for it. */
export function lowerBody(body: Part, context: Context): Block {
  return block(body, [opaque(before(body)), ...returning(body, body.children, context).statements]);
}
