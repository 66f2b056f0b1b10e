/** Finds the sites of a file, and parses no deferred block whose words rule one out. */
import type { Callable } from "../../model/calls.js";
import { declarationsIn, isObject, paramsOf } from "../../model/declarations.js";
import { findMember } from "../../model/hierarchy.js";
import { memoized } from "../../model/memo.js";
import type { Project } from "../../model/project.js";
import { indexOf } from "../../model/tree.js";
import type { ClassDef, Node, SourceFile } from "../../syntax/ast.js";
import { forEachChild } from "../../syntax/walk.js";
import type { Analysis } from "../analysis.js";
import { mayBeHelper, shipmentsOf } from "./helpers.js";
import { mayBeOperator, mayBeRddClass, type Site, sitesAt } from "./sites.js";

function constructorsAndAppliers(project: Project, cls: ClassDef): Callable[] {
  const defs = isObject(cls) ? findMember(project, cls, "apply") : (declarationsIn(cls).term.get("this") ?? []);
  return [cls, ...defs.filter((decl) => decl.kind === "def")];
}

function callablesNamed(project: Project, name: string): Callable[] {
  const defs = project.filesThat("defines", name).flatMap((file) => indexOf(file).defsNamed(name));
  const classes = project.filesThat("declares", name).flatMap((file) => indexOf(file).classes);
  return [...defs, ...classes.flatMap((cls) => (cls.name === name ? constructorsAndAppliers(project, cls) : []))];
}

/** Whether a call with this word in it may be a site. `sitesAt` must find none where this denies every word. */
const mayMakeSite = memoized((analysis: Analysis, word: string): boolean => {
  const { project } = analysis;
  // `x.apply(f)` may reach a constructor that it does not name.
  if (mayBeOperator(project, word) || word === "apply") return true;
  const ships = (target: Callable): boolean =>
    paramsOf(target).some((param) => shipmentsOf(analysis, target, param).some(Boolean));
  return mayBeHelper(project, word) && callablesNamed(project, word).some(ships);
}, true);

function mayHoldSite(analysis: Analysis, blockWords: string): boolean {
  const words = blockWords.slice(1, -1).split("\n");
  if (words.includes("new") && words.some((word) => mayBeRddClass(analysis.project, word))) return true;
  return words.some((word) => mayMakeSite(analysis, word));
}

/** In source order. */
export const sitesIn = memoized((analysis: Analysis, file: SourceFile): Site[] => {
  const sites: Site[] = [];
  const visit = (node: Node): void => {
    if (node.kind === "block" && node.words && !mayHoldSite(analysis, node.words)) return;
    for (const site of sitesAt(analysis, node)) sites.push(site);
    forEachChild(node, visit);
  };
  visit(file);
  return sites;
}, []);
