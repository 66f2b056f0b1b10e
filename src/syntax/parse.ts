export { UnreadableSource } from "./limits.js"; // FORWARDER to limits.js
