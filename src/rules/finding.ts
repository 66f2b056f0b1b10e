export type { Finding } from "../analysis/finding.js"; // FORWARDER to src/analysis/finding.ts
