import type { ClasspathNotice } from "../../core/classpath.js";

export class BadFile extends Error {
  constructor(
    readonly problem: ClasspathNotice["problem"],
    detail: string,
  ) {
    super(detail);
  }
}

export function corrupt(detail: string): never {
  throw new BadFile("corrupt", detail);
}

/** Is told why a file, or one class in it, cannot be used. */
export type Complain = (error: unknown, className?: string) => void;

function badFileOf(error: unknown): BadFile {
  if (error instanceof BadFile) return error;
  const { syscall, code } = error as NodeJS.ErrnoException;
  return syscall ? new BadFile("unreadable", `it cannot be read (${code})`) : new BadFile("corrupt", "it is corrupt");
}

/** Gives one notice for each kind of problem in a file, however many of its classes have it. */
export function complaintsAbout(path: string, onNotice?: (notice: ClasspathNotice) => void): Complain {
  const given = new Set<string>();
  return (error, className) => {
    const { problem, message } = badFileOf(error);
    if (given.has(problem)) return;
    given.add(problem);
    const subject = className ? `${className.replaceAll("/", ".")} in ${path}` : path;
    onNotice?.({ problem, path, message: `Skipped ${subject}: ${message}.` });
  };
}
