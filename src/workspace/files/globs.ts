import { resolve } from "node:path";
import type picomatchType from "picomatch";
import { lazyPackage } from "../../core/lazy.js";
import { isWithin, relativePath, withSlashes } from "./paths.js";

const picomatch = lazyPackage<typeof picomatchType>("picomatch");

export interface Glob {
  /** The folder that the pattern starts in, or the whole path if it has no wildcard. */
  base: string;
  isGlob: boolean;
  /** Whether the pattern matches this absolute path, or a folder that it is in. */
  matches(path: string): boolean;
}

export function parseGlob(pattern: string, cwd: string): Glob {
  const scanned = picomatch().scan(withSlashes(pattern).replace(/(?<=.)\/+$/, ""), { unescape: true, nonegate: true });
  const base = resolve(cwd, scanned.base);
  if (!scanned.glob) return { base, isGlob: false, matches: (path) => isWithin(base, path) };
  const test = picomatch()([scanned.glob, `${scanned.glob}/**`], { dot: true, nonegate: true });
  return { base, isGlob: true, matches: (path) => isWithin(base, path) && test(relativePath(base, path)) };
}

/**
 * Tests absolute paths against `--exclude` patterns, which start at `cwd`. One with no `/` but a final one, or that
 * starts with `**`, matches at any depth below `root` too.
 */
export function excluder(patterns: string[], cwd: string): (path: string, root: string) => boolean {
  const tests = patterns.filter(Boolean).map((pattern) => {
    const literal = resolve(cwd, pattern);
    const anchored = parseGlob(pattern, cwd);
    const floats = /^(?:\*\*\/.*|[^/]+\/?)$/.test(pattern);
    const name = `**/${pattern.replace(/\/$/, "")}`;
    const anywhere = floats ? picomatch()([name, `${name}/**`], { dot: true }) : undefined;
    return (path: string, root: string): boolean =>
      isWithin(literal, path) ||
      anchored.matches(path) ||
      !!anywhere?.(relativePath(isWithin(cwd, path) ? cwd : root, path));
  });
  return (path, root) => tests.some((test) => test(path, root));
}
