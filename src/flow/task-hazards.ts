import type { Project } from "../project/project.js";
import type { Node } from "../syntax/ast.js";
import { mayRunInTask as query } from "./in-task.js";
import type { Site } from "./site.js";

export { filesAround } from "../semantic/references.js"; // FORWARDER to filesAround
export { mayTravel } from "./in-task.js"; // FORWARDER to mayTravel
export const mayRunInTask = (project: Project, nodes: Node[], sites: Site[]) => query(project, nodes, { sites }); // FORWARDER to mayRunInTask
