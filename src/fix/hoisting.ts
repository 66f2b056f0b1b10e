export { sourceOf } from "./edit/spelling.js"; // FORWARDER to edit/spelling.ts
