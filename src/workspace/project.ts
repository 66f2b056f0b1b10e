export { loadWorkspace as loadProject } from "./load.js"; // FORWARDER to loadWorkspace
