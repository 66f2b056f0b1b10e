const LEVELS = ["|", "^", "&", "=!", "<>", ":", "+-", "*/%"];
const LETTER = /^[\p{L}\p{Nl}_$]/u;

export function precedenceOf(name: string): number {
  if (LETTER.test(name)) return /_\W*=$/.test(name) ? 0 : 1;
  const isAssignment = name.endsWith("=") && name[0] !== "=" && name !== "<=" && name !== ">=" && name !== "!=";
  if (isAssignment) return 0;
  const level = LEVELS.findIndex((characters) => characters.includes(name[0] as string));
  return 2 + (level < 0 ? LEVELS.length : level);
}

export interface Operator {
  node: number;
  name: string;
  precedence: number;
}

export function bindsRight({ name }: Operator): boolean {
  return name.endsWith(":");
}

/** Groups `a op b op c …` as Scala does. The grammar gives every operator one precedence. */
export function group<T>(operands: T[], operators: Operator[], join: (left: T, operator: Operator, right: T) => T): T {
  const values = [operands[0] as T];
  const waiting: Operator[] = [];
  const reduce = (): void => {
    const right = values.pop() as T;
    values.push(join(values.pop() as T, waiting.pop() as Operator, right));
  };
  operators.forEach((operator, position) => {
    for (let top = waiting.at(-1); top; top = waiting.at(-1)) {
      if (top.precedence < operator.precedence) break;
      if (top.precedence === operator.precedence && bindsRight(operator)) break;
      reduce();
    }
    waiting.push(operator);
    values.push(operands[position + 1] as T);
  });
  while (waiting.length > 0) reduce();
  return values[0] as T;
}
