import { getSystemErrorMap } from "node:util";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";

export const errorCode = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Turns the system's error into "cannot read x.bin: no such file or directory". Any other error stays as it is. */
export function fileError(error: unknown, action: "read" | "write", path: string): unknown {
  const errno = (error as NodeJS.ErrnoException | undefined)?.errno;
  if (errno === undefined) return error;
  const cause = errorCode(error) === "EISDIR" ? "it is a directory" : getSystemErrorMap().get(errno)?.[1];
  return new InputError(`cannot ${action} ${printable(path)}: ${cause ?? String(errorCode(error))}`);
}
