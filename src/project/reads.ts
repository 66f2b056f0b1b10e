/** What an answer read: files, and look-ups with what they found. It holds for as long as they give the same. */

import type { Module, Source } from "../core/source.js";
import { lookupsOf, traced } from "../core/trace.js";
import type { Lookup, Project } from "./project.js";

/** Each look-up, as JSON, with its result. */
export type Reads = Map<string, string>;

function pathsOf(sources: Source[]): string[] {
  return sources.map(({ path }) => path);
}

/** A jar counts by its path, which has its version. */
function describeModule({ dependencies, ...module }: Module): unknown {
  return [module, dependencies?.().entries, [...(dependencies?.().versions ?? [])]];
}

/** `undefined` when a file that the look-up names is gone. */
function resultOfLookup(project: Project, lookup: Lookup): unknown {
  const ifThere = (paths: string[], ask: () => unknown): unknown =>
    paths.every((path) => project.has(path)) ? ask() : undefined;
  switch (lookup[0]) {
    case "text":
      return ifThere([lookup[1]], () => project.source(lookup[1]).text);
    case "module":
      return ifThere([lookup[1]], () => describeModule(project.moduleAt(lookup[1])));
    case "takes-function":
      return project.mayTakeFunction(lookup[1]);
    case "package":
      return project.hasPackage(lookup[1]);
    case "files":
      return pathsOf(project.sourcesThat(lookup[1], lookup[2]));
    case "dependents":
      return ifThere([lookup[3]], () => pathsOf(project.dependentSources(lookup[1], lookup[2], lookup[3])));
    case "sees":
      return ifThere([lookup[1], lookup[2]], () => project.dependsOn(lookup[1], lookup[2]));
    case "external-class":
    case "external-package": {
      const module = project.modules.find(({ root }) => root === lookup[2]);
      return module && [project.externalClass(module, lookup[1]), project.hasExternalPackage(module, lookup[1])];
    }
  }
}

function resultAt(project: Project, key: string): string {
  return JSON.stringify(resultOfLookup(project, JSON.parse(key)) ?? null);
}

/** `reads` is missing if the answer uses one that the project gave earlier, outside this function. */
export function recordingReads<T>(project: Project, ask: () => T): { answer: T; reads?: Reads } {
  const { answer, trace } = traced(ask);
  const lookups = lookupsOf(trace);
  return { answer, reads: lookups && new Map([...lookups].map((key) => [key, resultAt(project, key)])) };
}

/** Whether another version of the project, with the same settings, would give the same answer. */
export function stillHold(reads: Reads, project: Project): boolean {
  return [...reads].every(([key, result]) => resultAt(project, key) === result);
}
