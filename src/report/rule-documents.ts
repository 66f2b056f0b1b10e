import { RULE_IDS, type RuleId } from "../core/ids.js";
import { RULE_PAGES, sectionsOf } from "../rules/pages.js";

const GENERATED = "<!-- Generated from src/rules by `npm run docs`. -->";

/** The files of `docs/rules`, by name. */
export function ruleDocuments(): Map<string, string> {
  return new Map([["README.md", index()], ...RULE_IDS.map((rule) => [`${rule}.md`, page(rule)] as const)]);
}

function index(): string {
  const rows = RULE_IDS.map(
    (rule) => `| [\`${rule}\`](${rule}.md) | ${RULE_PAGES[rule].title} | ${RULE_PAGES[rule].level} |`,
  );
  return `${GENERATED}

# Rules

\`spark-ser-fix explain RULE\` prints the same pages in a terminal.

| Rule | Finds | Gravest level |
|---|---|---|
${rows.join("\n")}

## Levels

| Level | Meaning |
|---|---|
| error | Spark will throw. |
| warning | Something suggests that it throws, or it silently gives a wrong result. |
| info | A note: it works today but is fragile, or holds a value that could not be judged. Notes are counted, and shown only with \`--level info\`. |
`;
}

function page(rule: RuleId): string {
  const { title, level } = RULE_PAGES[rule];
  const blocks = sectionsOf(rule).flatMap(({ heading, parts }) => [
    `## ${heading}`,
    ...parts.map((part) => ("prose" in part ? part.prose : `\`\`\`scala\n${part.code}\`\`\``)),
  ]);
  return `${[GENERATED, `# ${rule}`, `${title}. Gravest level: ${level}.`, ...blocks].join("\n\n")}\n`;
}
