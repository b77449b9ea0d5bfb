// From the word after --target to workers that hold that target.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { TargetSpec, Worker } from "../fuzz/worker/messages";
import { Supervisor } from "../fuzz/worker/supervisor";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { fileError } from "./file-error";

/** ELF, Mach-O, or a script for anything but Node, such as one that starts the target under valgrind. */
const EXECUTABLE = /^(.ELF|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe|#!(?!.*\bnode\b))/s;
const MODULE_EXTENSION = /^\.[cm]?[jt]s$/;
const UNBUILT_EXTENSION = /^\.(c|cc|cpp|cxx|rs|o|a|so)$/;

function firstLine(path: string, name: string): string {
  try {
    const [fd, start] = [openSync(path, "r"), Buffer.alloc(128)];
    const size = readSync(fd, start);
    closeSync(fd);
    return start.toString("latin1", 0, size).replace(/\n.*/s, "");
  } catch (error) {
    throw fileError(error, "read", name);
  }
}

function isFile(path: string): boolean | undefined {
  try {
    return statSync(path).isFile();
  } catch {
    return undefined;
  }
}

/** A file, or a package as the current folder sees it. Without a name, our own kernel. */
export function findTarget(name: string | undefined): TargetSpec {
  if (name === undefined) return { kind: "own", name: "zircon-wake's own kernel" };
  if (name.startsWith("file:")) return { kind: "module", name, location: name };
  const refuse = (cause: string): never => {
    throw new InputError(`cannot load ${printable(name)}: ${cause}`);
  };
  let path = resolve(name);
  if (isFile(path)) {
    const extension = extname(path).toLowerCase();
    if (UNBUILT_EXTENSION.test(extension))
      refuse("build it into a program with the SDK's wake_target.c, and name that");
    const isNative = !MODULE_EXTENSION.test(extension) && EXECUTABLE.test(firstLine(path, name));
    if (isNative) return { kind: "native", name, location: path };
  } else {
    try {
      path = createRequire(resolve("here")).resolve(isFile(path) === false ? path : name);
    } catch {
      refuse("it is neither a file nor a package that resolves from here");
    }
  }
  return { kind: "module", name, location: pathToFileURL(path).href };
}

export const createWorker = (target: TargetSpec): Worker => new Supervisor(join(__dirname, "fuzz-worker.cjs"), target);

/** What a target printed, as lines that are harmless to a terminal. */
export function describeOutput(output: string): string[] {
  if (output.trim() === "") return [];
  return [
    "The target printed:",
    output
      .trimEnd()
      .replace(/\r\n/g, "\n")
      .replace(/[^\n\t]+/g, printable),
  ];
}
