import { InputError } from "../core/errors.js";
import { RULE_IDS, type RuleId } from "../core/ids.js";
import { suggestion } from "../core/validation.js";
import { RULE_PAGES, sectionsOf } from "../rules/pages.js";
import { type Colours, colours } from "./style.js";

/** The page of a rule, or the list of rules when none is named. */
export function explanation(name: string | undefined, { colour, width }: { colour: boolean; width: number }): string {
  const paint = colours(colour);
  if (name === undefined) return ruleList(paint);
  const rule = RULE_IDS.find((id) => id === name);
  if (!rule) {
    const hint = suggestion(name, RULE_IDS) || `; the rules are ${RULE_IDS.join(", ")}`;
    throw new InputError(`there is no rule "${name}"${hint}`);
  }
  const line = new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "g");
  const wrapped = (prose: string): string => prose.match(line)?.join("\n") ?? "";
  const blocks = sectionsOf(rule).flatMap(({ heading, parts }) => [
    paint.bold(heading),
    ...parts.map((part) => ("prose" in part ? wrapped(part.prose) : codeBlock(part.code, rule, paint))),
  ]);
  const { level, title } = RULE_PAGES[rule];
  return `${[`${paint.bold(rule)} (${level}): ${title}`, ...blocks].join("\n\n")}\n`;
}

/** The lines in which the two examples differ are coloured. */
function codeBlock(code: string, rule: RuleId, paint: Colours): string {
  const { failing, fixed } = RULE_PAGES[rule];
  const [other, highlight] = code === failing ? [fixed, paint.red] : [failing, paint.green];
  const shared = new Set(other.split("\n"));
  const lines = code.trimEnd().split("\n");
  return lines.map((line) => line && `    ${shared.has(line) ? line : highlight(line)}`).join("\n");
}

function ruleList(paint: Colours): string {
  const width = Math.max(...RULE_IDS.map((rule) => rule.length));
  const rows = RULE_IDS.map((rule) => `${paint.bold(rule.padEnd(width))}  ${RULE_PAGES[rule].title}`);
  return `${rows.join("\n")}\n\nFor one of them, run: spark-ser-fix explain RULE\n`;
}
