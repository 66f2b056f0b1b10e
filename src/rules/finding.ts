import type { Analysis } from "../analysis/analysis.js";
import type { Verdict } from "../analysis/finding.js";
import type { Site } from "../flow/site.js";

export type Rule = (analysis: Analysis, site: Site) => Verdict | undefined;
export type { Finding } from "../analysis/finding.js"; // FORWARDER to src/analysis/finding.ts
