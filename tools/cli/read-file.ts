import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isatty } from "node:tty";
import { InputError } from "../text/input-error";
import { type Input, inputOf, MAX_WHOLE_SIZE, MIB, refusal } from "../reports/read/input";
import { looksLikeCapture } from "../reports/read/capture";
import { fileError } from "./file-error";
import type { Progress } from "./progress";

/** A longer stream waits in a temporary file, not in memory. */
const MAX_HELD_SIZE = 8 * MIB;

function seekable(name: string, descriptor: number, size: number, progress: Progress): Input {
  return {
    name,
    size,
    read(offset, length) {
      progress.update(offset, size);
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      for (let filled = 0; filled < bytes.length;) {
        let count: number;
        try {
          count = fs.readSync(descriptor, bytes, filled, bytes.length - filled, offset + filled);
        } catch (error) {
          throw fileError(error, "read", name);
        }
        if (count === 0) throw refusal({ name }, `it was cut off at offset ${offset + filled} while being read`);
        filled += count;
      }
      return bytes;
    },
  };
}

/** A file with no name, which goes when the process does. */
function anonymousFile(): number {
  const folder = fs.mkdtempSync(join(tmpdir(), "zircon-wake-"));
  const descriptor = fs.openSync(join(folder, "input"), "w+", 0o600);
  fs.rmSync(folder, { recursive: true });
  return descriptor;
}

/** Reads a pipe or a device to its end, since the formats walk their input more than once. */
async function spool(name: string, stream: AsyncIterable<Buffer>, progress: Progress): Promise<Input> {
  const held: Buffer[] = [];
  let size = 0;
  let descriptor: number | undefined;
  let limit = Infinity;
  for await (const chunk of stream) {
    held.push(chunk);
    size += chunk.length;
    if (size <= MAX_HELD_SIZE) continue;
    if (descriptor === undefined) {
      // An endless stream of anything else must not fill the disk.
      const head = Buffer.concat(held, 1024);
      if (!looksLikeCapture(head) && !head.includes("{")) limit = MAX_WHOLE_SIZE;
    }
    try {
      descriptor ??= anonymousFile();
      for (const bytes of held.splice(0)) fs.writeFileSync(descriptor, bytes);
    } catch (error) {
      throw fileError(error, "write", `a temporary copy of ${name} in ${tmpdir()}`);
    }
    if (size > limit) break;
  }
  if (descriptor !== undefined) return seekable(name, descriptor, size, progress);
  return inputOf(name, new Uint8Array(Buffer.concat(held)));
}

/** Opens a file, or standard input for `-`. It stays open until the process ends. */
export async function openInput(path: string, progress: Progress): Promise<Input> {
  if (path === "") throw new InputError("the name of the input file is empty");
  const name = path === "-" ? "standard input" : path;
  try {
    if (path === "-") {
      if (isatty(0)) console.error("Paste the dump, then press Ctrl-D on a line of its own.");
      return await spool(name, process.stdin, progress);
    }
    const descriptor = fs.openSync(path, "r");
    const stats = fs.fstatSync(descriptor);
    if (stats.isFile() && stats.size > 0) return seekable(name, descriptor, stats.size, progress);
    return await spool(name, fs.createReadStream("", { fd: descriptor }), progress);
  } catch (error) {
    throw fileError(error, "read", name);
  }
}

/** Whether both paths lead to one regular file. */
export function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [fs.statSync(a), fs.statSync(b)];
    return first.isFile() && first.dev === second.dev && first.ino === second.ino;
  } catch {
    return false;
  }
}
