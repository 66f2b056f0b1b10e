// Writes docs/rules from src/rules. Run it with `npm run docs`.
import fs from "node:fs";
import { ruleDocuments } from "#src/report/rule-documents.js";

const folder = new URL("../../docs/rules/", import.meta.url);
fs.rmSync(folder, { recursive: true, force: true });
fs.mkdirSync(folder, { recursive: true });
for (const [name, text] of ruleDocuments()) fs.writeFileSync(new URL(name, folder), text);
