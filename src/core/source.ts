/** What is analysed, and under which settings. */
import type { Dependencies } from "./dependencies.js";
import type { TransformId } from "./ids.js";

/** A unit of the build. Files of one module share one object. */
export interface Module {
  /** Its folder, in the same form as the paths of its files. */
  root: string;
  /** Such as `2.12` or `2.12.20`. Several when it is cross-built, none when unknown. */
  scalaVersions: string[];
  sparkVersion?: string;
  /** The roots of the modules that it depends on, where the build says. */
  dependsOn?: string[];
  /** Its libraries. They are sought at the first call, which never throws. Modules that agree share the answer. */
  dependencies?: () => Dependencies;
}

export interface Source {
  /** With `/`. The engine only compares paths and hands them back. */
  path: string;
  /** Decoded, without a byte-order mark, with its own line ends. */
  text: string;
  module: Module;
}

/** A method of the team's own that sends its function arguments to executors. */
export interface CustomOperator {
  /** The full name of the class or object that has the method. */
  receiver: string;
  method: string;
}

/** A jar, a POM or a setting that could not be used. The run goes on without it. */
export interface InputNotice {
  /** Empty if it is about no file. */
  file: string;
  message: string;
}

export interface Settings {
  /** Full names, as in Scala source or as the JVM prints them. They overrule what the tool would conclude. */
  serializableTypes?: string[];
  unserializableTypes?: string[];
  /** Those of `unserializableTypes` that only a log names. A class that the source now marks Serializable has been fixed since. */
  loggedTypes?: string[];
  operators?: CustomOperator[];
  /** The transforms that may be used. Default: all. */
  only?: TransformId[];
  /** The most threads to use. Default: as many as pay. */
  jobs?: number;
  /** `false` parses and analyses every file in full. The answers are the same. */
  shortcuts?: boolean;
  onProgress?: (done: number, total: number) => void;
  /** Repeats are shown once. */
  onNotice?: (notice: InputNotice) => void;
}

/** Whether its name or its first line says that it is a script or a notebook. */
export function isMarkedAsScript({ path, text }: { path: string; text: string }): boolean {
  return path.endsWith(".sc") || /^\s*\/\/ Databricks notebook source/.test(text);
}

/** A Java file is read for its classes. It is never reported on or edited. */
export function isJavaPath(path: string): boolean {
  return path.endsWith(".java");
}
