import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isatty } from "node:tty";
import { InputError } from "../text/input-error";
import { printable } from "../text/printable";
import { errorCode, fileError } from "./file-error";
import { refuseInput } from "./protect-inputs";

type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export const isStandardOutput = (path: string | undefined): path is "-" | "/dev/stdout" | undefined =>
  path === undefined || path === "-" || path === "/dev/stdout";

export function refuseTerminal(descriptor: number): void {
  if (isatty(descriptor)) throw new InputError("binary output is not for a terminal: add -o FILE, or pipe it");
}

/** The regular file that `path` leads to, or would create. Nothing for a device, a FIFO or an open descriptor. */
function replaceableFile(path: string): string | undefined {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || path.endsWith("/")) {
    throw new InputError(`cannot write ${printable(path)}: it is a directory`);
  }
  if (stats) {
    refuseInput(path);
    fs.accessSync(path, fs.constants.W_OK);
    return stats.isFile() && !/^\/(dev\/(fd\/|stderr$)|proc\/)/.test(path) ? fs.realpathSync(path) : undefined;
  }
  if (!fs.lstatSync(path, { throwIfNoEntry: false })) return path;
  return replaceableFile(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

/** Throws what writing to `path` would, as far as that can be known without writing. */
export function checkWritable(path: string): void {
  if (path === "") throw new InputError("the name of the output file is empty");
  try {
    const file = replaceableFile(path);
    if (file !== undefined) fs.accessSync(dirname(file), fs.constants.W_OK);
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

async function toStandardOutput(chunks: Chunks, beforeWrite?: () => void): Promise<void> {
  for await (const chunk of chunks) {
    beforeWrite?.();
    await new Promise<void>((done, fail) => process.stdout.write(chunk, (error) => (error ? fail(error) : done())));
  }
}

async function toFile(path: string, flags: string, chunks: Chunks, binary: boolean): Promise<void> {
  const file = await fs.promises.open(path, flags);
  try {
    if (binary) refuseTerminal(file.fd);
    for await (const chunk of chunks) await file.writeFile(chunk);
  } finally {
    await file.close();
  }
}

async function replaceFile(path: string, chunks: Chunks): Promise<void> {
  const draft = join(dirname(path), `.zircon-wake-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const discard = (): void => fs.rmSync(draft, { force: true });
  const die = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  // A command that handles a signal itself decides what it means.
  for (const signal of SIGNALS) if (process.listenerCount(signal) === 0) process.once(signal, die);
  process.once("exit", discard);
  try {
    const old = fs.statSync(path, { throwIfNoEntry: false });
    fs.writeFileSync(draft, "", { flag: "wx" });
    if (old) fs.chmodSync(draft, old.mode);
    await toFile(draft, "r+", chunks, false);
    fs.renameSync(draft, path);
  } finally {
    discard();
    process.off("exit", discard);
    for (const signal of SIGNALS) process.off(signal, die);
  }
}

/**
 * Writes to a file, or to standard output for `-` or no path. A regular file appears whole or not at all, an input is
 * never written over, binary output never goes to a terminal, and a closed pipe ends the writing quietly.
 */
export async function writeChunks(
  path: string | undefined,
  chunks: Chunks,
  { binary = false, beforeWrite }: { binary?: boolean; beforeWrite?: () => void } = {},
): Promise<void> {
  try {
    if (isStandardOutput(path)) {
      if (binary) refuseTerminal(1);
      await toStandardOutput(chunks, beforeWrite);
      return;
    }
    const file = replaceableFile(path);
    await (file === undefined ? toFile(path, "a", chunks, binary) : replaceFile(file, chunks));
  } catch (error) {
    if (errorCode(error) === "EPIPE") return;
    throw fileError(error, "write", isStandardOutput(path) ? "standard output" : path);
  }
}
