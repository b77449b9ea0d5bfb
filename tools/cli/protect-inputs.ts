// No command writes over what it reads. Files are compared by identity, so links and redirections hide nothing.
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;

/** What messages call each input, by its identity. */
const inputs = new Map<string, string>();

/** Nothing for what is not there, or stores nothing, such as a terminal or a pipe. */
function identityOf(file: string | number): string | undefined {
  let stats: BigIntStats;
  try {
    stats = typeof file === "number" ? fstatSync(file, { bigint: true }) : statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
  return stats.isFile() || stats.isBlockDevice() ? `${stats.dev}:${stats.ino}` : undefined;
}

/** Throws if the file, given by its path or its descriptor, is one of the command's inputs. */
export function refuseInput(file: string | number, name = String(file)): void {
  const identity = inputs.size === 0 ? undefined : identityOf(file);
  const input = identity === undefined ? undefined : inputs.get(identity);
  if (input === undefined) return;
  const other = input === name ? "" : ` (${printable(input)})`;
  throw new InputError(`cannot write ${printable(name)}: it is also an input${other}, which would be lost`);
}

/**
 * Names the files that the command reads; `-` is standard input. From then on `checkWritable` and `writeChunks`
 * refuse them. Throws at once if standard output is one of them.
 */
export function protectInputs(...paths: (string | undefined)[]): void {
  for (const path of paths) {
    if (path === undefined) continue;
    const identity = identityOf(path === "-" ? STANDARD_INPUT : path);
    if (identity !== undefined) inputs.set(identity, path === "-" ? "standard input" : path);
  }
  refuseInput(STANDARD_OUTPUT, "standard output");
}

/** `protectInputs` for a program to start, which is looked for on the PATH if its name has no slash. */
export function protectProgram(program: string): void {
  const folders = program.includes("/") ? [] : (process.env.PATH ?? "").split(delimiter);
  protectInputs(...(folders.length > 0 ? folders.map((folder) => join(folder || ".", program)) : [program]));
}
