/** A failure that is no bug of the tool, so that its message is all that the user needs. */
export class ExpectedError extends Error {}

/** Something that the user gave is wrong: a path, a glob, a ref, an encoding. The message is one line. */
export class InputError extends ExpectedError {
  override name = "InputError";
}

/** One file cannot be read, edited or written. The run can go on without it. */
export class FileError extends ExpectedError {
  override name = "FileError";

  constructor(
    readonly file: string,
    readonly reason: string,
  ) {
    super(`${file}: ${reason}`);
  }
}

const REASONS: Record<string, string> = {
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EISDIR: "it is a folder",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would be larger than the system allows",
  EROFS: "the file system is read-only",
};

/** Why a file operation failed, without the system call and path that Node puts in its messages. */
export function reasonOf(error: unknown): string {
  if (error instanceof FileError) return error.reason;
  if (!(error instanceof Error)) return String(error);
  return REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? error.message;
}
