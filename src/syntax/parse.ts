export { UnreadableSource } from "./limits.js"; // FORWARDER to limits.js
export { parse } from "./lower/file.js"; // FORWARDER to lower/file.js
